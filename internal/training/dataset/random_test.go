package dataset

import (
	"math"
	"slices"
	"testing"
)

func TestRandomSamplesCoverEveryStateWithTrueLabels(t *testing.T) {
	r, misses := Random{Fields: 1000}, map[string][]float64{}
	for unit := range r.Units() {
		for _, s := range r.Generate(1, unit) {
			sum := float64(s.Numeric + s.Exact)
			for _, v := range s.Features {
				sum += float64(v)
			}
			if math.IsNaN(sum-sum) || !(s.Scale > 0) || math.Abs(float64(s.Exact)) > steepest {
				t.Fatalf("a bad sample: %+v", s)
			}
			misses[s.State] = append(misses[s.State], math.Abs(float64((s.Exact-s.Numeric)/s.Scale)))
		}
	}
	// A wrong label, or a wrong sign, would miss by many times the roughness.
	for _, kind := range states {
		m := misses[kind.name]
		if slices.Sort(m); len(m) < 50 || m[len(m)/2] > 1.5 {
			t.Errorf("%s: %d samples, which miss by %v", kind.name, len(m), m[len(m)/2:min(len(m)/2+1, len(m))])
		}
	}
}

func TestRandomSamplesDependOnSeedAndUnitAlone(t *testing.T) {
	few, many := Random{Fields: 3 * fieldsPerUnit}, RandomDefaults
	if !slices.Equal(few.Generate(1, 2), many.Generate(1, 2)) || slices.Equal(many.Generate(1, 2), many.Generate(2, 2)) {
		t.Error("a unit's samples depend on the number of fields, or not on the seed")
	}
}

package dataset

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/training/shape"
)

func TestRandomSamplesCoverEveryStateWithTrueLabels(t *testing.T) {
	for _, r := range []Random{{1500, 2, patch.Auto}, {600, 2, patch.Stable}, {48, 3, patch.Auto}, {24, 3, patch.Stable}} {
		misses := map[string][]float64{}
		for unit := range r.Units() {
			for _, s := range r.Generate(1, unit) {
				if !(s.Scale > 0) || r.Recipe == patch.Auto && math.Abs(float64(s.Exact)) > steepest[r.Dims]*float64(r.Dims-1) {
					t.Fatalf("a bad sample: %+v", s)
				}
				misses[s.State] = append(misses[s.State], math.Abs(float64((s.Exact-s.Numeric)/s.Scale)))
			}
		}
		// A wrong label, or a wrong sign, would miss by many times the roughness.
		for _, kind := range states {
			m, expected := misses[kind.name], r.Dims == 2 && (r.Recipe == patch.Auto || kind.stable > 0)
			if slices.Sort(m); len(m) < 30 && expected || len(m) > 0 && m[len(m)/2] > 2.5 {
				t.Errorf("%+v, %s: %d samples, which miss by %v", r, kind.name, len(m), m[len(m)/2:min(len(m)/2+1, len(m))])
			}
		}
	}
}

func TestRandomSamplesDependOnSeedAndUnitAlone(t *testing.T) {
	few, many := RandomDefaults, RandomDefaults
	few.Fields = 3 * fieldsPerUnit
	if !reflect.DeepEqual(few.Generate(1, 2), many.Generate(1, 2)) || reflect.DeepEqual(many.Generate(1, 2), many.Generate(2, 2)) {
		t.Error("a unit's samples depend on the number of fields, or not on the seed")
	}
}

func TestContourOfOneWaveIsASine(t *testing.T) {
	sine, random := shape.Sine{Amplitude: 4, Frequency: 0.35}, rand.New(rand.NewPCG(3, 4))
	for dims := 2; dims <= 3; dims++ {
		b, s := &waves{terms: []wave{{4, -math.Pi / 2, vector{0.35}}}, slope: vector{0, -1}}, new(scene)
		s.add(b, b.sample(sceneFrame(dims, vector{1, 1, 1})))
		for range 300 {
			p := vector{10*random.Float64() - 5, 12*random.Float64() - 6, float64(dims-2) * random.Float64()}
			want := sine.Closest(p[0], p[1])
			distance, foot, found := s.closest(p, 1e-10)
			if hk, _ := foot.curvature(); !found || math.Abs(distance-math.Abs(want.Distance)) > 1e-8 || math.Abs(hk-want.Curvature) > 1e-7 {
				t.Fatalf("%v is %g away, at a curvature of %g; want %+v", p, distance, hk, want)
			}
		}
	}
}

func TestBodiesKnowTheirDerivatives(t *testing.T) {
	const step = 1e-4
	random := rand.New(rand.NewPCG(3, 5))
	waves := randomWaves(random, 3, vector{}, identity, 0.3)
	for _, b := range []body{waves, randomBlob(random, vector{}, 0.3), &strained{waves, matrix{{1.1, 0.1}, {0.1, 0.8}, {0, 0, 1.3}}}} {
		p := vector{0.7, -0.4}
		for a, j := 0, b.at(p); a < 2; a++ {
			ahead, behind := b.at(plus(p, step, identity[a])), b.at(plus(p, -step, identity[a]))
			turn := plus(scaled(0.5/step, plus(ahead.gradient, -1, behind.gradient)), -1, j.hessian[a])
			if miss := math.Abs((ahead.value-behind.value)/(2*step)-j.gradient[a]) + norm(turn); !(miss < 1e-6) {
				t.Errorf("%T: the derivatives along axis %d are %g off", b, a, miss)
			}
		}
	}
}

package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestConstantValuesHaveOneColour(t *testing.T) {
	for _, kappa := range []float64{0, 4, -1e9} {
		values := []float64{kappa - 1e-7, kappa, kappa*(1+1e-6) + 1e-7}
		s := SignedScale("", values, 0.01)
		for _, v := range values {
			if got := s.shade(v); got != shades/2 {
				t.Errorf("κ = %g: %g has shade %d, not the middle one", kappa, v, got)
			}
		}
	}
}

func TestSignsHaveTheirColours(t *testing.T) {
	s := SignedScale("", []float64{-80, -3, 1, 2, 15}, 0.01)
	redness := func(v float64) int {
		r, _, b, _ := s.palette[s.shade(v)].RGBA()
		return int(r>>8) - int(b>>8)
	}
	if redness(-3) > -20 || redness(2) < 20 || s.shade(0) != shades/2 {
		t.Errorf("red exceeds blue by %d at −3, %d at 0 and %d at 2", redness(-3), redness(0), redness(2))
	}
	if s.shade(-1e30) != 0 || s.shade(1e30) != s.shade(15) {
		t.Error("values beyond the range do not take its ends' colours")
	}
}

func TestOutliersLeaveTheRestReadable(t *testing.T) {
	s := SignedScale("", []float64{1, 2, 3, 4, 5, 6, 7, 8, 5000}, 0.01)
	if spread := s.shade(8) - s.shade(1); spread < shades/6 || s.shade(5000) != shades-1 {
		t.Errorf("ordinary values span %d shades, and the outlier has shade %d", spread, s.shade(5000))
	}
}

func TestErrorScaleTakesZeros(t *testing.T) {
	for _, sizes := range [][]float64{{0, 0}, {0, 1e-300, 0.1}, {3, 3}} {
		s := ErrorScale("", sizes)
		if s.shade(0) != 0 || s.shade(s.hi) != shades-1 || s.hi < slices.Max(sizes) {
			t.Errorf("%v: the scale runs from %g to %g", sizes, s.lo, s.hi)
		}
	}
}

func TestTicksSayWhereTheyAre(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	power := func(lo, hi float64) float64 { return math.Pow(10, lo+(hi-lo)*random.Float64()) }
	check := func(ticks []plot.Tick, lo, hi, tolerance float64) {
		t.Helper()
		ticks = slices.DeleteFunc(ticks, plot.Tick.IsMinor)
		if len(ticks) < 1 || len(ticks) > 9 {
			t.Fatalf("[%g, %g] has ticks %v", lo, hi, ticks)
		}
		for _, tick := range ticks {
			read, err := strconv.ParseFloat(strings.ReplaceAll(tick.Label, "−", "-"), 64)
			if err != nil || tick.Value < lo || tick.Value > hi || math.Abs(read-tick.Value) > max(tolerance, 1e-13*math.Abs(read)) {
				t.Fatalf("[%g, %g] has the tick %+v", lo, hi, tick)
			}
		}
	}
	for range 5000 {
		span := power(-15, 15)
		lo := span * power(-2, 9) * random.NormFloat64()
		check(linearTicks(lo, lo+span), lo, lo+span, 1e-4*span)
		hi := span * power(0.01, 12)
		check(logTicks(span, hi), span, hi, 1e-6*span)
	}
}

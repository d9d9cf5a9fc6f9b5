package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// awkward is mostly a normal random number, but also a tie, a zero or no data.
func awkward(random *rand.Rand) float64 {
	special := []float64{0, math.Copysign(0, -1), 1, -1, 1e-3, math.NaN()}
	if k := random.IntN(4 * len(special)); k < len(special) {
		return special[k]
	}
	return random.NormFloat64()
}

// redistanced returns the whole output array of a stage over a few random segments.
func redistanced(t *testing.T, random *rand.Rand, average bool) []float64 {
	var segments []Segment
	size := 0
	for range 1 + random.IntN(4) {
		s := Segment{Length: 1 + random.IntN(27)}
		for k := range s.Rows {
			s.Rows[k] = size + 2
			size += s.Length + SegmentSlack + 4
		}
		segments = append(segments, s)
	}
	src, dst := guarded[float64](t, size, random.IntN(3)), guarded[float64](t, size, random.IntN(3))
	for k := range src {
		src[k], dst[k] = awkward(random), awkward(random)
	}
	for _, s := range segments {
		for k := range SegmentSlack {
			src[s.Rows[2]+s.Length+k], dst[s.Rows[2]+s.Length+k] = math.NaN(), math.NaN()
		}
	}
	Redistance(dst, src, segments, NewRedistanceStep(0.3, 0.45), average)
	return dst
}

func redistancedFront(t *testing.T, random *rand.Rand) []float64 {
	count := 1 + random.IntN(3)
	all := guarded[float64](t, count*int(unsafe.Sizeof(FrontBlock{}))/8, random.IntN(3))
	for k := range all {
		all[k] = awkward(random)
	}
	RedistanceFront(unsafe.Slice((*FrontBlock)(unsafe.Pointer(&all[0])), count), NewRedistanceStep(0.3, 0.45))
	return all
}

func TestRedistancingGivesItsTwinsBits(t *testing.T) {
	EachSet(t, func(t *testing.T, _ *rand.Rand) {
		for seed := range uint64(100) {
			run := func() []float64 {
				random := rand.New(rand.NewPCG(seed, 0))
				return slices.Concat(redistanced(t, random, seed%2 == 0), redistancedFront(t, random))
			}
			var want []float64
			WithPlain(func() { want = run() })
			mustHaveSameBits(t, "φ", run(), want)
		}
	})
}

func TestRedistanceOfAPlane(t *testing.T) {
	const hx, hy, side = 0.5, 0.25, 16
	EachSet(t, func(t *testing.T, _ *rand.Rand) {
		src, dst := make([]float64, 5*side), make([]float64, 5*side)
		for k := range src {
			src[k] = -20 + 3*hx*float64(k/side) - 4*hy*float64(k%side)
		}
		segment := Segment{[5]int{2, side + 2, 2*side + 2, 3*side + 2, 4*side + 2}, 8}
		Redistance(dst, src, []Segment{segment}, NewRedistanceStep(hx, hy), false)
		for k := segment.Rows[2]; k < segment.Rows[2]+segment.Length; k++ {
			if want := src[k] + (5-1)*hy/2; dst[k] != want {
				t.Fatalf("got %g, want %g", dst[k], want)
			}
		}
	})
}

// sameSideValues returns n values of a sign, but for an odd one at the given place.
func sameSideValues(t *testing.T, n, at int, sign, odd float64) []float64 {
	run := guarded[float64](t, n, at%3)
	for k := range run {
		run[k] = sign * []float64{1, 5e-324, math.MaxFloat64}[k%3]
	}
	if at < n {
		run[at] = odd
	}
	return run
}

func TestSameSideStopsAtTheFirstOddValue(t *testing.T) {
	EachSet(t, func(t *testing.T, _ *rand.Rand) {
		for _, n := range []int{0, 1, 15, 16, 32, 37} {
			for at := range n + 1 {
				sign := float64(1 - 2*(at%2))
				for _, odd := range []float64{0, math.Copysign(0, -1), -sign, math.NaN(), math.Inf(1), math.Inf(-1)} {
					if got := SameSide(sameSideValues(t, n, at, sign, odd), sign); got != at {
						t.Fatalf("%g at %d of %d: got %d", odd, at, n, got)
					}
				}
			}
		}
	})
}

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

// anyStep returns a stage for two or three axes.
func anyStep(random *rand.Rand) *RedistanceStep {
	step := NewRedistanceStep([]float64{0.3, 0.45, 0.2}[:2+random.IntN(2)]...)
	return &step
}

// redistanced returns the whole output array of a stage over a few random segments.
func redistanced(t *testing.T, random *rand.Rand, average bool) []float64 {
	var segments, ends []int
	step, size := anyStep(random), 0
	for range 1 + random.IntN(4) {
		length := 1 + random.IntN(27)
		ends = append(ends, size+2+length)
		for range StencilSize(step.axes) {
			segments = append(segments, size+2)
			size += length + SegmentSlack + 4
		}
		segments = append(segments, length)
	}
	src, dst := guarded[float64](t, size, random.IntN(3)), guarded[float64](t, size, random.IntN(3))
	for k := range src {
		src[k], dst[k] = awkward(random), awkward(random)
	}
	for _, end := range ends {
		for k := range SegmentSlack {
			src[end+k], dst[end+k] = math.NaN(), math.NaN()
		}
	}
	Redistance(dst, src, segments, step, average)
	return dst
}

// awkwardRecords returns guarded records that consist of float64, and the same memory as numbers.
func awkwardRecords[T any](t *testing.T, random *rand.Rand, count int) ([]T, []float64) {
	all := guarded[float64](t, count*int(unsafe.Sizeof(*new(T)))/8, random.IntN(3))
	for k := range all {
		all[k] = awkward(random)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&all[0])), count), all
}

func redistancedFront(t *testing.T, random *rand.Rand) []float64 {
	step, count := anyStep(random), 1+random.IntN(3)
	blocks, all := awkwardRecords[FrontBlock](t, random, count)
	rays, _ := awkwardRecords[FrontRay](t, random, 2*step.axes*count)
	RedistanceFront(blocks, rays, step)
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
		const first, length = 2*side + 2, 8
		step := NewRedistanceStep(hx, hy)
		Redistance(dst, src, []int{first, first - side, first - 2*side, first + side, first + 2*side, length}, &step, false)
		for k := first; k < first+length; k++ {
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

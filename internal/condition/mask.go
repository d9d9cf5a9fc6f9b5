package condition

import (
	"fmt"
	"math"

	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

// The widths of the smoothing, in cells. A volume fraction says where in its
// cell the interface lies, so it needs less than a mask.
const (
	maskBlur     = 3.5
	fractionBlur = 1.6
)

// twoValues reports whether exactly two finite values occur, and which.
func twoValues(values []float64) (low, high float64, ok bool) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v != low && v != high && v-v == 0 {
			if low < high {
				return 0, 0, false
			}
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high, low < high
}

// fromMask takes true, or the higher of two values of one sign, for the inside.
// A level between the two values makes the lower the inside, as for any field.
func fromMask(raw *grid.Field, low, high float64, hints Hints, jobs int) (*LevelSet, error) {
	inside, name := high, "true"
	if !hints.Boolean {
		if low < hints.Level && hints.Level < high {
			inside = low
		} else if hints.LevelGiven && hints.Level != low && hints.Level != high {
			return nil, noInterface(raw, hints.Level)
		}
		name = fmt.Sprint(inside)
	}
	set := newLevelSet(raw.Map(func(v float64) float64 {
		if v == inside {
			return -1
		}
		return 1 + (v - v) // NaN stays
	}), jobs)
	return set.smoothed(maskBlur, fmt.Sprintf("the field is a binary mask, with %s taken as inside", name), jobs)
}

// smoothed blurs a step into a slope of about 1.
func (s *LevelSet) smoothed(width float64, reason string, jobs int) (*LevelSet, error) {
	f, weights := s.Field, blurWeights(width)
	reach := float64(len(weights))
	near := func(cells float64) *grid.Region { return f.Near(s.Front, grid.Disc(cells)).Intersect(s.Sides.Known()) }
	blurred := blur(blur(f, near(2.5*reach), 1, 0, weights, jobs), near(1.5*reach), 0, 1, weights, jobs)

	lo, hi := f.Range()
	gain := f.H() / ((hi - lo) * weights[0])
	out := f.Map(func(v float64) float64 { return gain * v })
	for k, n := range blurred.Nodes.All() {
		out.Values[f.Nodes.Rank(n.I, n.J)] = gain * blurred.Values[k]
	}
	set := newLevelSet(out, jobs)
	if !set.hasInterface() {
		return nil, fmt.Errorf("%w: %s, and nothing in it is wide enough to outlast smoothing over %g cells", ErrNoInterface, reason, width)
	}
	set.Warnings = []string{fmt.Sprintf("warning: %s, so it was smoothed over about %g cells; finer detail is lost, and single values are noisy", reason, width)}
	return set, nil
}

// blurWeights returns one side of a Gaussian whose second moment is cancelled.
// A plain Gaussian would shrink every drop by width²/2r.
func blurWeights(width float64) []float64 {
	weights := make([]float64, int(4*width)+1)
	total := 0.0
	for k := range weights {
		x := float64(k) / width
		weights[k] = (3 - x*x) * math.Exp(-x*x/2)
		total += 2 * weights[k]
	}
	total -= weights[0]
	for k := range weights {
		weights[k] /= total
	}
	return weights
}

// blur convolves along (di, dj). Where data end, their last value goes on.
func blur(f *grid.Field, region *grid.Region, di, dj int, weights []float64, jobs int) *grid.Field {
	out, nodes := f.On(region), region.Nodes()
	parallel.Blocks(jobs, len(nodes), 1024, func(_, lo, hi int) {
		for k := lo; k < hi; k++ {
			n, centre := nodes[k], out.Values[k]
			sum := weights[0] * centre
			for _, side := range [2]int{-1, 1} {
				last := centre
				for step := 1; step < len(weights); step++ {
					if v := f.At(n.I+side*step*di, n.J+side*step*dj); v-v == 0 {
						last = v
					}
					sum += weights[step] * last
				}
			}
			out.Values[k] = sum
		}
	})
	return out
}

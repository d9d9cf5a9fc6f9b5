package condition

import (
	"math"
	"slices"

	"hkappa/internal/grid"
)

// A smoothing blurs a step by each of its widths in turn, and keeps a blur
// wherever no node ends up further than the tolerance on the wrong side. Gentle
// arcs so get the widest, while corners, droplets and filaments survive. Lengths
// are in the coarser spacing.
type smoothing struct {
	widths    []float64
	tolerance float64
}

var (
	maskSmoothing = smoothing{[]float64{0.8, 1.4, 2.3, 3.7, 6}, 0.6}
	// A volume fraction says where in its cell the interface lies.
	fractionSmoothing = smoothing{[]float64{0.8, 1.5, 2.5}, 0.1}
)

// smoothedBand is how far from the interface the smoothing reaches.
const smoothedBand = 10

// smooth turns a step into a slope of about 1.
func (s *LevelSet) smooth(how smoothing, reason string, jobs int) {
	lo, hi := finiteRange(s.Field.Values)
	step, h := s.Field.Map(func(v float64) float64 { return v / 2 / (hi/2 - lo/2) }), s.Field.H()
	band := s.near(s.Front, smoothedBand)
	sides := step.On(band).Values
	result := step.On(band)
	for _, width := range how.widths {
		blurred := blur(step, band, sharpGaussian, width, jobs)
		faults := &grid.Field{Frame: step.Frame, Nodes: band, Values: make([]float64, band.Len())}
		for k, side := range sides {
			blurred.Values[k] *= width / sharpGaussianPeak
			faults.Values[k] = max(wrongBy(blurred.Values[k], side)/how.tolerance-1, 0)
		}
		// The blur's weights sum to 1; this gives a lone fault a peak of about 4.
		for k, doubt := range blur(faults, band, gaussian, width, jobs).Values {
			trust := math.Exp(-4 * doubt * 2 * math.Pi * width * width * h * h / (step.Spacing[0] * step.Spacing[1]))
			result.Values[k] += trust * (blurred.Values[k] - result.Values[k])
		}
	}
	s.keepSides(result, sides)

	s.Plateaus, s.blur = nil, how.widths[len(how.widths)-1]
	far := 2 * s.blur * h / sharpGaussianPeak
	for k, v := range step.Values {
		step.Values[k] = far * v
	}
	for k, n := range band.All() {
		step.Values[step.Nodes.Rank(n.Row, n.Col)] = h * result.Values[k]
	}
	s.set(step, jobs)
	s.warnf("%s, so it was smoothed over up to %g cells; single values are noisy, so trust their averages", reason, s.blur)
}

// BentByEdge returns the nodes whose smoothing needed a part of the interface
// that lies beyond the domain.
func (s *LevelSet) BentByEdge() *grid.Region {
	if s.blur == 0 {
		return new(grid.Region)
	}
	return s.near(s.onEdge(s.Front), 2.5*s.blur)
}

// near returns the nodes with data within a distance of a region, in the coarser spacing.
func (s *LevelSet) near(r *grid.Region, cells float64) *grid.Region {
	f := s.Field
	return f.Near(r, f.Within(cells)).Intersect(s.Sides.Known())
}

// wrongBy returns how far v lies from zero on the other side than side.
func wrongBy(v, side float64) float64 {
	if side == 0 {
		return math.Abs(v)
	}
	return -v * math.Copysign(1, side)
}

// keepSides brings the nodes that smoothing took across the interface back, by
// bumps that are as wide as will do.
func (s *LevelSet) keepSides(f *grid.Field, sides []float64) {
	const margin = 1e-3
	target := func(k int) float64 {
		if sides[k] == 0 {
			return 0
		}
		return math.Copysign(margin, sides[k])
	}
	isWrong := func(k int) bool { return wrongBy(f.Values[k], sides[k]) >= 0 }
	for _, width := range []float64{6, 6, 5, 5, 4, 4, 3, 3, 2, 2, 1.4, 1.4, 1} {
		wrong := slices.DeleteFunc(s.Front.Nodes(), func(n grid.Node) bool { return !isWrong(f.Nodes.Rank(n.Row, n.Col)) })
		if float64(len(wrong))*width*width > float64(2*len(sides)) {
			continue // in noise, wide bumps only undo each other
		}
		for _, n := range wrong {
			if k := f.Nodes.Rank(n.Row, n.Col); isWrong(k) {
				addBump(f, n, target(k)-f.Values[k], width)
			}
		}
	}
	for k := range sides {
		if isWrong(k) {
			f.Values[k] = target(k)
		}
	}
}

func addBump(f *grid.Field, at grid.Node, height, width float64) {
	alongI, alongJ := taps(gaussian, width*f.H()/f.Spacing[0], f.Shape[0]), taps(gaussian, width*f.H()/f.Spacing[1], f.Shape[1])
	height /= alongI[0] * alongJ[0]
	for di := 1 - len(alongI); di < len(alongI); di++ {
		for dj := 1 - len(alongJ); dj < len(alongJ); dj++ {
			n, inside := f.Fold(grid.Index{at.Row + di, at.Col + dj})
			if k := f.Nodes.Rank(n.Row, n.Col); inside && k >= 0 {
				f.Values[k] += height * alongI[max(di, -di)] * alongJ[max(dj, -dj)]
			}
		}
	}
}

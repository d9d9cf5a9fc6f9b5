package condition

import (
	"math"
	"slices"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// findPlateaus records the field's extreme values if it holds them over whole
// areas near the interface.
func (s *LevelSet) findPlateaus() {
	s.Plateaus = nil
	level := map[float64]bool{}
	for _, n := range probe(s.Front) {
		for _, distance := range [2]int{3, 5} {
			for direction := range 9 {
				if v, ok := levelAround(s.Field, n.Row+distance*(direction/3-1), n.Col+distance*(direction%3-1)); ok {
					level[v] = true
				}
			}
		}
	}
	if len(level) == 0 {
		return
	}
	lo, hi := finiteRange(s.Field.Values)
	// A small drop is clipped over too few nodes to be seen, but at the same size.
	symmetric := math.Abs(lo+hi) <= 1e-6*hi && (level[lo] || level[hi])
	for _, extreme := range [2]float64{lo, hi} {
		if symmetric || level[extreme] {
			s.Plateaus = append(s.Plateaus, extreme)
		}
	}
}

// levelAround returns a node's value, and whether its four neighbours share it.
func levelAround(f *grid.Field, i, j int) (float64, bool) {
	v := f.At(i, j)
	return v, v == f.At(i, j+1) && v == f.At(i+1, j) && v == f.At(i, j-1) && v == f.At(i-1, j) && finite(v)
}

func (s *LevelSet) onPlateau(v float64) bool { return slices.Contains(s.Plateaus, v) }

// withoutPlateaus returns a copy of f with NaN on them.
func (s *LevelSet) withoutPlateaus(f *grid.Field) *grid.Field {
	return f.Map(func(v float64) float64 {
		if s.onPlateau(v) {
			return math.NaN()
		}
		return v
	})
}

// Data returns the field around the interface, with NaN on its plateaus.
func (s *LevelSet) Data() *grid.Field {
	if len(s.Plateaus) == 0 {
		return s.Field
	}
	return s.withoutPlateaus(s.Field.On(s.Field.Near(s.Front, grid.Ball(patch.Reach*math.Sqrt2))))
}

// dropZeroAreas takes areas of zeros for what a solver left unset, as outside
// its band or inside a solid. All their nodes would count as interface nodes.
func (s *LevelSet) dropZeroAreas(level float64, jobs int) {
	if !slices.ContainsFunc(probe(s.Sides.Zero), func(n grid.Node) bool {
		_, ok := levelAround(s.Field, n.Row, n.Col)
		return ok
	}) {
		return
	}
	f, touch := s.Field.On(s.Field.Nodes), grid.Ball(math.Sqrt(3))
	unset := s.Sides.Zero.Minus(f.Near(s.Sides.Negative, touch).Intersect(f.Near(s.Sides.Positive, touch)))
	unset = f.Near(unset, touch).Intersect(s.Sides.Zero)
	for _, n := range unset.All() {
		f.Values[f.Nodes.Rank(n.Row, n.Col)] = math.NaN()
	}
	s.set(f, jobs)
	s.warnf("whole areas are exactly %g, so %d nodes were taken for missing data, not for interface", level, unset.Len())
}

// dropFillValues deals with plateaus far beyond the data, such as −9999 or 1e20.
// One that borders on the other sign marks missing data. Any other says only
// "far away", and is brought down to the data, where arithmetic can cope with it.
func (s *LevelSet) dropFillValues(level float64, jobs int) {
	const beyond = 30
	if len(s.Plateaus) == 0 {
		return
	}
	lo, hi := finiteRange(s.withoutPlateaus(s.Field).Values)
	if !(lo < 0 && 0 < hi) {
		return
	}
	for _, fill := range slices.Clone(s.Plateaus) {
		if math.Abs(fill)/beyond < max(-lo, hi) {
			continue
		}
		instead := math.Copysign(2*max(-lo, hi), fill)
		if slices.ContainsFunc(s.Front.Nodes(), func(n grid.Node) bool { return s.Field.At(n.Row, n.Col) == fill }) {
			instead = math.NaN()
			s.warnf("the value %g fills whole areas and lies far beyond the others, so it was taken for missing data", fill+level)
		}
		s.set(s.Field.Map(func(v float64) float64 {
			if v == fill {
				return instead
			}
			return v
		}), jobs)
		s.Plateaus[slices.Index(s.Plateaus, fill)] = instead
	}
	s.Plateaus = slices.DeleteFunc(s.Plateaus, math.IsNaN)
}

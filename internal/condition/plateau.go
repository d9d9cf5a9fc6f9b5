package condition

import (
	"math"
	"slices"

	"hkappa/internal/grid"
	"hkappa/internal/packet"
)

// findPlateaus returns the field's extreme values if it holds them over whole
// areas near the interface.
func findPlateaus(f *grid.Field, front *grid.Region) (plateaus []float64) {
	level := map[float64]bool{}
	for _, n := range probe(front) {
		for _, distance := range [2]int{3, 5} {
			for direction := range 9 {
				if v, ok := levelAround(f, n.I+distance*(direction/3-1), n.J+distance*(direction%3-1)); ok {
					level[v] = true
				}
			}
		}
	}
	if len(level) == 0 {
		return nil
	}
	lo, hi := f.Range()
	// A small drop is clipped over too few nodes to be seen, but at the same size.
	symmetric := math.Abs(lo+hi) <= 1e-6*hi && (level[lo] || level[hi])
	for _, extreme := range [2]float64{lo, hi} {
		if symmetric || level[extreme] {
			plateaus = append(plateaus, extreme)
		}
	}
	return plateaus
}

// levelAround returns a node's value, and whether its four neighbours share it.
func levelAround(f *grid.Field, i, j int) (float64, bool) {
	v := f.At(i, j)
	return v, v == f.At(i, j+1) && v == f.At(i+1, j) && v == f.At(i, j-1) && v == f.At(i-1, j)
}

// isSharp reports whether nearly all interface nodes touch a plateau, which
// leaves too few values between the plateaus to fit.
func (s *LevelSet) isSharp() bool {
	if len(s.Plateaus) == 0 {
		return false
	}
	nodes, touching := probe(s.Front), 0
	for _, n := range nodes {
		if slices.ContainsFunc([]grid.Node{{}, {I: 1}, {I: -1}, {J: 1}, {J: -1}}, func(d grid.Node) bool {
			return slices.Contains(s.Plateaus, s.Field.At(n.I+d.I, n.J+d.J))
		}) {
			touching++
		}
	}
	return 10*touching > 9*len(nodes)
}

// Data returns the field around the interface, with NaN on its plateaus.
func (s *LevelSet) Data() *grid.Field {
	if len(s.Plateaus) == 0 {
		return s.Field
	}
	f := s.Field.On(s.Field.Near(s.Front, grid.Disc(packet.Reach*math.Sqrt2)))
	for k, v := range f.Values {
		if slices.Contains(s.Plateaus, v) {
			f.Values[k] = math.NaN()
		}
	}
	return f
}

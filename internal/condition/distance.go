package condition

import (
	"fmt"
	"math"

	"hkappa/internal/grid"
	"hkappa/internal/levelset"
	"hkappa/internal/packet"
	"hkappa/internal/patch"
)

// The median slopes that ten iterations of redistancing cope with. Between them
// a field stays as it is, so the paper's shapes get the paper's scheme.
const gentlestSlope, steepestSlope = 0.25, 8

// Rescale divides φ by its median slope if that is far from 1.
func (s *LevelSet) Rescale(jobs int) {
	if slope := Slope(s.Field, s.Front); slope < gentlestSlope || slope > steepestSlope {
		s.divide(slope, jobs)
		s.Notes = append(s.Notes, fmt.Sprintf("φ was divided by its median slope, %.3g", slope))
	}
}

func (s *LevelSet) divide(slope float64, jobs int) {
	if slope > 0 && finite(slope) {
		s.apply(func(v float64) float64 { return v / slope }, jobs)
	}
}

// Redistance returns the signed distance on the nodes within band cells of an
// interface node, or on all if band is 0. Each step carries it half a cell of
// the coarser spacing further.
func (s *LevelSet) Redistance(band float64, steps, jobs int) *grid.Field {
	const mostStretch = 64
	f := s.Field
	if !f.Square() {
		steps = int(math.Round(float64(steps) * min(f.H()/min(f.Hx, f.Hy), mostStretch)))
	}
	run := func(f *grid.Field, sides levelset.Sides) *grid.Field {
		if band > 0 {
			return levelset.ReinitializeBand(f, sides, band, steps, jobs)
		}
		return levelset.Reinitialize(f, steps, jobs)
	}
	wide, shift := s.extended()
	if wide == nil {
		return run(f, s.Sides)
	}
	nodes := f.Nodes
	if band > 0 {
		nodes = s.near(s.Front, band)
	}
	values := run(wide, levelset.FindSides(wide, jobs)).On(nodes.Shift(shift.I, shift.J)).Values
	return &grid.Field{Frame: f.Frame, Nodes: nodes, Values: values}
}

// extended continues φ for a few cells beyond the domain where the interface
// meets its edge, and returns how far that shifts the indices. Otherwise nodes
// whose closest point lies outside would have nothing upwind, and the interface
// would bend. It returns nil if the interface stays away from the edges.
func (s *LevelSet) extended() (wide *grid.Field, shift grid.Node) {
	const reach, alongEdge = packet.Reach, 6
	f, frame := s.Field, s.Field.Frame
	inner := grid.Box(0, f.NX, 0, f.NY)
	if !f.PeriodicX {
		shift.I, frame.NX, inner = reach, f.NX+2*reach, inner.Intersect(grid.Box(1, f.NX-1, 0, f.NY))
	}
	if !f.PeriodicY {
		shift.J, frame.NY, inner = reach, f.NY+2*reach, inner.Intersect(grid.Box(0, f.NX, 1, f.NY-1))
	}
	if s.Front.Minus(inner).Len() == 0 {
		return nil, shift
	}
	ghosts := map[grid.Node]float64{}
	var nodes []grid.Node
	var w packet.Window
	for _, n := range s.near(s.Front, alongEdge).Minus(inner).All() {
		w.Read(f, n)
		for k := range len(w.Phi) * len(w.Phi) {
			if v := &w.Phi[k/len(w.Phi)][k%len(w.Phi)]; s.onPlateau(*v) {
				*v = math.NaN()
			}
		}
		if !finite(w.Phi[reach][reach]) {
			continue
		}
		patch.Fill(&w)
		for _, d := range grid.Box(-shift.I, shift.I+1, -shift.J, shift.J+1).All() {
			i, j := n.I+d.I, n.J+d.J
			// Each ghost comes from the edge node nearest to it.
			if d != (grid.Node{}) && min(max(i, 0), f.NX-1) == n.I && min(max(j, 0), f.NY-1) == n.J {
				ghost := grid.Node{I: i + shift.I, J: j + shift.J}
				ghosts[ghost], nodes = w.Phi[reach+d.I][reach+d.J], append(nodes, ghost)
			}
		}
	}
	moved := &grid.Field{Frame: frame, Nodes: f.Nodes.Shift(shift.I, shift.J), Values: f.Values}
	wide = moved.On(moved.Nodes.Union(grid.RegionOf(nodes)))
	for n, v := range ghosts {
		wide.Values[wide.Nodes.Rank(n.I, n.J)] = v
	}
	return wide, shift
}

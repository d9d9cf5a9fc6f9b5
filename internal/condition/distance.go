package condition

import (
	"fmt"
	"math"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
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
	const mostStretch, extensions = 64, 2
	f := s.Field
	if !f.Square() {
		steps = int(math.Round(float64(steps) * min(f.H()/min(f.Spacing[0], f.Spacing[1]), mostStretch)))
	}
	wide, shift := s, grid.Node{}
	for range extensions {
		if wide.onEdge(wide.Front).Len() > 0 {
			var more grid.Node
			wide, more = wide.extended(jobs)
			shift.Row, shift.Col = shift.Row+more.Row, shift.Col+more.Col
		}
	}
	out := levelset.ReinitializeBand(wide.Field, wide.Sides, band, steps, jobs)
	nodes := out.Nodes
	if wide != s {
		nodes = f.Nodes
		if band > 0 {
			nodes = s.near(s.Front, band)
		}
		out = out.On(nodes.Shift(shift.Row, shift.Col))
	}
	return &grid.Field{Frame: f.Frame, Nodes: nodes, Values: out.Values}
}

// onEdge returns the nodes of r on the outermost grid lines of the axes that do not wrap.
func (s *LevelSet) onEdge(r *grid.Region) *grid.Region {
	f := s.Field
	inset := map[bool]int{false: 1}
	i, j := inset[f.Wraps(0)], inset[f.Wraps(1)]
	return r.Minus(grid.Box(i, f.Shape[0]-i, j, f.Shape[1]-j))
}

// extended continues φ for a few cells beyond the domain where the interface
// meets its edge, and returns how far that shifts the indices. Otherwise nodes
// whose closest point lies outside would have nothing upwind, and the interface
// would bend.
func (s *LevelSet) extended(jobs int) (wide *LevelSet, shift grid.Node) {
	// An interface that leaves at a shallow angle stays close for a long way.
	const reach, nearby, alongEdge = packet.Reach, 6, 30
	f, frame := s.Field, s.Field.Frame
	if !f.Wraps(0) {
		shift.Row, frame.Shape[0] = reach, f.Shape[0]+2*reach
	}
	if !f.Wraps(1) {
		shift.Col, frame.Shape[1] = reach, f.Shape[1]+2*reach
	}
	ghosts := map[grid.Node]float64{}
	var nodes []grid.Node
	var w packet.Window
	nearbyValue := nearby * f.H() * Slope(f, s.Front)
	edge := s.onEdge(s.near(s.Front, alongEdge))
	data := s.withoutPlateaus(f.On(f.Near(edge, grid.Ball(2*reach))))
	for _, n := range edge.All() {
		w.Read(data, n)
		if !(math.Abs(w.Phi[reach][reach]) < nearbyValue) {
			continue
		}
		patch.Fill(&w)
		for _, d := range grid.Box(-shift.Row, shift.Row+1, -shift.Col, shift.Col+1).All() {
			i, j := n.Row+d.Row, n.Col+d.Col
			// Each ghost comes from the edge node nearest to it.
			if d != (grid.Node{}) && min(max(i, 0), f.Shape[0]-1) == n.Row && min(max(j, 0), f.Shape[1]-1) == n.Col {
				ghost := grid.Node{Row: i + shift.Row, Col: j + shift.Col}
				ghosts[ghost], nodes = w.Phi[reach+d.Row][reach+d.Col], append(nodes, ghost)
			}
		}
	}
	moved := &grid.Field{Frame: frame, Nodes: f.Nodes.Shift(shift.Row, shift.Col), Values: f.Values}
	moved = moved.On(moved.Nodes.Union(grid.RegionOf(nodes)))
	for n, v := range ghosts {
		moved.Values[moved.Nodes.Rank(n.Row, n.Col)] = v
	}
	wide = &LevelSet{Plateaus: s.Plateaus}
	wide.set(moved, jobs)
	return wide, shift
}

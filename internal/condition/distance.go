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
// interface node, or on all if band is 0. Steps are those of levelset.Iterations.
func (s *LevelSet) Redistance(band float64, steps, jobs int) *grid.Field {
	scheme := levelset.Scheme{Fill: s.fill}
	return scheme.Reinitialize(s.Field, s.Sides, band, levelset.Iterations(&s.Field.Frame, steps), jobs)
}

// fill continues φ over a window's missing nodes. Plateaus say nothing about its course.
func (s *LevelSet) fill(window []float64, dims int) {
	if dims != 2 || s.onPlateau(window[len(window)/2]) {
		return
	}
	var w packet.Window
	const side = len(w.Phi)
	for k, v := range window {
		if w.Phi[k/side][k%side] = v; s.onPlateau(v) {
			w.Phi[k/side][k%side] = math.NaN()
		}
	}
	patch.Fill(&w)
	for i := range w.Phi {
		copy(window[i*side:], w.Phi[i][:])
	}
}

// onEdge returns the nodes of r on the outermost grid lines of the axes that do not wrap.
func (s *LevelSet) onEdge(r *grid.Region) *grid.Region {
	f := s.Field
	inset := map[bool]int{false: 1}
	i, j := inset[f.Wraps(0)], inset[f.Wraps(1)]
	return r.Minus(grid.Box(i, f.Shape[0]-i, j, f.Shape[1]-j))
}

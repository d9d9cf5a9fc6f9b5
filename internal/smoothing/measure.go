package smoothing

import (
	"math"

	"hkappa/internal/contour"
	"hkappa/internal/curvature"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// Measure returns a point for each of the mesh's rows, and the windows' typical
// radius. If the given radius is 0, it is chosen in each place.
func (in Interface) Measure(radius float64, jobs int) (points []curvature.Point, typical float64) {
	s, mesh := in.fit(nil, radius, jobs), in.Mesh
	points = make([]curvature.Point, len(mesh.Nodes))
	for row := range points {
		var ok bool
		if points[row], ok = s.point(row); !ok {
			points[row] = s.guess(row)
		}
		if mesh.NearOpenEnd(mesh.Index(mesh.Nodes[row]), patch.Reach) {
			points[row].Mark(curvature.Edge)
		}
	}
	s.markGaps(points)
	return points, s.typicalRadius()
}

// guess serves where no surface fits, as on a lone node.
func (s *smoother) guess(row int) (p curvature.Point) {
	p.Error, p.Flag = 1, curvature.Flat
	if home := s.mesh.Home[row]; home >= 0 {
		outward := s.mesh.Crossings[home].Outward
		step := s.space.Step(s.space.Place(s.mesh.Index(s.mesh.Nodes[row]), grid.Vector{}), s.samples[home].Place)
		for axis := range s.mesh.Dims() {
			p.Offset[axis] = contour.Vector(step)[axis] / s.space.Cell[axis]
		}
		p.Normal[outward.Axis()], p.Flag = float64(outward.Sign()), curvature.Kink
	}
	return p
}

// markGaps flags the rows near where the interface runs into missing data.
func (s *smoother) markGaps(points []curvature.Point) {
	w := s.solvers[0]
	for k := range s.samples {
		for link, next := range s.mesh.Links(int32(k)) {
			if next < 0 && !s.mesh.AtEnd(int32(k), link) {
				w.reach(int32(k), patch.Reach-1)
				for _, m := range w.members {
					for _, row := range s.residents.Of(m.crossing) {
						points[row].Mark(curvature.Gap)
					}
				}
			}
		}
	}
}

// Noisy returns the rows that a fit may improve, or nil if there are none: those
// with wide bars, on a contour that has many. A few mean corners, not noise.
func Noisy(contours *contour.Contours, points []curvature.Point) (rows []bool) {
	const widest, leastShare = 2e-3, 0.4
	wide := func(p *curvature.Point) bool { return p.Error > widest }
	counts := make([]struct{ all, wide int32 }, contours.Len())
	for row, number := range contours.Of {
		if counts[number].all++; wide(&points[row]) {
			counts[number].wide++
		}
	}
	for number, count := range counts {
		if float64(count.wide) > leastShare*float64(count.all) {
			if counts[number].all = 0; rows == nil {
				rows = make([]bool, len(points))
			}
		}
	}
	for row := range rows {
		rows[row] = counts[contours.Of[row]].all == 0
	}
	return rows
}

// Improve replaces some points by fitted ones, where those have narrower bars.
// It returns how many it replaced, and the windows' typical radius.
func (in Interface) Improve(points []curvature.Point, rows []bool, jobs int) (replaced int, typical float64) {
	s := in.fit(rows, 0, jobs)
	for row, wanted := range rows {
		if p, ok := s.point(row); wanted && ok && p.Error < points[row].Error {
			if old := points[row].Flag; old == curvature.Gap || old == curvature.Edge {
				p.Mark(old)
			}
			points[row] = p
			replaced++
		}
	}
	return replaced, s.typicalRadius()
}

// MarkNoisy flags the points whose bars are wide, both in themselves and beside their values.
func MarkNoisy(points []curvature.Point) {
	const widest = 0.01
	for k := range points {
		if p := &points[k]; p.Error > widest && p.Error > math.Abs(p.HK)/2 {
			p.Mark(curvature.Noisy)
		}
	}
}

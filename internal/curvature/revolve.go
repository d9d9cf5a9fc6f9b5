package curvature

import (
	"math"

	"hkappa/internal/grid"
)

// Revolve turns a point of a 2D field into that of the body of revolution whose
// radius is the coordinate along the given axis. It adds the hoop curvature n/r,
// which on the axis equals the other one.
func (p *Point) Revolve(frame *grid.Frame, at grid.Index, radial int) {
	const nearAxis = 0.3
	r := frame.Place(at, p.Offset)[radial] / frame.H()
	hoop, onAxis := p.HK, math.Pow(max(1-r*r/(nearAxis*nearAxis), 0), 2)
	if onAxis < 1 {
		hoop = onAxis*p.HK + (1-onAxis)*p.Normal[radial]/r
	}
	p.HK, p.Spread, p.Error = p.HK+hoop, math.Abs(p.HK-hoop), p.Error*(1+1/max(math.Abs(r), 1))
	p.MarkShape()
}

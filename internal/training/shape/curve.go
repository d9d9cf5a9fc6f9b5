package shape

import (
	"math"

	"hkappa/internal/grid"
)

// Curve is a level-set function in the plane. Its methods are a Shape's, for a point (x, y).
type Curve interface {
	Level(x, y float64) float64
	Closest(x, y float64) Foot
	Lipschitz(x, y, radius float64) float64
}

// Placed is a curve turned about the origin and then moved. It is also a Shape.
type Placed struct {
	curve          Curve
	x, y, cos, sin float64
}

// Place turns a curve anticlockwise by angle and moves its origin to (x, y).
func Place(c Curve, x, y, angle float64) Placed {
	return Placed{c, x, y, math.Cos(angle), math.Sin(angle)}
}

// With returns another curve in the same place.
func (p Placed) With(c Curve) Placed {
	p.curve = c
	return p
}

func (p Placed) toCurve(x, y float64) (float64, float64) {
	x, y = x-p.x, y-p.y
	return p.cos*x + p.sin*y, p.cos*y - p.sin*x
}

// ToWorld returns where a point of the curve's own frame lies.
func (p Placed) ToWorld(x, y float64) (float64, float64) {
	return p.x + p.cos*x - p.sin*y, p.y + p.sin*x + p.cos*y
}

func (p Placed) Level(x, y float64) float64 { return p.curve.Level(p.toCurve(x, y)) }

func (p Placed) Closest(x, y float64) Foot {
	foot := p.curve.Closest(p.toCurve(x, y))
	foot.X, foot.Y = p.ToWorld(foot.X, foot.Y)
	return foot
}

func (p Placed) Lipschitz(x, y, radius float64) float64 {
	x, y = p.toCurve(x, y)
	return p.curve.Lipschitz(x, y, radius)
}

func (p Placed) Phi(at grid.Vector) float64 { return p.Level(at[0], at[1]) }
func (p Placed) Foot(at grid.Vector) Foot   { return p.Closest(at[0], at[1]) }

func (p Placed) Steepest(at grid.Vector, radius float64) float64 {
	return p.Lipschitz(at[0], at[1], radius)
}

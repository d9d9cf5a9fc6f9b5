// Package shape defines interfaces whose closest points and curvature are
// known exactly, and samples them on grids.
package shape

import "math"

// Foot is the point of an interface that is closest to a given point.
type Foot struct {
	X, Y      float64
	Distance  float64 // negative where φ is
	Curvature float64 // +1/r on a disc with φ < 0 inside
}

// Shape is a level-set function and its zero contour.
type Shape interface {
	// Level returns the shape's own formula for φ.
	Level(x, y float64) float64
	// Closest returns the foot of a point.
	Closest(x, y float64) Foot
	// Lipschitz bounds |∇φ| within radius of a point.
	Lipschitz(x, y, radius float64) float64
}

// Placed is a shape turned about the origin and then moved.
type Placed struct {
	shape          Shape
	x, y, cos, sin float64
}

// Place turns a shape anticlockwise by angle and moves its origin to (x, y).
func Place(s Shape, x, y, angle float64) Placed {
	return Placed{s, x, y, math.Cos(angle), math.Sin(angle)}
}

// With returns another shape in the same place.
func (p Placed) With(s Shape) Placed {
	p.shape = s
	return p
}

func (p Placed) toShape(x, y float64) (float64, float64) {
	x, y = x-p.x, y-p.y
	return p.cos*x + p.sin*y, p.cos*y - p.sin*x
}

// ToWorld returns where a point of the shape's own frame lies.
func (p Placed) ToWorld(x, y float64) (float64, float64) {
	return p.x + p.cos*x - p.sin*y, p.y + p.sin*x + p.cos*y
}

func (p Placed) Level(x, y float64) float64 { return p.shape.Level(p.toShape(x, y)) }

func (p Placed) Closest(x, y float64) Foot {
	foot := p.shape.Closest(p.toShape(x, y))
	foot.X, foot.Y = p.ToWorld(foot.X, foot.Y)
	return foot
}

func (p Placed) Lipschitz(x, y, radius float64) float64 {
	x, y = p.toShape(x, y)
	return p.shape.Lipschitz(x, y, radius)
}

// Exact is a shape whose formula is replaced by the signed distance to it.
type Exact struct{ Shape }

func (e Exact) Level(x, y float64) float64        { return e.Closest(x, y).Distance }
func (e Exact) Lipschitz(_, _, _ float64) float64 { return 1 }

// Package shape defines interfaces whose closest points and curvature are
// known exactly, and samples them on grids.
package shape

import "hkappa/internal/grid"

// Foot is the point of an interface that is closest to a given point.
type Foot struct {
	X, Y, Z   float64
	Distance  float64 // negative where φ is
	Curvature float64 // +1/r on a disc with φ < 0 inside, and +2/r on a sphere

	// On a surface only: the unit normal towards φ > 0, and the principal curvatures K1 ≥ K2.
	Normal grid.Vector
	K1, K2 float64
}

// Shape is a level-set function and its zero contour: a surface, or a Placed curve.
type Shape interface {
	// Phi returns the shape's own formula for φ.
	Phi(p grid.Vector) float64
	// Foot returns the interface's closest point.
	Foot(p grid.Vector) Foot
	// Steepest bounds |∇φ| within radius of a point.
	Steepest(p grid.Vector, radius float64) float64
}

// Exact is a shape whose formula is replaced by the signed distance to it.
type Exact struct{ Shape }

func (e Exact) Phi(p grid.Vector) float64             { return e.Foot(p).Distance }
func (e Exact) Steepest(grid.Vector, float64) float64 { return 1 }

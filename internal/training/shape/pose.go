package shape

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"hkappa/internal/grid"
)

func toR3(v grid.Vector) r3.Vec   { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }
func fromR3(v r3.Vec) grid.Vector { return grid.Vector{v.X, v.Y, v.Z} }

// Tilt turns anticlockwise about x, then y, then z, by angles in radians.
func Tilt(angles grid.Vector) r3.Rotation {
	turn := quat.Number{Real: 1}
	for axis, about := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		turn = quat.Mul(quat.Number(r3.NewRotation(angles[axis], about)), turn)
	}
	return r3.Rotation(turn)
}

// RandomTurn makes every rotation equally likely.
func RandomTurn(random *rand.Rand) r3.Rotation {
	q := quat.Number{Real: random.NormFloat64(), Imag: random.NormFloat64(), Jmag: random.NormFloat64(), Kmag: random.NormFloat64()}
	return r3.Rotation(quat.Scale(1/quat.Abs(q), q))
}

// Posed is a surface turned about the origin and then moved.
type Posed struct {
	surface Shape
	origin  r3.Vec
	turn    *r3.Mat
}

// Pose turns a surface, and moves its origin.
func Pose(surface Shape, origin grid.Vector, turn r3.Rotation) Posed {
	return Posed{surface, toR3(origin), turn.Mat()}
}

// ToSurface returns a point in the surface's own frame.
func (p Posed) ToSurface(at grid.Vector) grid.Vector {
	return fromR3(p.turn.MulVecTrans(r3.Sub(toR3(at), p.origin)))
}

// ToWorld is the inverse of ToSurface.
func (p Posed) ToWorld(at grid.Vector) grid.Vector {
	return fromR3(r3.Add(p.turn.MulVec(toR3(at)), p.origin))
}

func (p Posed) Phi(at grid.Vector) float64 { return p.surface.Phi(p.ToSurface(at)) }

func (p Posed) Foot(at grid.Vector) Foot {
	foot := p.surface.Foot(p.ToSurface(at))
	world := p.ToWorld(grid.Vector{foot.X, foot.Y, foot.Z})
	foot.X, foot.Y, foot.Z, foot.Normal = world[0], world[1], world[2], fromR3(p.turn.MulVec(toR3(foot.Normal)))
	return foot
}

func (p Posed) Steepest(at grid.Vector, radius float64) float64 {
	return p.surface.Steepest(p.ToSurface(at), radius)
}

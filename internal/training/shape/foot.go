package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"hkappa/internal/grid"
)

// offMirrors moves a point off the coordinate planes, by far less than rounding.
// That picks one of the feet that a symmetry makes equally close.
func offMirrors(p grid.Vector) grid.Vector {
	for axis, x := range p {
		p[axis] = math.Copysign(max(math.Abs(x), 1e-40), x)
	}
	return p
}

// nearlyZero is below any divisor that takes offMirrors' least value to a surface.
const nearlyZero = 1e-60

// risingRoot returns where f rises through zero, for 0 < lo ≤ s ≤ hi. Newton's
// steps start from s, and bisection takes over whenever they leave the bracket or
// are slow. It bisects ratios, since a root may be tiny.
func risingRoot(f func(s float64) (value, slope float64), lo, hi, s float64) float64 {
	last, beforeLast := math.Inf(1), math.Inf(1) // steps, as shares of s
	for range 200 {
		value, slope := f(s)
		if value < 0 {
			lo = s
		} else {
			hi = s
		}
		next := s - value/slope
		if !(slope > 0 && next >= lo && next <= hi && math.Abs(next-s) < s*beforeLast/2) {
			next = math.Sqrt(lo * hi)
		}
		if s, last, beforeLast = next, math.Abs(next-s)/s, last; last < 1e-14 {
			break
		}
	}
	return s
}

func newFoot(from grid.Vector, at, normal r3.Vec, k1, k2 float64) Foot {
	return Foot{
		X: at.X, Y: at.Y, Z: at.Z, Distance: r3.Dot(r3.Sub(toR3(from), at), normal),
		Curvature: k1 + k2, Normal: fromR3(normal), K1: k1, K2: k2,
	}
}

// implicitFoot takes the normal and curvatures from a function that vanishes on the surface.
func implicitFoot(from grid.Vector, at, gradient r3.Vec, hessian [3]r3.Vec) Foot {
	size := math.Sqrt(r3.Norm2(gradient))
	normal, helper := r3.Scale(1/size, gradient), r3.Vec{X: 1}
	if math.Abs(normal.X) > 0.5 {
		helper = r3.Vec{Y: 1}
	}
	u := r3.Unit(r3.Cross(normal, helper))
	v := r3.Cross(normal, u)
	form := func(a, b r3.Vec) float64 {
		return (a.X*r3.Dot(hessian[0], b) + a.Y*r3.Dot(hessian[1], b) + a.Z*r3.Dot(hessian[2], b)) / size
	}
	uu, vv := form(u, u), form(v, v)
	mean, spread := (uu+vv)/2, math.Hypot((uu-vv)/2, form(u, v))
	return newFoot(from, at, normal, mean+spread, mean-spread)
}

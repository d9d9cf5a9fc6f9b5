package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/grid"
)

type vector = grid.Vector

func dot(a, b vector) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
func norm(a vector) float64   { return math.Sqrt(dot(a, a)) }

// plus returns a + factor·b.
func plus(a vector, factor float64, b vector) vector {
	return vector{a[0] + factor*b[0], a[1] + factor*b[1], a[2] + factor*b[2]}
}

func scaled(factor float64, a vector) vector { return plus(vector{}, factor, a) }
func unit(a vector) vector                   { return scaled(1/norm(a), a) }

// matrix holds rows.
type matrix [3]vector

func (m *matrix) times(v vector) vector { return vector{dot(m[0], v), dot(m[1], v), dot(m[2], v)} }

// combine returns the sum of the rows, each times a component of v.
func (m *matrix) combine(v vector) vector {
	return plus(plus(scaled(v[0], m[0]), v[1], m[1]), v[2], m[2])
}

func gaussianVector(random *rand.Rand, dims int) (v vector) {
	for a := range dims {
		v[a] = random.NormFloat64()
	}
	return v
}

// frameAround completes a unit normal, with the help of a vector that is not
// along it, to an orthonormal frame. In 2D the third row is the z axis.
func frameAround(normal, other vector) matrix {
	t := unit(plus(other, -dot(other, normal), normal))
	return matrix{normal, t, {normal[1]*t[2] - normal[2]*t[1], normal[2]*t[0] - normal[0]*t[2], normal[0]*t[1] - normal[1]*t[0]}}
}

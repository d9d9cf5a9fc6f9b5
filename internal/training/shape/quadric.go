package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"hkappa/internal/grid"
)

// quadric is F = Σ (square·x² + linear·x) + constant, with no axis in both sums.
type quadric struct {
	square, linear grid.Vector
	constant       float64
}

func (q quadric) value(x grid.Vector) float64 {
	sum := q.constant
	for axis, x := range x {
		sum += (q.square[axis]*x + q.linear[axis]) * x
	}
	return sum
}

// foot solves x = p − t·∇F(x)/2 and F(x) = 0. Of the roots, the closest point is
// the only one that keeps every divisor 1 + t·square positive (Moré, Optim. Methods
// Softw. 2, 1993). Near the medial axis one divisor nears zero, so the unknown s
// is that divisor or, if none shrinks, the reciprocal of the largest.
func (q quadric) foot(p grid.Vector) Foot {
	from := offMirrors(p)
	side := math.Copysign(1, q.value(from))
	a := fromR3(r3.Scale(side, toR3(q.square)))
	least, most := min(a[0], a[1], a[2]), max(a[0], a[1], a[2])
	var x, gradient grid.Vector
	residual := func(s float64) (value, slope float64) {
		divisor, rate, extreme := s, 1/least, least // rate is dt/ds
		if least >= 0 {
			divisor, rate, extreme = 1/s, -1/(s*s*most), most
		}
		for axis := range x {
			share := a[axis] / extreme
			own := 1 - share + divisor*share
			x[axis] = (from[axis] - (divisor-1)/extreme*side*q.linear[axis]/2) / own
			gradient[axis] = 2*q.square[axis]*x[axis] + q.linear[axis]
			slope -= rate * gradient[axis] * gradient[axis] / (2 * own)
		}
		return side * q.value(x), slope
	}
	residual(risingRoot(residual, nearlyZero, 1, 1))
	return implicitFoot(p, toR3(x), toR3(gradient), [3]r3.Vec{{X: 2 * q.square[0]}, {Y: 2 * q.square[1]}, {Z: 2 * q.square[2]}})
}

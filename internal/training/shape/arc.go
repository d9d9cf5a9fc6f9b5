package shape

import "math"

// jet is a curve's point and first two derivatives. φ < 0 lies on its left.
type jet struct{ x, y, dx, dy, ddx, ddy float64 }

// pull is the derivative of half the squared distance from (x, y) along the curve.
func (j jet) pull(x, y float64) float64 { return (j.x-x)*j.dx + (j.y-y)*j.dy }

func (j jet) foot(x, y float64) Foot {
	speed := math.Sqrt(j.dx*j.dx + j.dy*j.dy)
	return Foot{
		X: j.x, Y: j.y,
		Distance:  ((x-j.x)*j.dy - (y-j.y)*j.dx) / speed,
		Curvature: (j.dx*j.ddy - j.dy*j.ddx) / (speed * speed * speed),
	}
}

// How closely to locate a foot, as a fraction of its arc. The distance alone
// needs less: its error is of second order.
const (
	footPrecision     = 1e-13
	distancePrecision = 1e-6
)

// nearestOnArc returns the point of lo ≤ t ≤ hi where the distance from (x, y)
// stops falling and starts to rise. Newton's steps start from t, and bisection
// takes over whenever one would leave the bracket.
func nearestOnArc(curve func(t float64) jet, lo, hi, t, x, y, precision float64) Foot {
	tolerance := precision * (hi - lo)
	var j jet
	for range 100 {
		j = curve(t)
		pull := j.pull(x, y)
		stiffness := j.dx*j.dx + j.dy*j.dy + (j.x-x)*j.ddx + (j.y-y)*j.ddy
		if pull < 0 || pull == 0 && t == lo {
			lo = t
		} else {
			hi = t
		}
		next := t - pull/stiffness
		if !(stiffness > 0 && next >= lo && next <= hi) {
			next = (lo + hi) / 2
		}
		if math.Abs(next-t) <= tolerance {
			break
		}
		t = next
	}
	return j.foot(x, y)
}

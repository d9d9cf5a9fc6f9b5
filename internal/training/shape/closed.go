package shape

import "math"

// Circle is the paper's φ = |x|² − r², which is not a distance.
type Circle struct{ Radius float64 }

func (c Circle) Level(x, y float64) float64             { return x*x + y*y - c.Radius*c.Radius }
func (c Circle) Lipschitz(x, y, radius float64) float64 { return 2 * (math.Hypot(x, y) + radius) }

func (c Circle) Closest(x, y float64) Foot {
	sin, cos := math.Sincos(math.Atan2(y, x))
	return Foot{X: c.Radius * cos, Y: c.Radius * sin, Distance: math.Hypot(x, y) - c.Radius, Curvature: 1 / c.Radius}
}

// Ellipse has semi-axes A along x and B along y. Its φ is
// √(AB)·(√(x²/A² + y²/B²) − 1), whose slope is near 1.
type Ellipse struct{ A, B float64 }

func (e Ellipse) Level(x, y float64) float64 {
	return math.Sqrt(e.A*e.B) * (math.Hypot(x/e.A, y/e.B) - 1)
}

func (e Ellipse) Lipschitz(_, _, _ float64) float64 { return math.Sqrt(e.A*e.B) / min(e.A, e.B) }

func (e Ellipse) jet(t float64) jet {
	sin, cos := math.Sincos(t)
	return jet{e.A * cos, e.B * sin, -e.A * sin, e.B * cos, -e.A * cos, -e.B * sin}
}

// Closest works in the point's quadrant, where the distance has one minimum.
func (e Ellipse) Closest(x, y float64) Foot {
	u, v := math.Abs(x), math.Abs(y)
	foot := nearestOnArc(e.jet, 0, math.Pi/2, math.Atan2(v/e.B, u/e.A), u, v, footPrecision)
	foot.X, foot.Y = math.Copysign(foot.X, x), math.Copysign(foot.Y, y)
	return foot
}

// Rose is the paper's polar rose, φ = |x| − a·cos(pθ) − b.
type Rose struct {
	a, b, petals float64
	wedge        [roseBrackets + 1]jet // from a petal's tip to the next valley
}

// roseBrackets is how many pieces of the wedge are searched for minima apart.
const roseBrackets = 32

// NewRose returns the rose r = a·cos(petals·θ) + b, for 0 ≤ a < b.
func NewRose(a, b float64, petals int) *Rose {
	r := &Rose{a: a, b: b, petals: float64(petals)}
	for k := range r.wedge {
		r.wedge[k] = r.jet(r.angle(k))
	}
	return r
}

// steepRoses holds a and b of the paper's test interfaces, by η.
var steepRoses = map[int][2]float64{
	6: {0.085, 0.300}, 7: {0.120, 0.305}, 8: {0.170, 0.330},
	9: {0.225, 0.355}, 10: {0.258, 0.356}, 11: {0.274, 0.345},
}

// The range of η that the paper covers, and its roses' number of petals.
const (
	MinEta, MaxEta = 6, 11
	Petals         = 5
)

// SteepRose returns a and b of the paper's rose for η, or for the nearest η that it has.
func SteepRose(eta int) (a, b float64) {
	rose := steepRoses[min(max(eta, MinEta), MaxEta)]
	return rose[0], rose[1]
}

func (r *Rose) angle(bracket int) float64 {
	return math.Pi / r.petals * float64(bracket) / roseBrackets
}

func (r *Rose) Level(x, y float64) float64 {
	return math.Hypot(x, y) - r.a*math.Cos(r.petals*math.Atan2(y, x)) - r.b
}

func (r *Rose) Lipschitz(x, y, radius float64) float64 {
	return math.Hypot(1, r.a*r.petals/max(math.Hypot(x, y)-radius, 1e-300))
}

func (r *Rose) jet(theta float64) jet {
	sin, cos := math.Sincos(theta)
	sinP, cosP := math.Sincos(r.petals * theta)
	g, dg, ddg := r.a*cosP+r.b, -r.a*r.petals*sinP, -r.a*r.petals*r.petals*cosP
	return jet{g * cos, g * sin, dg*cos - g*sin, dg*sin + g*cos, (ddg-g)*cos - 2*dg*sin, (ddg-g)*sin + 2*dg*cos}
}

// Closest works in the wedge between two mirror lines that holds the point.
func (r *Rose) Closest(x, y float64) Foot {
	theta, radius := math.Atan2(y, x), math.Hypot(x, y)
	offset := math.Remainder(theta, 2*math.Pi/r.petals)
	u, v := radius*math.Cos(offset), radius*math.Abs(math.Sin(offset))
	best := Foot{Distance: math.Inf(1)}
	falling := true
	for k := 1; k <= roseBrackets; k++ {
		rising := k == roseBrackets || r.wedge[k].pull(u, v) >= 0
		if falling && rising {
			lo, hi := r.angle(k-1), r.angle(k)
			if foot := nearestOnArc(r.jet, lo, hi, (lo+hi)/2, u, v, footPrecision); math.Abs(foot.Distance) < math.Abs(best.Distance) {
				best = foot
			}
		}
		falling = !rising
	}
	best.X, best.Y = Place(nil, 0, 0, theta-offset).ToWorld(best.X, math.Copysign(best.Y, offset))
	return best
}

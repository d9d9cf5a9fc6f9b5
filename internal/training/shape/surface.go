package shape

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"hkappa/internal/grid"
)

// Sphere has φ = |x|² − r², like Circle.
type Sphere struct{ Radius float64 }

func (s Sphere) Phi(p grid.Vector) float64 { return r3.Norm2(toR3(p)) - s.Radius*s.Radius }

func (s Sphere) Steepest(p grid.Vector, radius float64) float64 {
	return 2 * (r3.Norm(toR3(p)) + radius)
}

func (s Sphere) Foot(p grid.Vector) Foot {
	normal := r3.Unit(toR3(offMirrors(p)))
	return newFoot(p, r3.Scale(s.Radius, normal), normal, 1/s.Radius, 1/s.Radius)
}

// Torus is a tube of radius Minor around a circle of radius Major in the plane
// z = 0. At a distance d from that circle, φ = (d² − Minor²)/(2·Minor).
type Torus struct{ Major, Minor float64 }

func (t Torus) fromCircle(p grid.Vector) float64 {
	return math.Hypot(math.Hypot(p[0], p[1])-t.Major, p[2])
}

func (t Torus) Phi(p grid.Vector) float64 {
	d := t.fromCircle(p)
	return (d*d - t.Minor*t.Minor) / (2 * t.Minor)
}

func (t Torus) Steepest(p grid.Vector, radius float64) float64 {
	return (t.fromCircle(p) + radius) / t.Minor
}

func (t Torus) Foot(p grid.Vector) Foot {
	sin, cos := math.Sincos(math.Atan2(p[1], p[0]))
	up, out := math.Sincos(math.Atan2(p[2], math.Hypot(p[0], p[1])-t.Major))
	ring := t.Major + t.Minor*out
	return newFoot(p, r3.Vec{X: ring * cos, Y: ring * sin, Z: t.Minor * up}, r3.Vec{X: out * cos, Y: out * sin, Z: up}, 1/t.Minor, out/ring)
}

// Ellipsoid has semi-axes A, B and C along x, y and z. Its φ is
// ∛(ABC)·(√(x²/A² + y²/B² + z²/C²) − 1), like Ellipse's.
type Ellipsoid struct{ A, B, C float64 }

func (e Ellipsoid) Phi(p grid.Vector) float64 {
	return math.Cbrt(e.A*e.B*e.C) * (r3.Norm(r3.Vec{X: p[0] / e.A, Y: p[1] / e.B, Z: p[2] / e.C}) - 1)
}

func (e Ellipsoid) Steepest(grid.Vector, float64) float64 {
	return math.Cbrt(e.A*e.B*e.C) / min(e.A, e.B, e.C)
}

func (e Ellipsoid) Foot(p grid.Vector) Foot {
	return quadric{square: grid.Vector{1 / (e.A * e.A), 1 / (e.B * e.B), 1 / (e.C * e.C)}, constant: -1}.foot(p)
}

// Paraboloid has φ = A·x² + B·y² − z, so that inside is above. It is a saddle if B < 0 < A.
type Paraboloid struct{ A, B float64 }

func (b Paraboloid) quadric() quadric {
	return quadric{square: grid.Vector{b.A, b.B, 0}, linear: grid.Vector{2: -1}}
}

func (b Paraboloid) Phi(p grid.Vector) float64 { return b.quadric().value(p) }
func (b Paraboloid) Foot(p grid.Vector) Foot   { return b.quadric().foot(p) }

func (b Paraboloid) Steepest(p grid.Vector, radius float64) float64 {
	return r3.Norm(r3.Vec{X: 2 * b.A * (math.Abs(p[0]) + radius), Y: 2 * b.B * (math.Abs(p[1]) + radius), Z: 1})
}

// Gaussian has φ = Height·exp(−½(x²/VarianceX + y²/VarianceY)) − z, for a positive Height.
type Gaussian struct{ Height, VarianceX, VarianceY float64 }

func (g Gaussian) height(x, y float64) float64 {
	return g.Height * math.Exp(-(x*x/g.VarianceX+y*y/g.VarianceY)/2)
}

func (g Gaussian) Phi(p grid.Vector) float64 { return g.height(p[0], p[1]) - p[2] }

func (g Gaussian) Steepest(grid.Vector, float64) float64 {
	return math.Sqrt(1 + g.Height*g.Height/(math.E*min(g.VarianceX, g.VarianceY)))
}

// Foot solves for one number. A foot at height z has x = px/(1 − λ/VarianceX),
// and y likewise, where λ = z·(z − pz); the unknown s is the lesser variance's
// divisor. Below the surface there is one root. Above it, floor and flank compete.
func (g Gaussian) Foot(p grid.Vector) Foot {
	const brackets = 48
	from, least := offMirrors(p), min(g.VarianceX, g.VarianceY)
	rx, ry := least/g.VarianceX, least/g.VarianceY
	point := func(s float64) (x, y, z float64) {
		x, y = from[0]/(1-rx+s*rx), from[1]/(1-ry+s*ry)
		return x, y, g.height(x, y)
	}
	residual := func(s float64) (value, slope float64) {
		x, y, z := point(s)
		climb := z * (x*x/g.VarianceX*rx/(1-rx+s*rx) + y*y/g.VarianceY*ry/(1-ry+s*ry))
		return least*(s-1) + z*(z-p[2]), least + (2*z-p[2])*climb
	}
	footAt := func(s float64) Foot {
		x, y, z := point(s)
		u, v := x/g.VarianceX, y/g.VarianceY
		hessian := [3]r3.Vec{{X: z * (u*u - 1/g.VarianceX), Y: z * u * v}, {X: z * u * v, Y: z * (v*v - 1/g.VarianceY)}}
		return implicitFoot(p, r3.Vec{X: x, Y: y, Z: z}, r3.Vec{X: -z * u, Y: -z * v, Z: -1}, hessian)
	}
	if g.Phi(p) >= 0 {
		return footAt(risingRoot(residual, nearlyZero, 1, 1))
	}
	best, falling := Foot{Distance: math.Inf(1)}, true
	ratio := math.Pow(1+p[2]*min(p[2]/4, g.Height)/least, 1.0/brackets)
	for k, s := 1, 1.0; k <= brackets; k, s = k+1, s*ratio {
		_, _, z := point(s * ratio)
		rising := k == brackets || least*(s*ratio-1)+z*(z-p[2]) >= 0
		if falling && rising {
			if foot := footAt(risingRoot(residual, s, s*ratio, s)); math.Abs(foot.Distance) < math.Abs(best.Distance) {
				best = foot
			}
		}
		falling = !rising
	}
	return best
}

// SurfaceEta is the resolution of the sequel's test surfaces: Larios-Cárdenas and
// Gibou, "Machine learning algorithms for three-dimensional mean-curvature
// computation in the level-set method", J. Comput. Phys., 2023.
const SurfaceEta = 6

// The sequel's test surfaces.
var (
	SequelEllipsoid  = Ellipsoid{1.65, 0.75, 0.2}
	SequelParaboloid = Paraboloid{25.6, 12.8}
	SequelGaussian   = Gaussian{1, 0.130208, 0.0144676}
	SequelSaddle     = Paraboloid{33.6, -11.2}
)

package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/grid"
	"hkappa/internal/shape"
)

// sceneReach is the number of nodes on each side of a scene's middle. Rows
// come from nodes at least sceneMargin from its edges, which they cannot feel.
const sceneReach, sceneMargin = 22, 10

// scene is a random region: where any of its bodies is negative.
type scene struct {
	bodies  []*shape.Waves
	formula *grid.Field
	contour shape.Contour
}

func newScene(hy float64, bodies ...*shape.Waves) *scene {
	frame := shape.Centred(1, sceneReach)
	frame.Y0, frame.Hy = hy*frame.Y0, hy
	s := &scene{bodies: bodies}
	for _, body := range bodies {
		body = body.Stretched(hy)
		f := body.Sample(frame)
		s.contour.Add(body, f)
		if s.formula == nil {
			s.formula = f
		}
		for k, v := range f.Values {
			s.formula.Values[k] = min(s.formula.Values[k], v)
		}
	}
	return s
}

// distance returns the exact signed distance at some nodes.
func (s *scene) distance(nodes *grid.Region) *grid.Field {
	f := s.formula.On(nodes)
	for k, n := range nodes.All() {
		x, y := f.Position(float64(n.I), float64(n.J))
		foot, _ := s.contour.Closest(x, y, 1e-5) // the distance's error is of second order
		f.Values[k] = math.Copysign(foot.Distance, f.Values[k])
	}
	return f
}

// randomScene has one body through its middle and, now and then, another close by.
func randomScene(random *rand.Rand) *scene {
	x, y, facing := uniform(random, -0.5, 0.5), uniform(random, -0.5, 0.5), uniform(random, 0, 2*math.Pi)
	first := randomBody(random, x, y, facing)
	alone := newScene(1, first)
	if random.Float64() < 0.25 {
		for range 4 {
			gap := logUniform(random, 1.2, 6)
			second := randomBody(random, x+gap*math.Cos(facing), y+gap*math.Sin(facing), facing+math.Pi+0.1*random.NormFloat64())
			if !overlap(alone.formula, second.Sample(alone.formula.Frame)) {
				return newScene(1, first, second)
			}
		}
	}
	return alone
}

func overlap(a, b *grid.Field) bool {
	for k, v := range a.Values {
		if v < 0.3 && b.Values[k] < 0.3 {
			return true
		}
	}
	return false
}

// randomBody returns a sum of plane waves whose contour passes through (x, y)
// with unit slope, facing the given angle, and bends there by a random amount.
func randomBody(random *rand.Rand, x, y, facing float64) *shape.Waves {
	bend := logUniform(random, 1e-3, 0.25)
	if random.Float64() < 0.45 {
		bend = uniform(random, 0.1, 0.9)
	}
	wavenumber := min(bend*logUniform(random, 0.08, 8), uniform(random, 0.2, 0.6))
	if random.Float64() < 0.1 {
		wavenumber = logUniform(random, 0.02, 0.7)
	}
	w := &shape.Waves{Terms: randomWaves(random, x, y, facing, wavenumber)}

	ny, nx := math.Sincos(facing)
	d, typical := w.At(x, y), 0.0
	for _, t := range w.Terms {
		typical = math.Hypot(typical, t.Amplitude*math.Pow(t.KY*nx-t.KX*ny, 2))
	}
	gain := bend / max(math.Abs(nx*nx*d.YY-2*nx*ny*d.XY+ny*ny*d.XX), typical/2)
	if random.IntN(2) == 0 {
		gain = -gain
	}
	for k := range w.Terms {
		w.Terms[k].Amplitude *= gain
	}
	w.SlopeX, w.SlopeY = nx-gain*d.X, ny-gain*d.Y
	w.Offset = -gain*d.F - w.SlopeX*x - w.SlopeY*y
	return w
}

// randomWaves returns 2 to 9 waves. Drawn out along the facing direction they
// make fingers; nearly in phase at (x, y) they make drops.
func randomWaves(random *rand.Rand, x, y, facing, wavenumber float64) []shape.Wave {
	stretch, phaseSpread := 1.0, math.Pi
	if random.Float64() < 0.55 {
		stretch = logUniform(random, 1, 16)
	}
	if random.Float64() < 0.45 {
		phaseSpread = logUniform(random, 0.05, 1.5)
	}
	sin, cos := math.Sincos(facing + logUniform(random, 0.01, 0.6)*random.NormFloat64())
	waves := make([]shape.Wave, 2+random.IntN(8))
	turn := uniform(random, 0, math.Pi)
	for k := range waves {
		size := wavenumber * uniform(random, 0.5, 1)
		across, along := math.Sincos(turn + math.Pi*(float64(k)+random.Float64())/float64(len(waves)))
		across, along = size*across, size*along/stretch
		kx, ky := along*cos-across*sin, along*sin+across*cos
		waves[k] = shape.Wave{Amplitude: uniform(random, 0.3, 1) / (size * size), KX: kx, KY: ky, Phase: uniform(random, -phaseSpread, phaseSpread) - kx*x - ky*y}
	}
	return waves
}

func logUniform(random *rand.Rand, lo, hi float64) float64 {
	return lo * math.Pow(hi/lo, random.Float64())
}

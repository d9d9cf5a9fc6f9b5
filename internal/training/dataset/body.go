package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/training/shape"
)

// randomBody returns a sum of plane waves whose contour passes through (x, y)
// with unit slope, facing the given angle, and bends there by a random amount.
func randomBody(random *rand.Rand, x, y, facing, steepShare float64) *shape.Waves {
	bend := logUniform(random, 1e-3, 0.25)
	if chance(random, steepShare) {
		bend = uniform(random, 0.1, 0.85)
	}
	wavenumber := min(bend*logUniform(random, 0.08, 8), uniform(random, 0.2, 0.6))
	if chance(random, 0.1) {
		wavenumber = logUniform(random, 0.02, 0.7)
	}
	ny, nx := math.Sincos(facing)
	w := &shape.Waves{Terms: randomWaves(random, wavenumber)}
	for k, t := range w.Terms {
		kx, ky := t.KX*nx-t.KY*ny, t.KX*ny+t.KY*nx
		w.Terms[k] = shape.Wave{Amplitude: t.Amplitude, KX: kx, KY: ky, Phase: t.Phase - kx*x - ky*y}
	}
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

// randomWaves returns 2 to 9 waves. Drawn out along x they make fingers, and
// nearly in phase at the origin they make drops. Like many jets and bubbles,
// some sums are their own mirror images.
func randomWaves(random *rand.Rand, wavenumber float64) []shape.Wave {
	stretch, phaseSpread := 1.0, math.Pi
	if chance(random, 0.75) {
		stretch = logUniform(random, 1.5, 40)
	}
	if chance(random, 0.5) {
		phaseSpread = logUniform(random, 0.05, 1.5)
	}
	wave := func(angle float64) shape.Wave {
		size := wavenumber * uniform(random, 0.5, 1)
		sin, cos := math.Sincos(angle)
		return shape.Wave{Amplitude: uniform(random, 0.3, 1) / (size * size), KX: size * cos / stretch, KY: size * sin, Phase: uniform(random, -phaseSpread, phaseSpread)}
	}
	var waves []shape.Wave
	if chance(random, 0.5) {
		for pairs := 1 + random.IntN(4); len(waves) < 2*pairs; {
			w := wave(math.Pi / 2 * (float64(len(waves)/2) + uniform(random, 0.4, 1)) / float64(pairs))
			waves = append(waves, w, shape.Wave{Amplitude: w.Amplitude, KX: w.KX, KY: -w.KY, Phase: w.Phase})
		}
		return waves
	}
	count, turn := 2+random.IntN(8), uniform(random, 0, math.Pi)
	sin, cos := math.Sincos(logUniform(random, 0.01, 0.6) * random.NormFloat64())
	for k := range count {
		w := wave(turn + math.Pi*(float64(k)+random.Float64())/float64(count))
		w.KX, w.KY = w.KX*cos-w.KY*sin, w.KX*sin+w.KY*cos
		waves = append(waves, w)
	}
	return waves
}

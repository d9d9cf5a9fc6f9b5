package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// ripple fits the windows again with ripples on most of them, and moves each
// exact value by what they do to the fit. The error to be learnt so stays that of
// the clean window, and the network learns to leave ripples to the fit.
func (s *sampler) ripple(frame *grid.Frame, windows []patch.Window, clean []patch.Foot, exact []float64) []patch.Foot {
	s.batch.Clear()
	kept := 0
	for lane, w := range windows {
		if chance(s.random, 0.7) {
			addRipples(s.random, frame, w, clean[lane])
		}
		if s.batch.Add(w).Added {
			exact[kept], kept = exact[lane]-clean[lane].HK, kept+1
		}
	}
	feet := s.solve()
	for lane, foot := range feet {
		exact[lane] += foot.HK
	}
	return feet
}

// addRipples adds up to three waves that run along the interface. They fan out
// with the normals, as in a distance function, or less, as after transport.
func addRipples(random *rand.Rand, frame *grid.Frame, w patch.Window, foot patch.Foot) {
	dims, middle, slope := frame.Dims(), len(w)/2, 0.0
	for a := range dims {
		if rise := (w[middle+w.Stride(a)] - w[middle-w.Stride(a)]) / (2 * frame.Spacing[a]); !math.IsNaN(rise) {
			slope = math.Hypot(slope, rise)
		}
	}
	size, noise := slope*logUniform(random, 1e-6, 2e-2), 0.0
	if chance(random, 0.3) {
		noise = size * logUniform(random, 0.03, 1)
	}
	for range 1 + random.IntN(3) {
		along := frameAround(foot.Normal, gaussianVector(random, dims))[1]
		wavenumber, phase, amplitude := 2*math.Pi/logUniform(random, 2, 8), uniform(random, 0, 2*math.Pi), size*uniform(random, 0.2, 1)
		fan, drift := foot.HK/float64(dims-1), 0.0
		if chance(random, 0.4) {
			fan, drift = fan*random.Float64(), 0.5*random.NormFloat64()
		}
		for k := range w {
			var p vector
			for a := range dims {
				p[a] = (float64(k/w.Stride(a)%patch.Side-patch.Reach) - foot.Offset[a]) * frame.Spacing[a]
			}
			t, d := dot(p, along), dot(p, foot.Normal)
			if fan != 0 {
				t = math.Atan2(fan*t, 1+fan*d) / fan
			}
			w[k] += amplitude*math.Cos(wavenumber*t+drift*d+phase) + noise*random.NormFloat64()
		}
	}
}

package shape

import (
	"math"

	"hkappa/internal/grid"
)

// Wave is Amplitude·cos(KX·x + KY·y + Phase).
type Wave struct{ Amplitude, KX, KY, Phase float64 }

// Waves is a sum of plane waves and the plane Offset + SlopeX·x + SlopeY·y.
type Waves struct {
	Terms                  []Wave
	Offset, SlopeX, SlopeY float64
}

// Derivatives are a function's value and derivatives at a point.
type Derivatives struct{ F, X, Y, XX, XY, YY float64 }

// At evaluates the sum.
func (w *Waves) At(x, y float64) Derivatives {
	d := Derivatives{F: w.Offset + w.SlopeX*x + w.SlopeY*y, X: w.SlopeX, Y: w.SlopeY}
	for _, t := range w.Terms {
		sin, cos := math.Sincos(t.KX*x + t.KY*y + t.Phase)
		sin, cos = t.Amplitude*sin, t.Amplitude*cos
		d = Derivatives{d.F + cos, d.X - t.KX*sin, d.Y - t.KY*sin, d.XX - t.KX*t.KX*cos, d.XY - t.KX*t.KY*cos, d.YY - t.KY*t.KY*cos}
	}
	return d
}

// Sample evaluates the sum at all of a frame's nodes.
func (w *Waves) Sample(frame grid.Frame) *grid.Field {
	values := make([]float64, frame.Shape[0]*frame.Shape[1])
	for k := range values {
		x, y := frame.Position(float64(k/frame.Shape[1]), float64(k%frame.Shape[1]))
		values[k] = w.Offset + w.SlopeX*x + w.SlopeY*y
	}
	sines, cosines := make([]float64, frame.Shape[1]), make([]float64, frame.Shape[1])
	for _, t := range w.Terms {
		for j := range sines {
			sines[j], cosines[j] = math.Sincos(t.KY*(frame.Origin[1]+float64(j)*frame.Spacing[1]) + t.Phase)
		}
		for i := range frame.Shape[0] {
			sin, cos := math.Sincos(t.KX * (frame.Origin[0] + float64(i)*frame.Spacing[0]))
			row := values[i*frame.Shape[1]:][:len(sines)]
			for j := range row {
				row[j] += t.Amplitude * (cos*cosines[j] - sin*sines[j])
			}
		}
	}
	return grid.Dense(frame, values)
}

// Stretched returns the sum with y scaled by a factor.
func (w *Waves) Stretched(factor float64) *Waves {
	out := &Waves{Offset: w.Offset, SlopeX: w.SlopeX, SlopeY: w.SlopeY / factor}
	for _, t := range w.Terms {
		out.Terms = append(out.Terms, Wave{t.Amplitude, t.KX, t.KY / factor, t.Phase})
	}
	return out
}

// descend follows the zero contour from a point near it to where the distance
// from (x, y) is least, by bounded Newton steps. It reports whether they converged.
func (w *Waves) descend(from point, x, y, tolerance float64) (foot Foot, converged bool) {
	const mostSteps, longestStep = 30, 0.5
	foot.X, foot.Y = from.x, from.y
	for range mostSteps {
		d := w.At(foot.X, foot.Y)
		slope := math.Sqrt(d.X*d.X + d.Y*d.Y)
		nx, ny := d.X/slope, d.Y/slope
		across := -d.F / slope
		foot.Curvature = (nx*nx*d.YY - 2*nx*ny*d.XY + ny*ny*d.XX) / slope
		foot.Distance = (x-foot.X)*nx + (y-foot.Y)*ny - across
		along := ((y-foot.Y)*nx - (x-foot.X)*ny) / max(1+foot.Curvature*foot.Distance, 0.05)
		if math.Abs(across)+math.Abs(along) < tolerance {
			return foot, true
		}
		across, along = min(max(across, -longestStep), longestStep), min(max(along, -longestStep), longestStep)
		foot.X, foot.Y = foot.X+across*nx-along*ny, foot.Y+across*ny+along*nx
	}
	return foot, false
}

package shape

import "math"

// Sine is the signed distance to y = A·sin(ωx), negative above the curve.
type Sine struct{ Amplitude, Frequency float64 }

func (s Sine) Level(x, y float64) float64        { return s.closest(x, y, distancePrecision).Distance }
func (s Sine) Closest(x, y float64) Foot         { return s.closest(x, y, footPrecision) }
func (s Sine) Lipschitz(_, _, _ float64) float64 { return 1 }

func (s Sine) jet(t float64) jet {
	sin, cos := math.Sincos(s.Frequency * t)
	return jet{t, s.Amplitude * sin, 1, s.Amplitude * s.Frequency * cos, 0, -s.Amplitude * s.Frequency * s.Frequency * sin}
}

// At returns the curve's point at x = t, and the length of its tangent there.
func (s Sine) At(t float64) (point Foot, speed float64) {
	j := s.jet(t)
	return j.foot(j.x, j.y), math.Sqrt(1 + j.dy*j.dy)
}

// closest works between the crest and the trough on either side of the point:
// they are mirror lines, and between them the distance has one minimum.
func (s Sine) closest(x, y, precision float64) Foot {
	half := math.Pi / s.Frequency
	flank := math.Round(x / half)
	middle := flank * half
	// Start between the curve's points level with and straight above (x, y),
	// as a straight flank would put the foot.
	height := min(max(y/s.Amplitude, -1), 1)
	level := math.Asin(height) / s.Frequency
	if int(flank)%2 != 0 {
		level = -level
	}
	slope := s.Amplitude * s.Frequency
	weight := slope * slope * (1 - height*height)
	start := (x + weight*(middle+level)) / (1 + weight)
	return nearestOnArc(s.jet, middle-half/2, middle+half/2, start, x, y, precision)
}

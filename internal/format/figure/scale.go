package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Scale turns values into colours. Maps that share one can be compared.
type Scale struct {
	label  string
	lo, hi float64
	warp   func(float64) float64 // rising; the bar is even in its result
	ticks  []plot.Tick
	// The warped values at the palette's ends.
	first, last float64
	palette     []color.Color
	diverging   bool // zero has the middle colour
}

const shades = 129 // odd, so that zero has one

// SignedScale covers values of either sign: blue below zero and red above, or
// one ramp if all have the same sign. Differences smaller than noise, which
// must be positive, do not show. If a few values dwarf the rest, the scale is
// logarithmic away from zero, so that both can be read.
func SignedScale(label string, values []float64, noise float64) *Scale {
	s := &Scale{label: label, warp: func(v float64) float64 { return v }}
	sizes := make([]float64, 0, len(values))
	for _, v := range values {
		sizes = append(sizes, math.Abs(v))
	}
	typical := noise
	if len(values) > 0 {
		slices.Sort(sizes)
		s.lo, s.hi, typical = slices.Min(values), slices.Max(values), max(sizes[len(sizes)/2], noise)
	}
	largest := max(-s.lo, s.hi)
	if lacking := max(2*noise, 0.02*largest) - (s.hi - s.lo); lacking > 0 {
		s.lo, s.hi = s.lo-lacking/2, s.hi+lacking/2
	}
	s.ticks = linearTicks(s.lo, s.hi)
	if largest > 10*typical {
		knee := math.Pow10(int(math.Floor(math.Log10(max(typical, 1e-4*largest)))))
		s.warp = func(v float64) float64 { return math.Asinh(v / knee) }
		s.ticks = signedLogTicks(s.lo, s.hi, knee)
	}
	s.first, s.last, s.palette = s.warp(s.lo), s.warp(s.hi), ramp()
	if s.lo < 0 && s.hi > 0 {
		// The shorter side is stretched, but not so far that its noise would stand out.
		s.first, s.last, s.palette = min(s.first, -s.last/2), max(s.last, -s.first/2), blueToRed()
		s.diverging = true
	}
	return s
}

func signedLogTicks(lo, hi, knee float64) []plot.Tick {
	ticks := []plot.Tick{{Value: 0, Label: "0"}}
	for _, tick := range logTicks(knee, max(-lo, hi)) {
		ticks = append(ticks, tick)
		if tick.Value = -tick.Value; tick.Label != "" {
			tick.Label = "−" + tick.Label
		}
		ticks = append(ticks, tick)
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < lo || t.Value > hi })
}

// ErrorScale is logarithmic. It reaches from the largest of the sizes down
// over all but the smallest twentieth, and over one to eight decades.
func ErrorScale(label string, sizes []float64) *Scale {
	lo, hi := 0.0, 1e-16
	if sorted := slices.Sorted(slices.Values(sizes)); len(sorted) > 0 {
		lo, hi = sorted[len(sorted)/20], max(hi, sorted[len(sorted)-1])
	}
	lo = min(max(lo, 1e-8*hi), hi/10)
	palette := ramp()
	slices.Reverse(palette) // the worst is darkest
	return &Scale{label, lo, hi, math.Log, logTicks(lo, hi), math.Log(lo), math.Log(hi), palette, false}
}

// ramp runs from dark to light.
func ramp() []color.Color {
	colours, _ := moreland.NewLuminance([]color.Color{ // fails only if they do not brighten
		rgb(0x2d1259), rgb(0x3a4f9a), rgb(0x21898f), rgb(0x5cbb6a), rgb(0xf0e250),
	})
	colours.SetMax(1)
	return colours.Palette(shades).Colors()
}

func blueToRed() []color.Color {
	colours := moreland.SmoothBlueRed()
	colours.SetMax(1)
	colours.SetConvergePoint(0.5)
	return colours.Palette(shades).Colors()
}

func rgb(hex uint32) color.Color {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// shade returns a value's index in the palette.
func (s *Scale) shade(value float64) int { return s.shadeOfWarped(s.warp(min(max(value, s.lo), s.hi))) }

func (s *Scale) shadeOfWarped(warped float64) int {
	share := (warped - s.first) / (s.last - s.first)
	if s.diverging {
		share = 0.5 + max(warped, 0)/s.last/2 - min(warped, 0)/s.first/2
	}
	return int(math.Round(share * (shades - 1)))
}

const (
	barGap, barWidth vg.Length = 8, 9
	labelHeight      vg.Length = 14
)

// width is the room that the bar needs beside a map.
func (s *Scale) width() (widest vg.Length) {
	for _, tick := range s.ticks {
		widest = max(widest, lettering(8.5, 0, 0).Width(tick.Label))
	}
	return barGap + barWidth + 5 + widest + labelHeight
}

// drawBar fills the canvas's height. A pointed end shows that values lie beyond it.
func (s *Scale) drawBar(c draw.Canvas, below, above bool) {
	left, right := c.Min.X+barGap, c.Min.X+barGap+barWidth
	bottom, top := s.warp(s.lo), s.warp(s.hi)
	end := func(y, tip vg.Length, value float64) vg.Length {
		c.FillPolygon(s.palette[s.shade(value)], []vg.Point{{X: left, Y: y}, {X: right, Y: y}, {X: (left + right) / 2, Y: tip}})
		return y
	}
	if below {
		c.Min.Y = end(c.Min.Y+barWidth, c.Min.Y, s.lo)
	}
	if above {
		c.Max.Y = end(c.Max.Y-barWidth, c.Max.Y, s.hi)
	}
	// Each band runs to the bottom and the next covers it, which leaves no seams.
	for k := shades - 1; k >= 0; k-- {
		band := vg.Rectangle{Min: vg.Point{X: left, Y: c.Min.Y}, Max: vg.Point{X: right, Y: c.Y(float64(k+1) / shades)}}
		c.SetColor(s.palette[s.shadeOfWarped(bottom+(top-bottom)*(float64(k)+0.5)/shades)])
		c.Fill(band.Path())
	}
	for _, tick := range s.ticks {
		y, length := c.Y((s.warp(tick.Value)-bottom)/(top-bottom)), vg.Length(1.5)
		if !tick.IsMinor() {
			length = 3
			c.FillText(lettering(8.5, draw.XLeft, draw.YCenter), vg.Point{X: right + 5, Y: y + 1}, tick.Label)
		}
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.5}, right, y, right+length, y)
	}
	upright := lettering(10, draw.XCenter, draw.YBottom)
	upright.Rotation = math.Pi / 2
	c.FillText(upright, vg.Point{X: c.Max.X, Y: c.Center().Y}, s.label)
}

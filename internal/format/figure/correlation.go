package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Correlation sets estimates of hκ against exact values, with the diagonal
// and the regression line.
type Correlation struct {
	Title               string
	Quantity            string // hκ if empty
	Exact, Estimate     []float64
	Slope, Intercept, R float64
	Colour              color.Color
}

func (r Correlation) draw(c draw.Canvas) {
	c = drawTitle(c, r.Title, 10)
	quantity := cmp.Or(r.Quantity, "hκ")
	p := newPlot("exact "+quantity, "estimated "+quantity)
	w := Around(r.Exact, r.Estimate)
	lo, hi := min(w.Left, w.Bottom), max(w.Right, w.Top)
	pad := max(0.05*(hi-lo), 1e-9*math.Abs(hi), 1e-12)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = lo-pad, hi+pad, lo-pad, hi+pad
	p.Add(gridLines(), painter(r.drawData))
	p.Draw(draw.Crop(c, 0, -max(0, p.DataCanvas(c).Size().X-p.DataCanvas(c).Size().Y), 0, 0))
}

func (r Correlation) drawData(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	const radius = 1.3
	var points []vg.Point
	taken := map[cell]bool{}
	for k, exact := range r.Exact {
		at := vg.Point{X: toX(exact), Y: toY(r.Estimate[k])}
		if square := cellOf(at, radius/2); !taken[square] {
			taken[square], points = true, append(points, at)
		}
	}
	line := func(style draw.LineStyle, slope, intercept float64) {
		ends := []vg.Point{{X: c.Min.X, Y: toY(slope*p.X.Min + intercept)}, {X: c.Max.X, Y: toY(slope*p.X.Max + intercept)}}
		c.StrokeLines(style, c.ClipLinesXY(ends)...)
	}
	line(draw.LineStyle{Color: muted, Width: 0.6, Dashes: []vg.Length{3, 2}}, 1, 0)
	fill(c, r.Colour, speck, radius, points...)
	if math.IsNaN(r.Slope + r.Intercept) {
		return
	}
	line(draw.LineStyle{Color: ink, Width: 0.5}, r.Slope, r.Intercept)
	sign := "+"
	if r.Intercept < 0 {
		sign = "−"
	}
	note := fmt.Sprintf("y = %.5f x %s %.1e\nρ = %.7f", r.Slope, sign, math.Abs(r.Intercept), r.R)
	c.FillText(lettering(8.5, draw.XLeft, draw.YTop), vg.Point{X: c.Min.X + 6, Y: c.Max.Y - 2}, withMinus(note))
}

// Package figure draws interfaces, correlation plots and charts, as PNG, SVG or PDF.
package figure

import (
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Figure is a grid of panels, filled row by row.
type Figure struct {
	Title         string // may be empty
	Columns       int
	Width, Height vg.Length // of one panel, in points
	Panels        []Panel
}

// A Panel is a Map, a Surface, a Profile, a Correlation or a Chart.
type Panel interface{ draw(draw.Canvas) }

const (
	margin      vg.Length = 8  // around each panel
	titleHeight vg.Length = 18 // of a figure's title, and of a panel's
)

var (
	ink   = color.Gray{Y: 0x22}
	faint = color.Gray{Y: 0xe6}
	muted = color.Gray{Y: 0x88}
)

func (f Figure) rows() int { return (len(f.Panels) + f.Columns - 1) / f.Columns }

func (f Figure) size() (width, height vg.Length) {
	width, height = f.Width*vg.Length(f.Columns), f.Height*vg.Length(f.rows())
	if f.Title != "" {
		height += margin + titleHeight
	}
	return width, height
}

func (f Figure) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	if f.Title != "" {
		c = drawTitle(draw.Crop(c, margin, -margin, 0, -margin), f.Title, 12)
	}
	for k, panel := range f.Panels {
		corner := vg.Point{X: f.Width * vg.Length(k%f.Columns), Y: c.Max.Y - f.Height*vg.Length(k/f.Columns+1)}
		tile := draw.Canvas{Canvas: c.Canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: f.Width, Y: f.Height})}}
		panel.draw(draw.Crop(tile, margin, -margin, margin, -margin))
	}
}

// Spread picks at most limit items at even steps, the first and the last among them.
func Spread[T any](items []T, limit int) []T {
	if len(items) <= limit {
		return items
	}
	picked := make([]T, limit)
	for k := range picked {
		picked[k] = items[k*(len(items)-1)/(limit-1)]
	}
	return picked
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// lettering reads no markup in its text.
func lettering(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: ink, Font: sans(size), XAlign: x, YAlign: y, Handler: text.Plain{Fonts: font.DefaultCache}}
}

// drawTitle returns the canvas below the title.
func drawTitle(c draw.Canvas, title string, size vg.Length) draw.Canvas {
	style := lettering(size, draw.XCenter, draw.YTop)
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, oneLine(title, style, c.Size().X))
	return draw.Crop(c, 0, 0, 0, -titleHeight)
}

// oneLine makes any text, such as a file's name, printable, and drops its
// middle if it is too wide.
func oneLine(line string, style text.Style, width vg.Length) string {
	line = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r == unicode.ReplacementChar {
			return '?'
		}
		return r
	}, line)
	runes := []rune(line)
	for keep := min(len(runes), int(width)); keep > 0 && style.Width(line) > width; keep-- {
		line = string(runes[:keep/3]) + "…" + string(runes[len(runes)-(keep-keep/3):])
	}
	return line
}

// newPlot returns axes in the house style, over linear ranges.
func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color, axis.Label.Padding = sans(10), ink, 3
		axis.Tick.Label.Font, axis.Tick.Label.Color = sans(8.5), ink
		axis.Tick.Length, axis.Tick.Marker = 4, plot.TickerFunc(linearTicks)
		axis.Padding = 0
	}
	return p
}

// painter lets a function draw in a plot's data area.
type painter func(draw.Canvas, *plot.Plot)

func (paint painter) Plot(c draw.Canvas, p *plot.Plot) { paint(c, p) }

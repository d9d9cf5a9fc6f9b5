package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Map is an interface's points, coloured by a value, on axes of equal scale.
// All its numbers must be finite.
type Map struct {
	Title        string
	X, Y, Values []float64
	Flagged      []bool // drawn as black-edged diamonds; may be nil
	Scale        *Scale
	Window       Window  // what the axes show at least
	Spacing      float64 // the grid's, which sets the size of the dots
}

// A Window is a rectangle in the plane.
type Window struct{ Left, Right, Bottom, Top float64 }

// Around returns the smallest window that holds the points, which must be some.
func Around(x, y []float64) Window {
	return Window{slices.Min(x), slices.Max(x), slices.Min(y), slices.Max(y)}
}

// Size returns the window's longer side.
func (w Window) Size() float64 { return max(w.Right-w.Left, w.Top-w.Bottom) }

func (m Map) draw(c draw.Canvas) {
	c = drawTitle(c, m.Title, 10)
	p := newPlot("x", "y")
	area := m.fit(p, draw.Crop(c, 0, -m.Scale.width(), 0, 0))
	p.Add(painter(m.drawPoints))
	p.Draw(area)

	data := p.DataCanvas(area)
	if at, any := drawFlaggedKey(c, m.Flagged, "flagged"); any {
		fill(c, color.Black, diamond, 4.5, at)
		fill(c, color.White, diamond, 2.7, at)
	}
	c.Min, c.Max.Y = vg.Point{X: c.Max.X - m.Scale.width(), Y: data.Min.Y}, data.Max.Y
	m.Scale.drawBar(c, slices.Min(m.Values) < m.Scale.lo, slices.Max(m.Values) > m.Scale.hi)
}

// drawFlaggedKey counts the flagged points in a corner, if there are any. It returns the place for a marker.
func drawFlaggedKey(c draw.Canvas, flagged []bool, words string) (marker vg.Point, any bool) {
	count := 0
	for _, is := range flagged {
		if is {
			count++
		}
	}
	if count == 0 {
		return marker, false
	}
	style, key := lettering(8.5, draw.XRight, draw.YCenter), fmt.Sprintf("%d %s", count, words)
	c.FillText(style, vg.Point{X: c.Max.X, Y: c.Min.Y + 6}, key)
	return vg.Point{X: c.Max.X - style.Width(key) - 7, Y: c.Min.Y + 5}, true
}

// fit sets the axes' ranges, and returns the part of the canvas on which a
// unit is as long on one axis as on the other.
func (m Map) fit(p *plot.Plot, c draw.Canvas) draw.Canvas {
	w := m.Window
	x, y := (w.Left+w.Right)/2, (w.Bottom+w.Top)/2
	pad := max(0.1*w.Size(), 2*m.Spacing, 1e-12*max(math.Abs(x), math.Abs(y)))
	width, height := w.Right-w.Left+pad, w.Top-w.Bottom+pad
	show := func(width, height float64) {
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x-width/2, x+width/2, y-height/2, y+height/2
	}
	show(width, height)
	for range 2 { // new ranges have new labels, which need other room
		room := p.DataCanvas(c).Size()
		shape := float64(room.X / room.Y)
		show(max(width, height*shape), max(height, width/shape))
	}
	room, shape := p.DataCanvas(c).Size(), vg.Length((p.X.Max-p.X.Min)/(p.Y.Max-p.Y.Min))
	return draw.Crop(c, 0, min(0, room.Y*shape-room.X), 0, min(0, room.X/shape-room.Y))
}

// dotRadius makes neighbouring dots touch and the line bold, unless the
// interface is so long that a bold line would cover the area.
func dotRadius(area vg.Point, spacing vg.Length, points int) vg.Length {
	roomy := area.X * area.Y / (8 * spacing * vg.Length(points))
	return min(max(0.75*spacing, min(area.X/130, roomy), 0.6), 4)
}

func (m Map) drawPoints(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	radius := dotRadius(c.Size(), toX(p.X.Min+m.Spacing)-c.Min.X, len(m.Values))
	// Where points crowd, the largest value stands for all, and lies on top.
	type spot struct {
		cell
		flagged bool
	}
	largest := map[spot]int{}
	position := func(k int) vg.Point { return vg.Point{X: toX(m.X[k]), Y: toY(m.Y[k])} }
	for k, value := range m.Values {
		s := spot{cellOf(position(k), radius/2), m.Flagged != nil && m.Flagged[k]}
		if other, taken := largest[s]; !taken || math.Abs(value) > math.Abs(m.Values[other]) {
			largest[s] = k
		}
	}
	shown := slices.SortedFunc(maps.Values(largest), func(a, b int) int {
		return cmp.Or(cmp.Compare(math.Abs(m.Values[a]), math.Abs(m.Values[b])), cmp.Compare(a, b))
	})
	layer := func(flagged bool, shape marker, edge color.Color, inner, outer vg.Length) {
		var all []vg.Point
		var order []int
		byShade := map[int][]vg.Point{}
		for _, k := range shown {
			if flagged == (m.Flagged != nil && m.Flagged[k]) {
				shade := m.Scale.shade(m.Values[k])
				if byShade[shade] == nil {
					order = append(order, shade)
				}
				all, byShade[shade] = append(all, position(k)), append(byShade[shade], position(k))
			}
		}
		fill(c, edge, shape, outer, all...)
		for _, shade := range order {
			fill(c, m.Scale.palette[shade], shape, inner, byShade[shade]...)
		}
	}
	layer(false, disc, muted, radius, 1.13*radius) // the edge keeps pale colours visible
	layer(true, diamond, color.Black, 1.3*radius, 1.5*radius+1)
}

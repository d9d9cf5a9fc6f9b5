package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A marker is a regular polygon, by its number of corners.
type marker int

const (
	diamond marker = 4
	speck   marker = 6
	disc    marker = 12
)

// fill draws markers of one colour as one path, which keeps vector files small.
func fill(c draw.Canvas, colour color.Color, corners marker, radius vg.Length, centres ...vg.Point) {
	if len(centres) == 0 {
		return
	}
	offsets := make([]vg.Point, corners)
	for k := range offsets {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
		offsets[k] = vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)}
	}
	var path vg.Path
	for _, centre := range centres {
		path.Move(centre.Add(offsets[0]))
		for _, offset := range offsets[1:] {
			path.Line(centre.Add(offset))
		}
		path.Close()
	}
	c.SetColor(colour)
	c.Fill(path)
}

// A cell is a square of the canvas so small that one marker covers all others in it.
type cell struct{ x, y int32 }

func cellOf(p vg.Point, side vg.Length) cell { return cell{int32(p.X / side), int32(p.Y / side)} }

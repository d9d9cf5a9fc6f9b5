package figure

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Surface is a mesh of triangles, coloured by a value and seen from afar, with
// z upwards. All its numbers must be finite.
type Surface struct {
	Title           string
	Points, Normals []r3.Vec
	Triangles       []int32 // three points each
	Values          []float64
	Flagged         []bool // hatched
	Scale           *Scale
	Box             r3.Box // what the picture shows at least
	FromBehind      bool   // and from below
}

// A camera's axes point right, up, and at the viewer.
type camera struct{ right, up, toward r3.Vec }

func (s Surface) camera() (c camera) {
	if c.toward = r3.Unit(r3.Vec{X: 0.55, Y: -0.8, Z: 0.55}); s.FromBehind {
		c.toward = r3.Scale(-1, c.toward)
	}
	c.right = r3.Unit(r3.Cross(r3.Vec{Z: 1}, c.toward))
	c.up = r3.Cross(c.toward, c.right)
	return c
}

func (c camera) see(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(v, c.right), Y: r3.Dot(v, c.up), Z: r3.Dot(v, c.toward)}
}

func (s Surface) draw(c draw.Canvas) {
	const pixelsPerPoint = 2 * PixelsPerPoint // so that outlines come out smooth
	c = drawTitle(c, s.Title, 10)
	area := draw.Crop(c, 0, -s.Scale.width(), 0, 0)
	c.DrawImage(area.Rectangle, s.render(int(area.Size().X*pixelsPerPoint), int(area.Size().Y*pixelsPerPoint)))
	s.drawAxes(area)
	drawFlaggedKey(c, s.Flagged, "flagged, hatched")
	c.Min = vg.Point{X: area.Max.X, Y: c.Min.Y + 24}
	s.Scale.drawBar(c, slices.Min(s.Values) < s.Scale.lo, slices.Max(s.Values) > s.Scale.hi)
}

func (s Surface) drawAxes(c draw.Canvas) {
	const length = 18
	origin := c.Min.Add(vg.Point{X: length + 6, Y: length + 2})
	for k, axis := range [3]r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		seen := s.camera().see(axis)
		step := vg.Point{X: vg.Length(seen.X), Y: vg.Length(seen.Y)}
		tip := origin.Add(step.Scale(length))
		c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.7}, origin.X, origin.Y, tip.X, tip.Y)
		c.FillText(lettering(8.5, draw.XCenter, draw.YCenter), tip.Add(step.Scale(5/vg.Length(math.Hypot(seen.X, seen.Y)))), "xyz"[k:k+1])
	}
}

// render keeps, for each pixel, the triangle that is nearest to the viewer.
func (s Surface) render(width, height int) image.Image {
	eye, centre := s.camera(), s.Box.Center()
	// The box's corners are seldom filled, so the picture shows its inner ball, or more if the points need it.
	half := r3.Scale(0.5, s.Box.Size())
	across, upward := max(half.X, half.Y, half.Z, 1e-300), max(half.Z, 1e-300)
	places := make([]r3.Vec, len(s.Points))
	for k, p := range s.Points {
		places[k] = eye.see(r3.Sub(p, centre))
		across, upward = max(across, math.Abs(places[k].X)), max(upward, math.Abs(places[k].Y))
	}
	zoom := 0.47 * min(float64(width)/across, float64(height)/upward)
	for k, p := range places {
		places[k] = r3.Vec{X: float64(width)/2 + zoom*p.X, Y: float64(height)/2 - zoom*p.Y, Z: p.Z}
	}
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for k := range picture.Pix {
		picture.Pix[k] = 0xff
	}
	depths := slices.Repeat([]float64{math.Inf(-1)}, width*height)
	for corners := range slices.Chunk(s.Triangles, 3) {
		a, b, c := places[corners[0]], places[corners[1]], places[corners[2]]
		area := (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X)
		for y := max(int(math.Ceil(min(a.Y, b.Y, c.Y))), 0); y <= min(int(max(a.Y, b.Y, c.Y)), height-1); y++ {
			for x := max(int(math.Ceil(min(a.X, b.X, c.X))), 0); x <= min(int(max(a.X, b.X, c.X)), width-1); x++ {
				dx, dy := float64(x)-a.X, float64(y)-a.Y
				u, v := (dx*(c.Y-a.Y)-dy*(c.X-a.X))/area, (dy*(b.X-a.X)-dx*(b.Y-a.Y))/area
				if depth := a.Z + u*(b.Z-a.Z) + v*(c.Z-a.Z); min(u, v, 1-u-v) > -1e-9 && depth > depths[y*width+x] {
					depths[y*width+x] = depth
					picture.SetNRGBA(x, y, s.colour(eye, corners, [3]float64{1 - u - v, u, v}, (x+y)%12 < 3))
				}
			}
		}
	}
	return picture
}

// colour lights the surface only gently, so that the colour bar still applies.
func (s Surface) colour(eye camera, corners []int32, shares [3]float64, onHatching bool) color.NRGBA {
	var value, flagged float64
	var normal r3.Vec
	for k, point := range corners {
		value, normal = value+shares[k]*s.Values[point], r3.Add(normal, r3.Scale(shares[k], s.Normals[point]))
		if s.Flagged[point] {
			flagged += shares[k]
		}
	}
	light := 0.55 + 0.45*min(math.Abs(r3.Dot(eye.see(normal), r3.Vec{X: -0.3, Y: 0.36, Z: 0.883})), 1)
	if onHatching && flagged > 0.5 {
		light = 0.1
	}
	r, g, b, _ := s.Scale.palette[s.Scale.shade(value)].RGBA()
	lit := func(channel uint32) uint8 { return uint8(light * float64(channel>>8)) }
	return color.NRGBA{lit(r), lit(g), lit(b), 0xff}
}

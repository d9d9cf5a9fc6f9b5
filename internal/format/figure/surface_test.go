package figure

import (
	"io"
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

// sheets are two triangles, one above the other, with the values −1 and 1.
func sheets() Surface {
	s := Surface{Triangles: []int32{0, 1, 2, 3, 4, 5}, Scale: SignedScale("κ", []float64{-1, 1}, 0.1), Box: r3.NewBox(-9, -9, -1, 9, 9, 1)}
	for _, z := range []float64{-1, 1} {
		for _, corner := range [][2]float64{{-9, -9}, {9, -9}, {0, 9}} {
			s.Points, s.Normals = append(s.Points, r3.Vec{X: corner[0], Y: corner[1], Z: z}), append(s.Normals, r3.Vec{Z: z})
			s.Values, s.Flagged = append(s.Values, z), append(s.Flagged, false)
		}
	}
	return s
}

func TestSurfaceShowsItsNearerSide(t *testing.T) {
	for _, behind := range []bool{false, true} {
		s := sheets()
		s.FromBehind = behind
		picture := s.render(100, 100)
		if red, _, blue, _ := picture.At(50, 50).RGBA(); (blue > red) != behind {
			t.Errorf("from behind: %v; the middle is %v", behind, picture.At(50, 50))
		}
		if red, green, blue, _ := picture.At(0, 0).RGBA(); min(red, green, blue) != 0xffff {
			t.Errorf("the corner is %v", picture.At(0, 0))
		}
	}
}

func TestProfileShowsTheBarsOfTrustedValues(t *testing.T) {
	p := Profile{Curves: []Curve{{[]float64{0, 1, 2}, []float64{1, 2, 900}, []float64{0.5, math.NaN(), 1}, []bool{false, false, true}}}}
	if lo, hi := p.limits(); !(0 < lo && lo < 0.5 && 2 < hi && hi < 3) {
		t.Errorf("the axis runs from %g to %g", lo, hi)
	}
	point := Profile{Curves: []Curve{{[]float64{0}, []float64{0}, []float64{0}, []bool{true}}}, Least: 0.1}
	for _, format := range []Format{PNG, SVG, PDF} {
		if err := (Figure{Columns: 3, Width: 200, Height: 200, Panels: []Panel{p, point, sheets()}}).Encode(io.Discard, format); err != nil {
			t.Errorf("%s: %v", format, err)
		}
	}
}

package pointlist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// ring lists a band around a circle of the given radius in cells, centred in
// the frame. The value of node (i, j) is 10⁶ i + j.
func ring(frame grid.Frame, radius float64, round func(float64) float64) (b Batch) {
	for i := range frame.Shape[0] {
		across := math.Abs(float64(i - frame.Shape[0]/2))
		inner := math.Sqrt(max(0, (radius-2)*(radius-2)-across*across))
		for along := int(inner); math.Hypot(across, float64(along)) < radius+2; along++ {
			for _, j := range []int{frame.Shape[1]/2 - along - 1, frame.Shape[1]/2 + along} {
				x, y := frame.Position(float64(i), float64(j))
				b.At[0], b.At[1], b.Phi = append(b.At[0], round(x)), append(b.At[1], round(y)), append(b.Phi, float64(1e6*i+j))
			}
		}
	}
	return b
}

func fieldOf(a *stored.Array, err error) (*grid.Field, []string, error) {
	if err != nil {
		return nil, nil, err
	}
	f := &grid.Field{Nodes: a.Nodes}
	for k, axis := range a.Axes {
		f.Shape[k], f.Origin[k], f.Spacing[k] = axis.N, axis.Origin, axis.Spacing
	}
	f.Values, err = a.Values()
	return f, a.Notes, err
}

func assemble(batches []Batch, recorded *grid.Frame) (*grid.Field, []string, error) {
	return fieldOf(Assemble(batches, "xy", recorded))
}

func exact(v float64) float64  { return v }
func single(v float64) float64 { return float64(float32(v)) }

func printed(format string) func(float64) float64 {
	return func(v float64) float64 {
		v, _ = strconv.ParseFloat(fmt.Sprintf(format, v), 64)
		return v
	}
}

func square(n int, origin, h float64) grid.Frame {
	return grid.Frame{Shape: grid.Index{n, n}, Origin: grid.Vector{origin, origin}, Spacing: grid.Vector{h, h}}
}

func TestBandGivesOneSpacingWithOrWithoutItsFrame(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		frame     grid.Frame
		round     func(float64) float64
		tolerance float64
	}{
		"dyadic":        {square(257, -1, 1./128), exact, 0},
		"decimal":       {square(101, -0.3, 0.01), exact, 0},
		"reciprocal":    {square(128, 0, 1./127), exact, 0},
		"irrational":    {square(200, -math.E, math.Pi/100), exact, 1e-14},
		"far away":      {square(100, 5e6, 0.1), exact, 0},
		"tiny":          {square(100, 0, 1e-9), single, 0},
		"huge, float32": {square(100000, 0, 1e-5), single, 0},
		"six digits":    {square(1000, -1, 1./384), printed("%.6g"), 0},
		"three places":  {square(129, 0, 1./128), printed("%.3f"), 0},
		"jitter":        {square(100, -1, 0.02), func(v float64) float64 { return v + 1e-13*random.NormFloat64() }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			b := ring(c.frame, 0.4*float64(c.frame.Shape[0]), c.round)
			for _, recorded := range []*grid.Frame{&c.frame, nil} {
				f, _, err := assemble([]Batch{b}, recorded)
				if err != nil {
					t.Fatal(err)
				}
				if recorded != nil && f.Frame != c.frame || math.Abs(f.Spacing[0]/c.frame.Spacing[0]-1)+math.Abs(f.Spacing[1]/c.frame.Spacing[1]-1) > c.tolerance || len(f.Values) != len(b.Phi) {
					t.Fatalf("%d of %d values, on %+v", len(f.Values), len(b.Phi), f.Frame)
				}
				for rank, n := range f.Nodes.All() {
					x, y := f.Position(float64(n.Row), float64(n.Col))
					wantX, wantY := c.frame.Position(math.Floor(f.Values[rank]/1e6), math.Mod(f.Values[rank], 1e6))
					if math.Hypot(x-wantX, y-wantY) > 1e-3*f.Spacing[0] {
						t.Fatalf("(%g, %g) holds the value of (%g, %g)", x, y, wantX, wantY)
					}
				}
			}
		})
	}
}

func TestStaleFrameIsDropped(t *testing.T) {
	recorded := square(400, 0, 0.25)
	for name, actual := range map[string]grid.Frame{
		"every second node": square(100, 0, 0.5),
		"refined":           square(100, 0, 0.125),
		"scaled a little":   square(100, 0, 0.25001),
		"shifted a little":  square(100, 0.03125, 0.25),
		"shifted outside":   square(100, -20, 0.25),
	} {
		f, notes, err := assemble([]Batch{ring(actual, 40, exact)}, &recorded)
		if err != nil || f.Spacing[0] != actual.Spacing[0] || f.Origin[0] != actual.Origin[0]+9*actual.Spacing[0] || len(notes) != 1 {
			t.Errorf("%s: got %+v, %q, %v", name, f.Frame, notes, err)
		}
	}
}

// twoRows has the given x at y = 0 and y = 1.
func twoRows(xs ...float64) (batches []Batch) {
	for _, x := range xs {
		batches = append(batches, Batch{At: [3][]float64{{x, x}, {0, 1}}, Phi: []float64{x, x}})
	}
	return batches
}

func TestSeparateDrops(t *testing.T) {
	f, notes, err := assemble(twoRows(0.1, 0.2, 0.3, 9000.1, 9000.2, 9000.3), nil)
	if err != nil || f.Spacing[0] != 0.1 || f.Shape[0] != 90003 || f.At(90001, 1) != 9000.2 || !strings.Contains(notes[0], "absent") {
		t.Errorf("got %+v, %q, %v", f, notes, err)
	}
}

func TestUnevenSpacingIsRefused(t *testing.T) {
	var stretched, chebyshev []float64
	for k := range 50 {
		stretched, chebyshev = append(stretched, math.Pow(1.002, float64(k))), append(chebyshev, math.Cos(math.Pi*float64(k)/49))
	}
	for _, xs := range [][]float64{
		stretched, chebyshev, {0, 1, 2, 3, 4, 6, 8}, {0, 0.5, 1, 2, 3, 4, 5}, {0, 0.1, 0.25, 0.45, 0.7}, {0, 0.1, 0.2, 0.35, 0.45, 0.55}, {0, 1, 3, 7, 15},
	} {
		if f, _, err := assemble(twoRows(xs...), nil); err == nil {
			t.Errorf("%.4g became %+v", xs, f.Frame)
		} else if !strings.Contains(err.Error(), "uneven spacing along x") {
			t.Errorf("%.4g: %v", xs, err)
		}
	}
}

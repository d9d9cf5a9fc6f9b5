package grid

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestEveryWayOfReadingAgrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frame := drawFrame(t)
		f := &Field{Frame: frame, Nodes: drawNodes(t, &frame)}
		for _, n := range f.Nodes.All() {
			f.Values = append(f.Values, float64(100*n.Row+n.Col))
		}
		// The array runs backwards along x, in Fortran order.
		whole := f.On(frame.Whole())
		a := &Array{Frame: frame, Float32: make([]float32, len(whole.Values)), Base: frame.Shape[0] - 1}
		a.Strides = Index{-1, frame.Shape[0], frame.Shape[0] * frame.Shape[1]}
		for row, span := range whole.Nodes.Spans() {
			a.WriteLine(frame.Index(Node{Row: row}), whole.Run(span))
		}
		var at Index
		for axis := range frame.Dims() {
			at[axis] = rapid.IntRange(-9, 9).Draw(t, "index")
		}
		line := make([]float64, rapid.IntRange(0, 20).Draw(t, "length"))
		for _, source := range []Source{f, a, a.Field()} {
			source.ReadLine(line, at)
			for k, next := 0, at; k < len(line); k, next[frame.Dims()-1] = k+1, next[frame.Dims()-1]+1 {
				want := math.NaN()
				if n, ok := frame.Fold(next); ok && f.Nodes.Rank(n.Row, n.Col) >= 0 {
					want = float64(100*n.Row + n.Col)
				}
				if fmt.Sprint(line[k], f.Value(next)) != fmt.Sprint(want, want) {
					t.Fatalf("%T gives %g at %v, and Value %g, not %g", source, line[k], next, f.Value(next), want)
				}
			}
		}
	})
}

func TestBoundariesContinueAnAxis(t *testing.T) {
	for _, c := range []struct {
		ends  [2]Boundary
		ghost int
		want  []int // for −4 … 7, of four nodes
	}{
		{[2]Boundary{Periodic, Periodic}, 0, []int{0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3}},
		{[2]Boundary{Periodic, Periodic}, 1, []int{2, 3, 1, 2, 0, 1, 2, 3, 1, 2, 3, 1}},
		{[2]Boundary{Mirror, Open}, 0, []int{3, 2, 1, 0, 0, 1, 2, 3, -1, -1, -1, -1}},
		{[2]Boundary{MirrorNode, Mirror}, 0, []int{3, 3, 2, 1, 0, 1, 2, 3, 3, 2, 1, 0}},
	} {
		f := Frame{Shape: Index{4, 1}, Ends: [3][2]Boundary{c.ends}, Ghost: [3][2]int{{c.ghost}}}
		for k, want := range c.want {
			if got := f.FoldAxis(0, k-4); got != want {
				t.Errorf("%v with %d ghosts: index %d is %d, not %d", c.ends, c.ghost, k-4, got, want)
			}
		}
	}
}

func TestRangeIgnoresNaN(t *testing.T) {
	f := Dense(Frame{Shape: Index{2, 2}}, []float64{math.NaN(), 2, -3, math.NaN()})
	if lo, hi := f.Map(func(v float64) float64 { return -v }).Range(); lo != -2 || hi != 3 {
		t.Errorf("got %g to %g", lo, hi)
	}
	if lo, hi := f.On(Box(0, 1, 0, 1)).Range(); lo <= hi {
		t.Errorf("got %g to %g of no data", lo, hi)
	}
}

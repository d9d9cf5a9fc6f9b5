package grid

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestEveryWayOfReadingAFieldAgrees(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frame := drawFrame(t)
		s, other := drawSet(t).within(frame), drawSet(t).region()
		want := func(i, j int) float64 {
			if i, j = frame.Wrap(i, j); !s[Node{i, j}] {
				return math.NaN()
			}
			return float64(100*i + j)
		}
		check := func(how string, got float64, i, j int) {
			if math.Float64bits(got) != math.Float64bits(want(i, j)) {
				t.Fatalf("%s gives %g at %d, %d, not %g", how, got, i, j, want(i, j))
			}
		}
		f := &Field{frame, s.region(), make([]float64, len(s))}
		for k, n := range f.Nodes.All() {
			f.Values[k] = want(n.I, n.J)
		}
		row, first := make([]float64, rapid.IntRange(0, 3*extent).Draw(t, "length")), rapid.IntRange(-2*extent, extent).Draw(t, "first")
		for i := -2 * extent; i <= 2*extent; i++ {
			f.ReadRow(row, i, first)
			for k, v := range row {
				check("ReadRow", v, i, first+k)
				check("At", f.At(i, first+k), i, first+k)
			}
		}
		moved := f.On(other)
		for k, n := range other.All() {
			check("On", moved.Values[k], n.I, n.J)
		}
	})
}

func TestWrap(t *testing.T) {
	if i, j := (Frame{NX: 5, NY: 3, PeriodicX: true}).Wrap(-11, -1); i != 4 || j != -1 {
		t.Errorf("got %d, %d", i, j)
	}
	if i, j := (Frame{NX: 5, NY: 3, PeriodicY: true}).Wrap(5, 3); i != 5 || j != 0 {
		t.Errorf("got %d, %d", i, j)
	}
}

func TestRangeIgnoresNaN(t *testing.T) {
	f := Dense(Frame{NX: 2, NY: 2}, []float64{math.NaN(), 2, -3, math.NaN()})
	if lo, hi := f.Map(func(v float64) float64 { return -v }).Range(); lo != -2 || hi != 3 {
		t.Errorf("got %g to %g", lo, hi)
	}
	if lo, hi := f.On(Box(0, 1, 0, 1)).Range(); lo <= hi {
		t.Errorf("got %g to %g of no data", lo, hi)
	}
}

package grid

import (
	"flag"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	m.Run()
}

// set is the plain twin of a Region.
type set map[Node]bool

// The drawn nodes lie within extent of the origin, and all results within twice that.
const extent = 9

func drawSet(t *rapid.T) set {
	s := set{}
	for range rapid.IntRange(0, 14).Draw(t, "runs") {
		i, lo := rapid.IntRange(-extent, extent).Draw(t, "i"), rapid.IntRange(-extent, extent).Draw(t, "lo")
		for j := range rapid.IntRange(1, extent+1-lo).Draw(t, "length") {
			s[Node{i, lo + j}] = true
		}
	}
	return s
}

func (s set) region() *Region { return RegionOf(slices.Collect(maps.Keys(s))) }

// mustHold checks every way of reading a region against its members.
func mustHold(t *rapid.T, r *Region, member func(n Node) bool) {
	t.Helper()
	var want []Node
	for i := -2 * extent; i <= 2*extent; i++ {
		for j := -2 * extent; j <= 2*extent; j++ {
			rank := -1
			if member(Node{i, j}) {
				rank, want = len(want), append(want, Node{i, j})
			}
			if got := r.Rank(i, j); got != rank {
				t.Fatalf("node %d, %d has rank %d, not %d", i, j, got, rank)
			}
		}
		for k, row := 1, r.Row(i); k < len(row); k++ {
			if row[k-1].Hi >= row[k].Lo {
				t.Fatalf("row %d has spans that touch: %v", i, row)
			}
		}
	}
	if r.Len() != len(want) || !slices.Equal(r.Nodes(), want) {
		t.Fatalf("got %v, want %v", r.Nodes(), want)
	}
}

func TestAlgebra(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawSet(t), drawSet(t)
		di, dj := rapid.IntRange(-5, 5).Draw(t, "di"), rapid.IntRange(-5, 5).Draw(t, "dj")
		ra, rb := a.region(), b.region()
		mustHold(t, ra.Union(rb), func(n Node) bool { return a[n] || b[n] })
		mustHold(t, ra.Intersect(rb), func(n Node) bool { return a[n] && b[n] })
		mustHold(t, ra.Minus(rb), func(n Node) bool { return a[n] && !b[n] })
		mustHold(t, ra.Shift(di, dj), func(n Node) bool { return a[Node{n.I - di, n.J - dj}] })
		rows := func(first, end int) *Region { return ra.Intersect(Box(first, end, -extent, extent+1)) }
		mustHold(t, Stack([]*Region{rows(-extent, di), rows(di, 5), rows(5, extent+1)}), func(n Node) bool { return a[n] })
		mustHold(t, ra, func(n Node) bool { return a[n] })
	})
}

// painted returns where a brush reaches from s, with each node passed through wrap.
func (s set) painted(brush Brush, wrap func(i, j int) (int, int)) set {
	out := set{}
	for n := range s {
		for k, reach := range brush {
			for dj := -reach; dj <= reach; dj++ {
				for _, di := range []int{-k, k} {
					i, j := wrap(n.I+di, n.J+dj)
					out[Node{i, j}] = true
				}
			}
		}
	}
	return out
}

func TestDilate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, brush := drawSet(t), rapid.SliceOfN(rapid.IntRange(0, extent), 1, extent).Draw(t, "brush")
		want := s.painted(brush, Frame{}.Wrap)
		mustHold(t, s.region().Dilate(brush), func(n Node) bool { return want[n] })
	})
}

func drawFrame(t *rapid.T) Frame {
	side := rapid.IntRange(1, extent)
	return Frame{NX: side.Draw(t, "nx"), NY: side.Draw(t, "ny"), PeriodicX: rapid.Bool().Draw(t, "px"), PeriodicY: rapid.Bool().Draw(t, "py")}
}

func (f Frame) holds(n Node) bool { return n.I >= 0 && n.I < f.NX && n.J >= 0 && n.J < f.NY }

func (s set) within(f Frame) set {
	maps.DeleteFunc(s, func(n Node, _ bool) bool { return !f.holds(n) })
	return s
}

func TestNear(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frame, radius := drawFrame(t), rapid.Float64Range(0.5, 2*extent)
		s, brush := drawSet(t).within(frame), Ellipse(radius.Draw(t, "ri"), radius.Draw(t, "rj"))
		want := s.painted(brush, frame.Wrap).within(frame)
		mustHold(t, frame.Near(s.region(), brush), func(n Node) bool { return want[n] })
	})
}

func TestDiscHoldsTheNodesWithinItsRadius(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quarters := rapid.IntRange(0, 8*extent).Draw(t, "quarters")
		disc := Box(0, 1, 0, 1).Dilate(Disc(float64(quarters) / 4))
		mustHold(t, disc, func(n Node) bool { return 16*(n.I*n.I+n.J*n.J) <= quarters*quarters })
	})
}

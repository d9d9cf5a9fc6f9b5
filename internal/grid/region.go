package grid

import (
	"cmp"
	"iter"
	"slices"
)

// Node is where a value is stored: its row, and its place in that row. In 2D
// these are its indices along x and y; Frame.Index gives them in either case.
type Node struct{ Row, Col int }

// Span is the run of nodes Lo ≤ j < Hi of one row. Rank is the number of the
// region's nodes that come before it.
type Span struct{ Lo, Hi, Rank int }

// Region is a set of nodes, ordered by row and then within it. The zero value is empty.
type Region struct {
	firstRow int
	rowStart []int // index in spans of each row's first span
	spans    []Span
	count    int
}

// Box returns the nodes with i0 ≤ i < i1 and j0 ≤ j < j1.
func Box(i0, i1, j0, j1 int) *Region {
	r := new(Region)
	for i := i0; i < i1; i++ {
		r.Append(i, j0, j1)
	}
	return r
}

// RegionOf returns the set of the given nodes. It sorts them in place.
func RegionOf(nodes []Node) *Region { return (*Pool)(nil).RegionOf(nodes) }

// RegionOf is the function of that name.
func (p *Pool) RegionOf(nodes []Node) *Region {
	slices.SortFunc(nodes, func(a, b Node) int {
		if a.Row != b.Row {
			return cmp.Compare(a.Row, b.Row)
		}
		return cmp.Compare(a.Col, b.Col)
	})
	r := p.Region()
	for _, n := range nodes {
		r.Append(n.Row, n.Col, n.Col+1)
	}
	return r
}

// Append adds the nodes lo ≤ j < hi of row i. Calls must come in order of
// (i, lo); runs that touch or overlap merge.
func (r *Region) Append(i, lo, hi int) {
	if lo >= hi {
		return
	}
	if len(r.rowStart) == 0 {
		r.firstRow = i
	}
	if i < r.firstRow+len(r.rowStart) {
		if last := &r.spans[len(r.spans)-1]; lo <= last.Hi {
			r.count += max(hi-last.Hi, 0)
			last.Hi = max(last.Hi, hi)
			return
		}
	}
	for r.firstRow+len(r.rowStart) <= i {
		r.rowStart = append(doubled(r.rowStart), len(r.spans))
	}
	r.spans = append(doubled(r.spans), Span{lo, hi, r.count})
	r.count += hi - lo
}

// doubled makes room in a full list. append's smaller steps would copy it five times over.
func doubled[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return slices.Grow(list, len(list))
}

// Clear empties the region, and keeps its memory.
func (r *Region) Clear() { *r = Region{rowStart: r.rowStart[:0], spans: r.spans[:0]} }

// Len returns the number of nodes.
func (r *Region) Len() int { return r.count }

// SpanCount returns the number of spans.
func (r *Region) SpanCount() int { return len(r.spans) }

// Rows returns the range first ≤ i < end that holds every node.
func (r *Region) Rows() (first, end int) { return r.firstRow, r.firstRow + len(r.rowStart) }

// Row returns the spans of row i, which the caller must not change.
func (r *Region) Row(i int) []Span {
	k := i - r.firstRow
	switch {
	case k < 0 || k >= len(r.rowStart):
		return nil
	case k == len(r.rowStart)-1:
		return r.spans[r.rowStart[k]:]
	}
	return r.spans[r.rowStart[k]:r.rowStart[k+1]]
}

// spansFrom returns row i's spans from the first that ends after j.
func (r *Region) spansFrom(i, j int) []Span {
	row := r.Row(i)
	lo, hi := 0, len(row)
	for lo < hi {
		if mid := (lo + hi) / 2; row[mid].Hi <= j {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return row[lo:]
}

// Rank returns the position of a node in the region's order, or −1 if it is absent.
func (r *Region) Rank(i, j int) int {
	if row := r.spansFrom(i, j); len(row) > 0 && row[0].Lo <= j {
		return row[0].Rank + j - row[0].Lo
	}
	return -1
}

// Spans yields each span with its row, in order.
func (r *Region) Spans() iter.Seq2[int, Span] {
	return func(yield func(int, Span) bool) {
		for i, end := r.Rows(); i < end; i++ {
			for _, s := range r.Row(i) {
				if !yield(i, s) {
					return
				}
			}
		}
	}
}

// All yields each node with its rank, in order.
func (r *Region) All() iter.Seq2[int, Node] {
	return func(yield func(int, Node) bool) {
		for i, s := range r.Spans() {
			for j := s.Lo; j < s.Hi; j++ {
				if !yield(s.Rank+j-s.Lo, Node{i, j}) {
					return
				}
			}
		}
	}
}

// Nodes lists the nodes in order.
func (r *Region) Nodes() []Node {
	nodes := make([]Node, r.count)
	for rank, n := range r.All() {
		nodes[rank] = n
	}
	return nodes
}

// Meets reports whether the region holds any of the nodes lo ≤ j < hi of row i.
func (r *Region) Meets(i, lo, hi int) bool {
	row := r.spansFrom(i, lo)
	return len(row) > 0 && row[0].Lo < hi
}

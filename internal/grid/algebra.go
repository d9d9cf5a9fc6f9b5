package grid

import "math"

// unite appends to dst the union of a with b widened by reach at both ends.
func unite(dst, a, b []Span, reach int) []Span {
	for len(a) > 0 || len(b) > 0 {
		var next Span
		if len(b) == 0 || len(a) > 0 && a[0].Lo <= b[0].Lo-reach {
			next, a = a[0], a[1:]
		} else {
			next, b = Span{Lo: b[0].Lo - reach, Hi: b[0].Hi + reach}, b[1:]
		}
		if last := len(dst) - 1; last >= 0 && next.Lo <= dst[last].Hi {
			dst[last].Hi = max(dst[last].Hi, next.Hi)
		} else {
			dst = append(dst, next)
		}
	}
	return dst
}

// stretch is unite in place, for the usual case that b only lengthens a's spans.
// Otherwise it reports false, having added some of b.
func stretch(a, b []Span, reach int) bool {
	k := 0
	for _, s := range b {
		lo, hi := s.Lo-reach, s.Hi+reach
		for k < len(a) && a[k].Hi < lo {
			k++
		}
		if k == len(a) || hi < a[k].Lo || k+1 < len(a) && hi >= a[k+1].Lo {
			return false
		}
		a[k].Lo, a[k].Hi = min(a[k].Lo, lo), max(a[k].Hi, hi)
	}
	return true
}

// roomFor returns an empty region with about the capacity that a result needs.
func roomFor(operands ...*Region) *Region {
	const spare = 64 // for the rows that a brush adds
	rows, spans := 0, 0
	for _, r := range operands {
		rows, spans = max(rows, len(r.rowStart)), max(spans, len(r.spans))
	}
	return &Region{rowStart: make([]int, 0, rows+min(rows, spare)), spans: make([]Span, 0, spans+min(spans, spare))}
}

func (r *Region) appendRow(i int, spans []Span) {
	for _, s := range spans {
		r.Append(i, s.Lo, s.Hi)
	}
}

// Union returns the nodes that are in r or in other.
func (r *Region) Union(other *Region) *Region {
	if r.count == 0 {
		return other
	}
	if other.count == 0 {
		return r
	}
	first, end := r.Rows()
	otherFirst, otherEnd := other.Rows()
	out := roomFor(r, other)
	var row []Span
	for i := min(first, otherFirst); i < max(end, otherEnd); i++ {
		row = unite(row[:0], r.Row(i), other.Row(i), 0)
		out.appendRow(i, row)
	}
	return out
}

// Stack is Union for one or more regions, each in later rows than the one before.
func Stack(parts []*Region) *Region {
	if len(parts) == 1 {
		return parts[0]
	}
	spans := 0
	for _, part := range parts {
		spans += len(part.spans)
	}
	out := &Region{spans: make([]Span, 0, spans)}
	for _, part := range parts {
		for i, end := part.Rows(); i < end; i++ {
			out.appendRow(i, part.Row(i))
		}
	}
	return out
}

// Intersect returns the nodes that are in both r and other.
func (r *Region) Intersect(other *Region) *Region {
	out := roomFor(r, other)
	for i, end := r.Rows(); i < end; i++ {
		for a, b := r.Row(i), other.Row(i); len(a) > 0 && len(b) > 0; {
			out.Append(i, max(a[0].Lo, b[0].Lo), min(a[0].Hi, b[0].Hi))
			if a[0].Hi < b[0].Hi {
				a = a[1:]
			} else {
				b = b[1:]
			}
		}
	}
	return out
}

// Minus returns the nodes of r that are not in other.
func (r *Region) Minus(other *Region) *Region {
	out := roomFor(r)
	for i, s := range r.Spans() {
		for _, cut := range other.spansFrom(i, s.Lo) {
			if cut.Lo >= s.Hi {
				break
			}
			out.Append(i, s.Lo, cut.Lo)
			s.Lo = cut.Hi
		}
		out.Append(i, s.Lo, s.Hi)
	}
	return out
}

// Shift returns r moved by (di, dj).
func (r *Region) Shift(di, dj int) *Region {
	out := roomFor(r)
	for i, s := range r.Spans() {
		out.Append(i+di, s.Lo+dj, s.Hi+dj)
	}
	return out
}

// Brush is a set of offsets, symmetric in both axes: Brush[k] is how far it
// reaches along j in the rows i ± k.
type Brush []int

// Ellipse returns the offsets within the given radii along i and j.
func Ellipse(radiusI, radiusJ float64) Brush {
	brush := make(Brush, int(radiusI)+1)
	for k := range brush {
		brush[k] = int(radiusJ*math.Sqrt(1-math.Pow(float64(k)/max(radiusI, 1), 2)) + 1e-9)
	}
	return brush
}

// Disc returns the offsets within a radius. Disc(1) is a node and its four neighbours.
func Disc(radius float64) Brush { return Ellipse(radius, radius) }

// Dilate returns every node that the brush covers from some node of r.
func (r *Region) Dilate(brush Brush) *Region {
	out := roomFor(r)
	first, end := r.Rows()
	reach := len(brush) - 1
	var row, spare []Span
	for i := first - reach; i < end+reach; i++ {
		row = row[:0]
		for source := max(i-reach, first); source <= min(i+reach, end-1); source++ {
			if spans, by := r.Row(source), brush[max(source-i, i-source)]; !stretch(row, spans, by) {
				row, spare = unite(spare[:0], row, spans, by), row
			}
		}
		out.appendRow(i, row)
	}
	return out
}

// Near returns the frame's nodes that the brush covers from r, across
// periodic edges too.
func (f Frame) Near(r *Region, brush Brush) *Region {
	// One period's reach already covers the axis.
	brush = append(Brush(nil), brush[:min(len(brush), f.NX+1)]...)
	for k := range brush {
		brush[k] = min(brush[k], f.NY)
	}
	near := r.Dilate(brush)
	if f.PeriodicX {
		near = near.Union(near.Shift(f.NX, 0)).Union(near.Shift(-f.NX, 0))
	}
	if f.PeriodicY {
		near = near.Union(near.Shift(0, f.NY)).Union(near.Shift(0, -f.NY))
	}
	out := roomFor(near)
	for i, s := range near.Spans() {
		if i >= 0 && i < f.NX {
			out.Append(i, max(s.Lo, 0), min(s.Hi, f.NY))
		}
	}
	return out
}

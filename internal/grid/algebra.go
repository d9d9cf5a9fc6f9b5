package grid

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

// A Pool lends regions until its next Reset. Work that repeats therefore stops
// allocating once the regions have grown. A nil Pool allocates each region.
type Pool struct {
	regions    []*Region
	lent       int
	row, spare []Span
	brush      []bristle
	canvas     [][]Span
}

// Reset takes back every region.
func (p *Pool) Reset() { p.lent = 0 }

// Region returns an empty region, with about the room that a result from the operands needs.
func (p *Pool) Region(operands ...*Region) *Region {
	if p != nil && p.lent < len(p.regions) {
		p.lent++
		p.regions[p.lent-1].Clear()
		return p.regions[p.lent-1]
	}
	const spare = 64 // for the rows that Near adds
	rows, spans := 0, 0
	for _, r := range operands {
		rows, spans = max(rows, len(r.rowStart)), max(spans, len(r.spans))
	}
	r := &Region{rowStart: make([]int, 0, rows+min(rows, spare)), spans: make([]Span, 0, spans+min(spans, spare))}
	if p != nil {
		p.regions, p.lent = append(p.regions, r), p.lent+1
	}
	return r
}

func (r *Region) appendRow(i int, spans []Span) {
	for _, s := range spans {
		r.Append(i, s.Lo, s.Hi)
	}
}

// Union returns the nodes that are in r or in other.
func (r *Region) Union(other *Region) *Region { return new(Pool).Union(r, other) }

// Union is the Region's method. It may return an operand.
func (p *Pool) Union(r, other *Region) *Region {
	if r.count == 0 {
		return other
	}
	if other.count == 0 {
		return r
	}
	first, end := r.Rows()
	otherFirst, otherEnd := other.Rows()
	out := p.Region(r, other)
	for i := min(first, otherFirst); i < max(end, otherEnd); i++ {
		p.row = unite(p.row[:0], r.Row(i), other.Row(i), 0)
		out.appendRow(i, p.row)
	}
	return out
}

// Stack is Union for one or more regions, each in later rows than the one before.
func (p *Pool) Stack(parts []*Region) *Region {
	if len(parts) == 1 {
		return parts[0]
	}
	out := p.Region(parts...)
	for _, part := range parts {
		for i, end := part.Rows(); i < end; i++ {
			out.appendRow(i, part.Row(i))
		}
	}
	return out
}

// Intersect returns the nodes that are in both r and other.
func (r *Region) Intersect(other *Region) *Region { return (*Pool)(nil).Intersect(r, other) }

// Intersect is the Region's method.
func (p *Pool) Intersect(r, other *Region) *Region {
	out := p.Region(r, other)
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
func (r *Region) Minus(other *Region) *Region { return (*Pool)(nil).Minus(r, other) }

// Minus is the Region's method.
func (p *Pool) Minus(r, other *Region) *Region {
	out := p.Region(r)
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

// Shift returns r moved by so many rows and places.
func (r *Region) Shift(di, dj int) *Region {
	out := (*Pool)(nil).Region(r)
	for i, s := range r.Spans() {
		out.Append(i+di, s.Lo+dj, s.Hi+dj)
	}
	return out
}

package grid

// Clip returns r's nodes whose indices lie in lo ≤ i < hi along each of the frame's axes.
func (p *Pool) Clip(f *Frame, r *Region, lo, hi Index) *Region {
	out, last := p.Region(r), f.Dims()-1
	for row, end := r.Rows(); row < end; row++ {
		spans := r.Row(row)
		if len(spans) == 0 {
			continue
		}
		if at := f.Index(Node{Row: row}); at[0] < lo[0] || at[0] >= hi[0] || at[last-1] < lo[last-1] || at[last-1] >= hi[last-1] {
			continue
		}
		for _, s := range spans {
			out.Append(row, max(s.Lo, lo[last]), min(s.Hi, hi[last]))
		}
	}
	return out
}

// Move returns r's nodes in another frame, where their indices are greater by shift.
func (p *Pool) Move(from, to *Frame, r *Region, shift Index) *Region {
	out := p.Region(r)
	for row, s := range r.Spans() {
		n := to.Node(from.Index(Node{row, s.Lo}).Plus(shift))
		out.Append(n.Row, n.Col, n.Col+s.Hi-s.Lo)
	}
	return out
}

// Plus returns the sum of two indices.
func (a Index) Plus(b Index) Index { return Index{a[0] + b[0], a[1] + b[1], a[2] + b[2]} }

// Minus returns the difference of two indices.
func (a Index) Minus(b Index) Index { return Index{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Each returns n for each of the frame's axes.
func (f *Frame) Each(n int) Index { return Index{n, n, n * (f.Dims() - 2)} }

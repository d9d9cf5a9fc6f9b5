package grid

import "math"

// Frame places a grid of NX × NY nodes in the plane: node (i, j) lies at
// (X0 + i·Hx, Y0 + j·Hy). Along a periodic axis node N is node 0 again.
type Frame struct {
	NX, NY               int
	X0, Y0               float64
	Hx, Hy               float64
	PeriodicX, PeriodicY bool
}

// Position returns the point at index (i, j), which may be fractional.
func (f Frame) Position(i, j float64) (x, y float64) { return f.X0 + i*f.Hx, f.Y0 + j*f.Hy }

// H is the spacing that makes curvature dimensionless: the coarser of the two.
func (f Frame) H() float64 { return max(f.Hx, f.Hy) }

// Square reports whether the cells are square, up to a file's rounding.
func (f Frame) Square() bool { return math.Abs(f.Hx-f.Hy) <= 1e-6*f.H() }

// Wrap brings an index into the grid along the periodic axes.
func (f Frame) Wrap(i, j int) (int, int) {
	if f.PeriodicX {
		i = (i%f.NX + f.NX) % f.NX
	}
	if f.PeriodicY {
		j = (j%f.NY + f.NY) % f.NY
	}
	return i, j
}

// Field is a scalar on some of a frame's nodes. Values follows the order of
// Nodes. A node that is absent or holds NaN has no data. Values may be a
// read-only mapping of a file, so nothing changes a field that it was given.
type Field struct {
	Frame
	Nodes  *Region
	Values []float64
}

// Dense wraps a full array, values[i·NY + j], without copying it.
func Dense(frame Frame, values []float64) *Field {
	return &Field{frame, Box(0, frame.NX, 0, frame.NY), values}
}

// At returns the value at a node, or NaN where there is no data.
func (f *Field) At(i, j int) float64 {
	if rank := f.Nodes.Rank(f.Wrap(i, j)); rank >= 0 {
		return f.Values[rank]
	}
	return math.NaN()
}

// Run returns the values of one of the field's own spans.
func (f *Field) Run(s Span) []float64 { return f.Values[s.Rank : s.Rank+s.Hi-s.Lo] }

// ReadRow sets dst[k] = f.At(i, j+k).
func (f *Field) ReadRow(dst []float64, i, j int) {
	end := j + len(dst)
	if row := f.Nodes.spansFrom(i, j); len(row) > 0 && row[0].Lo <= j && end <= row[0].Hi {
		copy(dst, f.Values[row[0].Rank+j-row[0].Lo:])
		return
	}
	if f.PeriodicY && (j < 0 || end > f.NY) {
		for k := range dst {
			dst[k] = f.At(i, j+k)
		}
		return
	}
	i, _ = f.Wrap(i, 0)
	next := j
	for _, s := range f.Nodes.spansFrom(i, j) {
		if s.Lo >= end {
			break
		}
		lo := max(s.Lo, j)
		FillNaN(dst[next-j : lo-j])
		next = lo + copy(dst[lo-j:], f.Run(s)[lo-s.Lo:])
	}
	FillNaN(dst[next-j:])
}

// FillNaN marks values as having no data.
func FillNaN(values []float64) {
	for k := range values {
		values[k] = math.NaN()
	}
}

// On returns a copy of the field on other nodes, with NaN where it has no data.
func (f *Field) On(nodes *Region) *Field {
	out := &Field{f.Frame, nodes, make([]float64, nodes.Len())}
	for i, s := range nodes.Spans() {
		f.ReadRow(out.Run(s), i, s.Lo)
	}
	return out
}

// Map returns a copy of the field with fn applied to each value.
func (f *Field) Map(fn func(float64) float64) *Field {
	out := &Field{f.Frame, f.Nodes, make([]float64, len(f.Values))}
	for k, v := range f.Values {
		out.Values[k] = fn(v)
	}
	return out
}

// Range returns the least and greatest values, ignoring NaN. It gives
// lo > hi when there are none.
func (f *Field) Range() (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range f.Values {
		if v < lo {
			lo = v
		}
		if v > hi {
			hi = v
		}
	}
	return lo, hi
}

package grid

import "math"

// Ball returns the same radius for every axis. Ball(1) holds a node and its neighbours along the axes.
func Ball(radius float64) Vector { return Vector{radius, radius, radius} }

// bristle is one row of an ellipsoid of offsets, with how far it reaches along the row.
type bristle struct {
	offset [2]int
	reach  int
}

func (p *Pool) setBrush(f *Frame, radii Vector) {
	last := f.Dims() - 1
	var most [2]int
	for axis := range last {
		most[axis] = int(min(radii[axis], float64(f.Shape[axis]))) // one period's reach already covers the axis
	}
	p.brush = p.brush[:0]
	for i := -most[0]; i <= most[0]; i++ {
		for j := -most[1]; j <= most[1]; j++ {
			x, y := float64(i)/max(radii[0], 1), float64(j)/max(radii[1], 1)
			if left := 1 - x*x - y*y; left > -1e-12 {
				reach := min(radii[last]*math.Sqrt(max(left, 0))+1e-9, float64(f.Shape[last]))
				p.brush = append(p.brush, bristle{[2]int{i, j}, int(reach)})
			}
		}
	}
}

// Near returns the frame's nodes within an ellipsoid around some node of r,
// across periodic ends too. The radii count nodes along each axis.
func (f *Frame) Near(r *Region, radii Vector) *Region { return new(Pool).Near(f, r, radii) }

// Near is the Frame's method.
func (p *Pool) Near(f *Frame, r *Region, radii Vector) *Region {
	out := p.Region(r)
	if r.count == 0 {
		return out
	}
	p.setBrush(f, radii)
	across := f.RowCount() / f.Shape[0] // rows for each index along x
	first, end := r.Rows()
	lo, hi, reach := 0, f.Shape[0], -p.brush[0].offset[0]
	if !f.Wraps(0) {
		lo, hi = max(first/across-reach, lo), min((end-1)/across+1+reach, hi)
	}
	if len(p.canvas) < across {
		const room = 4 // spans in a row, at first
		block := make([]Span, room*across)
		p.canvas = make([][]Span, across)
		for j := range p.canvas {
			p.canvas[j] = block[room*j:][:0:room]
		}
	}
	canvas := p.canvas[:across]
	for i := lo; i < hi; i++ {
		p.paintLayer(f, r, i, canvas)
		for j, row := range canvas {
			if len(row) > 0 {
				p.appendWithin(f, out, i*across+j, row)
				canvas[j] = row[:0]
			}
		}
	}
	return out
}

// paintLayer adds to the canvas what the brush covers of the rows at one index along x.
func (p *Pool) paintLayer(f *Frame, r *Region, i int, canvas [][]Span) {
	across := len(canvas)
	for brush := p.brush; len(brush) > 0; {
		line := brush[:1-2*brush[0].offset[1]] // the bristles with one offset along x
		brush = brush[len(line):]
		from := i + line[0].offset[0]
		if uint(from) >= uint(f.Shape[0]) && f.Wraps(0) {
			from = f.FoldAxis(0, from)
		}
		for centre := range across {
			spans := r.Row(from*across + centre)
			for k := 0; k < len(line) && len(spans) > 0; k++ {
				j := centre + line[k].offset[1]
				if uint(j) >= uint(across) {
					if !f.Wraps(1) {
						continue
					}
					j = f.FoldAxis(1, j)
				}
				if !stretch(canvas[j], spans, line[k].reach) {
					p.spare = unite(p.spare[:0], canvas[j], spans, line[k].reach)
					canvas[j] = append(canvas[j][:0], p.spare...)
				}
			}
		}
	}
}

// appendWithin adds a row's spans to a region, with what overhangs its ends cut off or wrapped.
func (p *Pool) appendWithin(f *Frame, out *Region, row int, spans []Span) {
	length := f.RowLength()
	if f.Wraps(f.Dims() - 1) {
		overhang := [2]Span{{Hi: spans[len(spans)-1].Hi - length}, {Lo: spans[0].Lo + length, Hi: length}}
		for k, buffer := range [2]*[]Span{&p.row, &p.spare} {
			if overhang[k].Lo < overhang[k].Hi {
				*buffer = unite((*buffer)[:0], spans, overhang[k:k+1], 0)
				spans = *buffer
			}
		}
	}
	for _, s := range spans {
		out.Append(row, max(s.Lo, 0), min(s.Hi, length))
	}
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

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
	for i := lo; i < hi; i++ {
		for j := range across {
			p.paintRow(f, r, i, j, across)
			p.appendWithin(f, out, i*across+j)
		}
	}
	return out
}

// paintRow sets p.row to what the brush covers of one row.
func (p *Pool) paintRow(f *Frame, r *Region, i, j, across int) {
	row := p.row[:0]
	for _, b := range p.brush {
		si, sj := i+b.offset[0], j+b.offset[1]
		if uint(si) >= uint(f.Shape[0]) && f.Wraps(0) {
			si = f.FoldAxis(0, si)
		}
		if uint(sj) >= uint(across) {
			if !f.Wraps(1) {
				continue
			}
			sj = f.FoldAxis(1, sj)
		}
		if spans := r.Row(si*across + sj); len(spans) > 0 && !stretch(row, spans, b.reach) {
			row, p.spare = unite(p.spare[:0], row, spans, b.reach), row
		}
	}
	p.row = row
}

// appendWithin adds p.row to a region, with what overhangs its ends cut off or wrapped.
func (p *Pool) appendWithin(f *Frame, out *Region, row int) {
	if len(p.row) == 0 {
		return
	}
	length, wraps := f.RowLength(), f.Wraps(f.Dims()-1)
	if wraps {
		overhang := [2]Span{{Hi: p.row[len(p.row)-1].Hi - length}, {Lo: p.row[0].Lo + length, Hi: length}}
		for k, s := range overhang {
			if s.Lo < s.Hi {
				p.row, p.spare = unite(p.spare[:0], p.row, overhang[k:k+1], 0), p.row
			}
		}
	}
	for _, s := range p.row {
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

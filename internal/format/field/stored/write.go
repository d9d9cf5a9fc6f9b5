package stored

import (
	"io"

	"hkappa/internal/grid"
)

// WriteDense writes every node of the field's frame as a little-endian float64,
// with NaN where there is no data. order lists the axes from the slowest to the
// fastest. It holds only a strip of slabs at a time.
func WriteDense(w io.Writer, f *grid.Field, order []int) error {
	var strides grid.Index
	slab, slowest, last := 1, order[0], f.Dims()-1
	for k := last; k > 0; k-- {
		strides[order[k]], slab = slab, slab*f.Shape[order[k]]
	}
	strides[slowest] = slab
	if strides == f.RowMajor() && len(f.Values) == f.RowCount()*f.RowLength() {
		_, err := w.Write(Bytes(f.Values))
		return err
	}
	slabs := 1
	if slowest == last {
		slabs = min(strip, f.Shape[last]/strip+1)
	}
	if err := Afford(8 * slabs * slab); err != nil {
		return err
	}
	block, piece := make([]float64, slabs*slab), make([]float64, f.RowLength())
	for first := 0; first < f.Shape[slowest]; first += slabs {
		var start, at grid.Index
		size := f.Shape
		start[slowest], size[slowest] = first, min(slabs, size[slowest]-first)
		lines := size
		lines[last] = 1
		for at[0] = 0; at[0] < lines[0]; at[0]++ {
			for at[1] = 0; at[1] < lines[1]; at[1]++ {
				node, line := f.Node(grid.Index{start[0] + at[0], start[1] + at[1], start[2]}), block[at[0]*strides[0]+at[1]*strides[1]:]
				f.ReadRow(piece[:size[last]], node.Row, node.Col)
				for k, v := range piece[:size[last]] {
					line[k*strides[last]] = v
				}
			}
		}
		if _, err := w.Write(Bytes(block[:size[slowest]*slab])); err != nil {
			return err
		}
	}
	return nil
}

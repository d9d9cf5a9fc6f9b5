package stored

import (
	"io"

	"hkappa/internal/grid"
)

// strip is the number of rows transposed together, so that each write fills
// whole cache lines.
const strip = 32

// Matrix is Rows × Cols stored numbers, row after row.
type Matrix struct {
	Type       Type
	Rows, Cols int
	Data       []byte
}

// Field converts the matrix to a field of unit spacing, whose x follows the
// row index if rowsAlongX and the column index otherwise. Native float64 data
// that need no transposition are shared, and not even read.
func (m Matrix) Field(rowsAlongX bool) (*grid.Field, error) {
	frame := grid.Frame{Shape: grid.Index{m.Rows, m.Cols}, Spacing: grid.Vector{1, 1}}
	if rowsAlongX && m.Type == Float64 && m.Type.native(m.Data) {
		return grid.Dense(frame, view[float64](m.Data)), nil
	}
	if err := Afford(8 * (m.Rows + 3*min(strip, m.Rows)) * m.Cols); err != nil {
		return nil, err
	}
	if !rowsAlongX {
		frame.Shape[0], frame.Shape[1] = m.Cols, m.Rows
	}
	return grid.Dense(frame, m.convert(!rowsAlongX)), nil
}

func (m Matrix) convert(transposed bool) []float64 {
	values := make([]float64, m.Rows*m.Cols)
	decoded := make([]float64, min(strip, m.Rows)*m.Cols)
	aligned := Bytes(make([]uint64, len(decoded)*m.Type.Size/8+1))
	for row := 0; row < m.Rows; row += strip {
		rows := min(strip, m.Rows-row)
		src := m.Data[row*m.Cols*m.Type.Size:][:rows*m.Cols*m.Type.Size]
		if !m.Type.native(src) {
			m.Type.toNative(aligned, src)
			src = aligned[:len(src)]
		}
		if transposed {
			m.Type.decode(decoded, src)
			transpose(values[row:], m.Rows, decoded, rows, m.Cols)
		} else {
			m.Type.decode(values[row*m.Cols:], src)
		}
	}
	return values
}

// transpose sets dst[c·stride + r] = src[r·cols + c].
func transpose(dst []float64, stride int, src []float64, rows, cols int) {
	for c := range cols {
		line := dst[c*stride:][:rows]
		for r := range line {
			line[r] = src[r*cols+c]
		}
	}
}

// WriteDense writes every node of the field's frame as a little-endian
// float64, with NaN where there is no data. rowsAlongX is as in Matrix.Field.
// It holds only a strip of rows at a time.
func WriteDense(w io.Writer, f *grid.Field, rowsAlongX bool) error {
	if rowsAlongX {
		row := make([]float64, f.Shape[1])
		for i := range f.Shape[0] {
			f.ReadRow(row, i, 0)
			if _, err := w.Write(Bytes(row)); err != nil {
				return err
			}
		}
		return nil
	}
	block, piece := make([]float64, min(strip, f.Shape[1])*f.Shape[0]), make([]float64, strip)
	for j := 0; j < f.Shape[1]; j += strip {
		rows := min(strip, f.Shape[1]-j)
		for i := range f.Shape[0] {
			f.ReadRow(piece[:rows], i, j)
			transpose(block[i:], f.Shape[0], piece, 1, rows)
		}
		if _, err := w.Write(Bytes(block[:rows*f.Shape[0]])); err != nil {
			return err
		}
	}
	return nil
}

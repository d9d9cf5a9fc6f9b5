package kernel

import "unsafe"

// Float is an element type of a Matrix.
type Float interface{ float32 | float64 }

const (
	cacheLine = 64
	block     = 8 // the side of the squares that Transpose moves
)

// Matrix is a row-major matrix, padded so that kernels work on whole vectors.
// They treat the padding as further columns: it stays zero where their
// operands' padding is zero.
type Matrix[T Float] struct {
	Rows, Cols, Stride int
	Data               []T
}

func sizeOf[T Float]() int { return int(unsafe.Sizeof(T(0))) }

// NewMatrix returns a matrix of zeros.
func NewMatrix[T Float](rows, cols int) Matrix[T] {
	perLine := cacheLine / sizeOf[T]()
	// An odd number of cache lines a row spreads a column over all cache sets.
	stride := (ceilDiv(cols, perLine) | 1) * perLine
	size := ceilDiv(rows, block) * block * stride
	data := make([]T, size+perLine)
	skip := int(-uintptr(unsafe.Pointer(&data[0]))%cacheLine) / sizeOf[T]()
	return Matrix[T]{rows, cols, stride, data[skip : skip+size]}
}

// Row returns row r, without its padding.
func (m Matrix[T]) Row(r int) []T { return m.Data[r*m.Stride:][:m.Cols] }

// Corner returns the first rows and columns of m, sharing its storage.
func (m Matrix[T]) Corner(rows, cols int) Matrix[T] {
	if cols > m.Stride || rows*m.Stride > len(m.Data) {
		panic("kernel: corner outside its matrix")
	}
	return Matrix[T]{rows, cols, m.Stride, m.Data}
}

// empty matrices must not reach the assembly, whose loops run at least once.
func (m Matrix[T]) empty() bool { return m.Rows == 0 || m.Cols == 0 }

func (m Matrix[T]) mustMatch(other Matrix[T]) {
	if m.Rows != other.Rows || m.Cols != other.Cols || m.Stride != other.Stride {
		panic("kernel: matrices differ in shape")
	}
}

// Transpose sets dst to the transpose of src.
func Transpose(dst, src Matrix[float32]) {
	if dst.Rows != src.Cols || dst.Cols != src.Rows {
		panic("kernel: shapes do not transpose")
	}
	if vector.transpose != nil && !src.empty() {
		vector.transpose(&dst.Data[0], &src.Data[0], ceilDiv(src.Rows, block), ceilDiv(src.Cols, block), 4*dst.Stride, 4*src.Stride)
		return
	}
	for r := range src.Rows {
		for c, v := range src.Row(r) {
			dst.Data[c*dst.Stride+r] = v
		}
	}
}

// Interleave fills each of dst's columns with the values from its start in src on.
// It is fastest if both of dst's sides are multiples of four.
func Interleave(dst Matrix[float64], src []float64, starts []int) {
	const side = 4
	starts = starts[:dst.Cols]
	for _, start := range starts {
		_ = src[start:][:dst.Rows]
	}
	if vector.interleave != nil && dst.Rows%side == 0 && len(starts)%side == 0 && !dst.empty() {
		vector.interleave(&dst.Data[0], &src[0], &starts[0], dst.Rows/side, len(starts)/side, 8*dst.Stride)
		return
	}
	for c, start := range starts {
		for r, v := range src[start:][:dst.Rows] {
			dst.Data[r*dst.Stride+c] = v
		}
	}
}

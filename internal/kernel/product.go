package kernel

// Finish says what a product does with each sum s as it stores it in c.
type Finish int

// The finishes. Those that read aux take it at the same place as c.
const (
	Store      Finish = iota // c = s
	Accumulate               // c += s
	Rectify                  // c = max(s, 0)
	Gate                     // c = s where aux > 0, else 0; aux is a Rectify's output
	Scale                    // c = s·aux
)

// Operand is the left factor of a product: a matrix or its transpose.
type Operand[T Float] struct {
	rows, depth            int
	rowStride, depthStride int
	data                   []T
}

// AsIs returns m as a left factor.
func (m Matrix[T]) AsIs() Operand[T] { return Operand[T]{m.Rows, m.Cols, m.Stride, 1, m.Data} }

// Transposed returns mᵀ as a left factor, without moving any data.
func (m Matrix[T]) Transposed() Operand[T] { return Operand[T]{m.Cols, m.Rows, 1, m.Stride, m.Data} }

// Multiply stores a·b in c with a finish that needs no aux.
func Multiply(c Matrix[float32], a Operand[float32], b Matrix[float32], finish Finish) {
	MultiplyAux(c, a, b, finish, c)
}

// MultiplyAux stores a·b in c with any finish. aux has c's shape and stride.
// A column of c depends on that column of b alone, wherever it stands.
func MultiplyAux(c Matrix[float32], a Operand[float32], b Matrix[float32], finish Finish, aux Matrix[float32]) {
	c.mustMatch(aux)
	if vector.product32 == nil {
		multiplyPlain(c, a, b, finish, aux)
		return
	}
	multiplyPanels(vector.product32, c, a, b, finish, aux)
}

// Multiply64 stores a·b in c.
func Multiply64(c Matrix[float64], a Operand[float64], b Matrix[float64]) {
	if vector.product64 == nil {
		multiplyPlain(c, a, b, Store, c)
		return
	}
	multiplyPanels(vector.product64, c, a, b, Store, c)
}

func mustConform[T Float](c Matrix[T], a Operand[T], b Matrix[T]) {
	if a.rows != c.Rows || a.depth != b.Rows || b.Cols != c.Cols || a.depth == 0 {
		panic("kernel: shapes do not multiply")
	}
}

// panelWidth returns how many vectors to take next, of so many bytes of a row.
func (s *vectorSet) panelWidth(bytesLeft int) int {
	left := ceilDiv(bytesLeft, s.bytes)
	// A last panel of one vector would have too few sums to hide their latency.
	if left == s.wide+1 {
		return 3
	}
	return min(left, s.wide)
}

func multiplyPanels[T Float](panels []productFunc[T], c Matrix[T], a Operand[T], b Matrix[T], finish Finish, aux Matrix[T]) {
	mustConform(c, a, b)
	size := sizeOf[T]()
	for col := 0; col < c.Cols && c.Rows > 0; {
		width := vector.panelWidth(size * (c.Cols - col))
		panels[width-1](&c.Data[col], &a.data[0], &b.Data[col], &aux.Data[col], a.rows, a.depth,
			size*c.Stride, size*a.rowStride, size*a.depthStride, size*b.Stride, int(finish))
		col += width * vector.bytes / size
	}
}

func multiplyPlain[T Float](c Matrix[T], a Operand[T], b Matrix[T], finish Finish, aux Matrix[T]) {
	mustConform(c, a, b)
	for col := 0; col < c.Cols; col += 8 {
		for r := range c.Rows {
			sums := sumEight(a.data[r*a.rowStride:], a.depthStride, b.Data[col:], b.Stride, a.depth)
			out, with := c.Data[r*c.Stride+col:][:8], aux.Data[r*c.Stride+col:][:8]
			for k, sum := range sums {
				switch {
				case finish == Accumulate:
					sum += out[k]
				case finish == Rectify && !(sum > 0), finish == Gate && !(with[k] > 0):
					sum = 0
				case finish == Scale:
					sum *= with[k]
				}
				out[k] = sum
			}
		}
	}
}

// sumEight returns eight neighbouring dot products, which fit in registers.
func sumEight[T Float](a []T, aStride int, b []T, bStride, depth int) [8]T {
	var s0, s1, s2, s3, s4, s5, s6, s7 T
	for k := range depth {
		factor, row := a[k*aStride], (*[8]T)(b[k*bStride:])
		s0 += factor * row[0]
		s1 += factor * row[1]
		s2 += factor * row[2]
		s3 += factor * row[3]
		s4 += factor * row[4]
		s5 += factor * row[5]
		s6 += factor * row[6]
		s7 += factor * row[7]
	}
	return [8]T{s0, s1, s2, s3, s4, s5, s6, s7}
}

package kernel

import "math"

// AdamStep holds the scalars of one Adam update. Set fills it.
type AdamStep [8]float32

// Set prepares an update that first multiplies the weights by keep. rate
// includes any correction for the moments' bias.
func (s *AdamStep) Set(beta1, beta2, rate, epsilon, keep float64) {
	// The last three serve AVX-512's square root.
	*s = AdamStep{float32(1 - beta1), float32(1 - beta2), float32(rate), float32(epsilon), float32(keep), 0x1p-126, 0.5, 3}
}

// Adam is a matrix of weights with their running moments. Decay is one row:
// Decay·weight is added to the gradient of each weight in that column.
type Adam struct{ Weights, Mean, Square, Decay Matrix[float32] }

func (s *Adam) mustAgree() {
	s.Weights.mustMatch(s.Mean)
	s.Weights.mustMatch(s.Square)
	s.Weights.Corner(1, s.Weights.Cols).mustMatch(s.Decay)
}

// Update takes one step.
func (s *Adam) Update(gradient Matrix[float32], step *AdamStep) {
	s.mustAgree()
	w := s.Weights
	w.mustMatch(gradient)
	if vector.adam != nil && !w.empty() {
		vector.adam(&w.Data[0], &gradient.Data[0], &s.Mean.Data[0], &s.Square.Data[0], &s.Decay.Data[0],
			w.Rows, ceilDiv(4*w.Cols, vector.bytes), 4*w.Stride, (*[8]float32)(step))
		return
	}
	for r := range w.Rows {
		s.updatePlain(r, 0, gradient.Row(r), step)
	}
}

// Descend is Update with the gradient a·b, which it never stores.
func (s *Adam) Descend(a Operand[float32], b Matrix[float32], step *AdamStep) {
	s.mustAgree()
	w := s.Weights
	mustConform(w, a, b)
	for col := 0; col < w.Cols && w.Rows > 0; {
		if vector.descend == nil {
			for r := range w.Rows {
				sums := sumEight(a.data[r*a.rowStride:], a.depthStride, b.Data[col:], b.Stride, a.depth)
				s.updatePlain(r, col, sums[:min(len(sums), w.Cols-col)], step)
			}
			col += 8
			continue
		}
		width := vector.panelWidth(4 * (w.Cols - col))
		vector.descend[width-1](&w.Data[col], &a.data[0], &b.Data[col], &s.Mean.Data[col], &s.Square.Data[col], &s.Decay.Data[col],
			a.rows, a.depth, 4*w.Stride, 4*a.rowStride, 4*a.depthStride, 4*b.Stride, (*[8]float32)(step))
		col += width * vector.bytes / 4
	}
}

func (s *Adam) updatePlain(row, col int, gradient []float32, step *AdamStep) {
	meanGain, squareGain, rate, epsilon, keep := step[0], step[1], step[2], step[3], step[4]
	w, m, v, decay := s.Weights.Row(row)[col:], s.Mean.Row(row)[col:], s.Square.Row(row)[col:], s.Decay.Data[col:]
	for c, g := range gradient {
		g = flushed(g + decay[c]*w[c])
		m[c] = flushed(m[c] + meanGain*(g-m[c]))
		v[c] += squareGain * (g*g - v[c])
		if v[c] < negligible*negligible {
			v[c] = 0
		}
		w[c] = flushed(keep*w[c] - rate*m[c]/(float32(math.Sqrt(float64(v[c])))+epsilon))
	}
}

// The product of two values above negligible is not denormal. Go cannot ask
// the processor to flush denormals, as the assembly does.
const negligible = 1e-18

func flushed(x float32) float32 {
	if -negligible < x && x < negligible {
		return 0
	}
	return x
}

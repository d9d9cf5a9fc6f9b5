package kernel

import "math"

// AdamStep holds the scalars of one Adam update. Set fills it.
type AdamStep [5]float32

// Set prepares an update that first multiplies the weights by keep. rate
// includes any correction for the moments' bias.
func (s *AdamStep) Set(beta1, beta2, rate, epsilon, keep float64) {
	*s = AdamStep{float32(1 - beta1), float32(1 - beta2), float32(rate), float32(epsilon), float32(keep)}
}

// Adam updates the weights w and their running moments from the gradient plus
// decay·w. decay is one row, with a factor for each column.
func Adam(w, gradient, mean, square, decay Matrix[float32], step *AdamStep) {
	for _, m := range [...]Matrix[float32]{gradient, mean, square} {
		w.mustMatch(m)
	}
	w.Corner(1, w.Cols).mustMatch(decay)
	if vector != nil {
		vector.adam(&w.Data[0], &gradient.Data[0], &mean.Data[0], &square.Data[0], &decay.Data[0],
			w.Rows, ceilDiv(4*w.Cols, vector.bytes), 4*w.Stride, (*[5]float32)(step))
		return
	}
	meanGain, squareGain, rate, epsilon, keep := step[0], step[1], step[2], step[3], step[4]
	for r := range w.Rows {
		weights, m, v := w.Row(r), mean.Row(r), square.Row(r)
		for c, g := range gradient.Row(r) {
			g = flushed(g + decay.Data[c]*weights[c])
			m[c] = flushed(m[c] + meanGain*(g-m[c]))
			v[c] += squareGain * (g*g - v[c])
			if v[c] < negligible*negligible {
				v[c] = 0
			}
			weights[c] = flushed(keep*weights[c] - rate*m[c]/(float32(math.Sqrt(float64(v[c])))+epsilon))
		}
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

// siluConstants are −log₂e, the bounds of the exponent, the number whose
// addition rounds to a whole, and the series of 2^f from its highest term.
var siluConstants = func() (c [11]float32) {
	c = [11]float32{-math.Log2E, -100, 100, 3 << 22}
	term := 1.0
	for degree := range 7 {
		c[10-degree] = float32(term)
		term *= math.Ln2 / float64(degree+1)
	}
	return c
}()

// SiLU replaces each value z by z/(1 + e^−z), and stores its derivative in slopes.
func SiLU(values, slopes Matrix[float32]) {
	values.mustMatch(slopes)
	if vector != nil {
		vector.silu(&values.Data[0], &slopes.Data[0], values.Rows, ceilDiv(4*values.Cols, vector.bytes), 4*values.Stride, &siluConstants)
		return
	}
	for r := range values.Rows {
		row, slope := values.Row(r), slopes.Row(r)
		for c, z := range row {
			sigmoid := float32(1 / (1 + math.Exp(float64(-z))))
			row[c] = z * sigmoid
			slope[c] = sigmoid + row[c]*(1-sigmoid)
		}
	}
}

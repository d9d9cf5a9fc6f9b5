package kernel

import "math"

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
	if vector.silu != nil && !values.empty() {
		vector.silu(&values.Data[0], &slopes.Data[0], values.Rows, ceilDiv(4*values.Cols, vector.bytes), 4*values.Stride, &siluConstants)
		return
	}
	for r := range values.Rows {
		row, slope := values.Row(r), slopes.Row(r)
		for c, z := range row {
			sigmoid := logistic(z)
			row[c] = z * sigmoid
			slope[c] = sigmoid + row[c]*(1-sigmoid)
		}
	}
}

// SiLUValues is SiLU without the derivative, which only training needs. It gives the same bits.
func SiLUValues(values Matrix[float32]) {
	if vector.siluValues != nil && !values.empty() {
		vector.siluValues(&values.Data[0], values.Rows, ceilDiv(4*values.Cols, vector.bytes), 4*values.Stride, &siluConstants)
		return
	}
	for r := range values.Rows {
		row := values.Row(r)
		for c, z := range row {
			row[c] = z * logistic(z)
		}
	}
}

func logistic(z float32) float32 { return float32(1 / (1 + math.Exp(float64(-z)))) }

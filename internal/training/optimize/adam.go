package optimize

import (
	"math"

	"hkappa/internal/kernel"
	"hkappa/internal/network/mlp"
)

// adam is Adam as Keras has it, with the penalty l2·Σw² on weights but not biases.
type adam struct {
	layers []kernel.Adam
	step   kernel.AdamStep
}

func newAdam(weights, mean, square []mlp.Matrix, l2 float64) *adam {
	a := new(adam)
	for l, w := range weights {
		a.layers = append(a.layers, kernel.Adam{Weights: w, Mean: mean[l], Square: square[l], Decay: decayRow(w.Cols, l2)})
	}
	return a
}

// decayRow returns the penalty's derivative per unit weight, for each column.
func decayRow(cols int, l2 float64) mlp.Matrix {
	row := kernel.NewMatrix[float32](1, cols)
	for c := range cols - 1 {
		row.Data[c] = float32(2 * l2)
	}
	return row
}

// unbiased corrects a rate for moments that started at zero.
func unbiased(rate, beta1, beta2 float64, step int) float64 {
	return rate * math.Sqrt(1-math.Pow(beta2, float64(step))) / (1 - math.Pow(beta1, float64(step)))
}

func (a *adam) begin(step int, rate float64) {
	const beta1, beta2, epsilon = 0.9, 0.999, 1e-7
	a.step.Set(beta1, beta2, unbiased(rate, beta1, beta2, step), epsilon, 1)
}

func (a *adam) update(layer int, gradient mlp.Matrix) { a.layers[layer].Update(gradient, &a.step) }

func (a *adam) descend(layer int, errors kernel.Operand[float32], inputs mlp.Matrix) {
	a.layers[layer].Descend(errors, inputs, &a.step)
}

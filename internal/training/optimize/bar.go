package optimize

import (
	"math"
	"slices"

	"hkappa/internal/network/mlp"
)

// A network's second output is the logarithm of a bar that the miss of its first
// stays under with this probability.
const coverage = 0.95

// barSlope is that of the quantile loss. The weight keeps the bar from taking
// much of the network away from the correction.
func barSlope(logBar, miss float32) float32 {
	const weight = 0.1
	if math.Abs(float64(miss)) > math.Exp(float64(logBar)) {
		return -weight * coverage
	}
	return weight * (1 - coverage)
}

// attention weights a row by the inverse square root of its bar, within limits.
// Rows that cannot be predicted would otherwise drown the others' gradient in noise.
func attention(logBar float32) float32 {
	const usual, widest = -1.5, 3
	return float32(math.Exp(-0.5 * float64(min(max(logBar-usual, -widest), widest))))
}

// Calibrate scales a network's bars so that they hold their share of rows that it did not learn from.
func Calibrate(network *mlp.Network, heldOut *Data) {
	pass, excess := mlp.NewPass(network), make([]float64, heldOut.Len())
	for first := 0; first < heldOut.Len(); first += mlp.Capacity {
		outputs := heldOut.forward(pass, first, min(mlp.Capacity, heldOut.Len()-first))
		for s, output := range outputs.Row(0) {
			miss := math.Abs(float64(output - heldOut.labels[first+s].target))
			excess[first+s] = math.Log(miss+1e-20) - float64(outputs.Row(1)[s])
		}
	}
	slices.Sort(excess)
	last := network.Layers[len(network.Layers)-1]
	last.Row(1)[last.Cols-1] += float32(excess[int(coverage*float64(len(excess)))])
}

package optimize

import (
	"math"
	"math/rand/v2"
)

// smoothData returns rows whose target is a smooth function of their inputs.
// Scaled rows have the auto method's loss.
func smoothData(rows, inputs int, scaled bool, seed uint64) *Data {
	random := rand.New(rand.NewPCG(seed, 1))
	d := &Data{inputs: inputs, stride: inputs + 3, values: make([]float32, rows*(inputs+3)), labels: make([]label, rows), scaled: scaled}
	for k := range d.labels {
		row := d.row(k)
		for c := range row {
			row[c] = float32(random.NormFloat64())
		}
		d.labels[k] = label{target: float32(0.3*math.Sin(float64(row[0]))) + 0.1*row[1]*row[inputs-1], scale: 1, weight: 1}
		if scaled {
			d.labels[k].scale, d.labels[k].weight = 0.5+random.Float32(), 0.5+random.Float32()
		}
	}
	return d
}

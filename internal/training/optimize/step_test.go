package optimize

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"hkappa/internal/network/mlp"
)

// recorder is an optimizer that only keeps the gradient.
type recorder []mlp.Matrix

func (recorder) begin(int, float64)                      {}
func (r recorder) update(layer int, gradient mlp.Matrix) { r[layer] = gradient }

func firstRows(n int) []int32 {
	rows := make([]int32, n)
	for k := range rows {
		rows[k] = int32(k)
	}
	return rows
}

func gradientOf(network *mlp.Network, data *Data, rows []int32) []float32 {
	gradient := make(recorder, len(network.Layers))
	newStepper(network, data, gradient, len(rows), 2).step(rows, 1, 0)
	return mlp.Flatten(gradient)
}

// plainLoss is the definition of both losses, in float64, for one hidden layer.
func plainLoss(weights []float64, width int, activation mlp.Activation, data *Data) float64 {
	sum, output := 0.0, weights[width*(data.inputs+1):]
	for k, l := range data.labels {
		miss := output[width] - float64(l.target)
		for unit := range width {
			row := weights[unit*(data.inputs+1):]
			z := row[data.inputs]
			for c, v := range data.row(k) {
				z += row[c] * float64(v)
			}
			if activation == mlp.ReLU {
				miss += output[unit] * max(z, 0)
			} else {
				miss += output[unit] * z / (1 + math.Exp(-z))
			}
		}
		if data.scaled {
			sum += float64(l.weight) * math.Hypot(miss, softness)
		} else {
			sum += miss * miss
		}
	}
	if data.scaled {
		return sum / float64(data.Len())
	}
	return math.Sqrt(sum / float64(data.Len()))
}

func widened(values []float32) (wide []float64) {
	for _, v := range values {
		wide = append(wide, float64(v))
	}
	return wide
}

func eachLoss(t *testing.T, test func(t *testing.T, activation mlp.Activation, data *Data)) {
	for _, activation := range []mlp.Activation{mlp.ReLU, mlp.SiLU} {
		for _, scaled := range []bool{false, true} {
			for _, rows := range []int{1, 64, 65, 777} {
				t.Run(fmt.Sprint(activation, ", scaled ", scaled, ", rows ", rows), func(t *testing.T) { test(t, activation, smoothData(rows, 3, scaled, 1)) })
			}
		}
	}
}

func TestGradientsAgreeWithFiniteDifferences(t *testing.T) {
	const width, nudge = 7, 1e-7
	eachLoss(t, func(t *testing.T, activation mlp.Activation, data *Data) {
		network := mlp.New(data.inputs, width, 1, 1, activation, rand.New(rand.NewPCG(1, 1)))
		weights := widened(mlp.Flatten(network.Layers))
		for k, got := range gradientOf(network, data, firstRows(data.Len())) {
			weights[k] += nudge
			above := plainLoss(weights, width, activation, data)
			weights[k] -= 2 * nudge
			want := (above - plainLoss(weights, width, activation, data)) / (2 * nudge)
			weights[k] += nudge
			if !(math.Abs(float64(got)-want) < 2e-6) {
				t.Fatalf("weight %d: got %g, want %g", k, got, want)
			}
		}
	})
}

// The reference is Keras's Adam, with its L2 penalty on weights but not biases.
func TestStepsAgreeWithPlainAdam(t *testing.T) {
	const rate, l2 = 0.01, 0.05
	eachLoss(t, func(t *testing.T, activation mlp.Activation, data *Data) {
		network, rows := mlp.New(data.inputs, 19, 2, 1, activation, rand.New(rand.NewPCG(1, 1))), firstRows(data.Len())
		s := newStepper(network, data, newAdam(network.Layers, network.Zeros(), network.Zeros(), l2), len(rows), 1)
		var penalty []float64
		for _, layer := range network.Layers {
			for k := range layer.Rows * layer.Cols {
				penalty = append(penalty, l2*float64(min((k+1)%layer.Cols, 1)))
			}
		}
		want, m, v := widened(mlp.Flatten(network.Layers)), make([]float64, len(penalty)), make([]float64, len(penalty))
		for step := 1; step <= 10; step++ {
			for k, g := range widened(gradientOf(network, data, rows)) {
				g += 2 * penalty[k] * want[k]
				m[k], v[k] = 0.9*m[k]+0.1*g, 0.999*v[k]+0.001*g*g
				want[k] -= rate * math.Sqrt(1-math.Pow(0.999, float64(step))) / (1 - math.Pow(0.9, float64(step))) * m[k] / (math.Sqrt(v[k]) + 1e-7)
			}
			s.step(rows, step, rate)
		}
		for k, got := range widened(mlp.Flatten(network.Layers)) {
			if !(math.Abs(got-want[k]) < rate/1000) {
				t.Fatalf("weight %d: got %g, want %g", k, got, want[k])
			}
		}
	})
}

func TestAStepAllocatesNothing(t *testing.T) {
	data := smoothData(1024, 18, false, 1)
	for _, schedule := range []Schedule{Paper, Fast} {
		for _, batch := range []int{64, 1024} {
			r := NewRun(Defaults(schedule, true, 7), data, data, 1)
			var o optimizer = newAdam(r.network.Layers, r.mean, r.square, r.settings.L2)
			if schedule == Fast {
				o = r.soap // it allocates only when it finds new bases, which this step does not
			}
			s, rows := newStepper(r.network, data, o, batch, 1), firstRows(batch)
			if count := testing.AllocsPerRun(3, func() { s.step(rows, 1, 1e-4) }); count != 0 {
				t.Errorf("%s, batch %d: %g allocations", schedule, batch, count)
			}
		}
	}
}

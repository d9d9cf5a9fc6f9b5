package train

import (
	"math"

	"hkappa/internal/kernel"
	"hkappa/internal/mlp"
	"hkappa/internal/parallel"
)

// optimizer turns gradients into changes of a network's weights.
type optimizer interface {
	// begin starts update number step, counted from 1.
	begin(step int, rate float64)
	// update changes one layer. Different layers may be updated at once.
	update(layer int, gradient mlp.Matrix)
}

// stepper takes optimisation steps.
//
// The loss of the paper's rows is the batch's RMSE. That of scaled rows is the
// weighted mean of √(miss² + softness²), a smooth absolute error.
type stepper struct {
	data      *Data
	optimizer optimizer
	update    func(layer int) // from the first share's gradient
	shares    []share
	jobs      int
}

const softness = 0.02

// share works out the gradient of a fixed part of each batch, so that sums
// are taken in one order whatever the number of jobs.
type share struct {
	pass     *mlp.Pass
	gradient []mlp.Matrix
	slopes   [mlp.Capacity]float32
	squared  float64 // the sum of this batch's squared misses
	seen     tally
}

func newStepper(network *mlp.Network, data *Data, o optimizer, batch, jobs int) *stepper {
	const rowsPerShare, mostShares = 256, 8
	s := &stepper{data: data, optimizer: o, jobs: jobs, shares: make([]share, min(max(batch/rowsPerShare, 1), mostShares))}
	for k := range s.shares {
		s.shares[k] = share{pass: mlp.NewPass(network), gradient: network.Zeros()}
	}
	s.update = func(layer int) { o.update(layer, s.shares[0].gradient[layer]) }
	return s
}

// step learns from one batch of rows.
func (s *stepper) step(rows []int32, step int, rate float64) {
	s.optimizer.begin(step, rate)
	if len(rows) > mlp.Capacity {
		s.largeStep(rows)
		return
	}
	only := &s.shares[0]
	only.squared = 0
	slopes := only.forward(s.data, rows)
	factor := s.lossFactor(len(rows), only.squared)
	for k := range slopes {
		slopes[k] *= factor
	}
	only.pass.Backward(slopes, only.gradient, kernel.Store, s.update)
}

func (s *stepper) largeStep(rows []int32) {
	shares := s.shares[:min(len(s.shares), len(rows)/mlp.Capacity)]
	parallel.Each(s.jobs, len(shares), func(_, k int) {
		shares[k].differentiate(s.data, rows[len(rows)*k/len(shares):len(rows)*(k+1)/len(shares)])
	})
	squared := 0.0
	for k := range shares {
		squared += shares[k].squared
	}
	factor := s.lossFactor(len(rows), squared)
	parallel.Each(s.jobs, len(shares[0].gradient), func(_, layer int) {
		total := shares[0].gradient[layer].Data
		for k := range shares[1:] {
			for i, g := range shares[k+1].gradient[layer].Data[:len(total)] {
				total[i] += g
			}
		}
		for i := range total {
			total[i] *= factor
		}
		s.update(layer)
	})
}

// lossFactor is what all slopes lack until the whole batch is known.
func (s *stepper) lossFactor(rows int, squared float64) float32 {
	if s.data.scaled || squared == 0 {
		return 1 / float32(rows)
	}
	return float32(1 / math.Sqrt(float64(rows)*squared))
}

func (s *share) differentiate(data *Data, rows []int32) {
	s.squared = 0
	for finish := kernel.Store; len(rows) > 0; finish = kernel.Accumulate {
		count := min(len(rows), mlp.Capacity)
		s.pass.Backward(s.forward(data, rows[:count]), s.gradient, finish, nil)
		rows = rows[count:]
	}
}

// forward returns the loss's slope at each row's output, up to lossFactor.
func (s *share) forward(data *Data, rows []int32) []float32 {
	// Rows are scattered through memory. Touching them all first, in a loop this
	// short, lets the processor wait for many at once.
	var labels [mlp.Capacity]label
	for k, row := range rows {
		inputs := data.row(int(row))
		labels[k], s.slopes[k] = data.labels[row], inputs[0]+inputs[len(inputs)-1]
	}
	for k, row := range rows {
		copy(s.pass.Input(k), data.row(int(row)))
	}
	for k, output := range s.pass.Forward(len(rows)) {
		miss := output - labels[k].target
		s.seen.add(miss, labels[k])
		s.squared += float64(miss * miss)
		s.slopes[k] = miss
		if data.scaled {
			s.slopes[k] *= labels[k].weight / float32(math.Sqrt(float64(miss*miss+softness*softness)))
		}
	}
	return s.slopes[:len(rows)]
}

// seen returns the errors of the rows so far, each as it was when it was learnt.
func (s *stepper) seen() Errors {
	var total tally
	for k := range s.shares {
		total.merge(s.shares[k].seen)
	}
	return total.errors()
}

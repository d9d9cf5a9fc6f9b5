package optimize

import (
	"math"

	"gonum.org/v1/gonum/blas/gonum"

	"hkappa/internal/kernel"
	"hkappa/internal/network/mlp"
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
	shares    []share
	jobs      int

	// The batch in hand, and the two phases of its work. They are kept here so
	// that a step allocates nothing.
	rows                  []int32
	active                []share
	factor                float32
	differentiate, update func(worker, k int)
}

const softness = 0.01

// share works out the gradient of a fixed part of each batch, so that sums
// are taken in one order whatever the number of jobs.
type share struct {
	pass     *mlp.Pass
	gradient []mlp.Matrix
	slopes   [2][mlp.Capacity]float32 // for each output
	rows     [2][]float32
	squared  float64 // the sum of this batch's squared misses
	seen     tally
}

func shareCount(batch int) int {
	const rowsPerShare, mostShares = 256, 8
	return min(max(batch/rowsPerShare, 1), mostShares)
}

func newStepper(network *mlp.Network, data *Data, o optimizer, batch, jobs int) *stepper {
	s := &stepper{data: data, optimizer: o, jobs: jobs, shares: make([]share, shareCount(batch))}
	for k := range s.shares {
		s.shares[k] = share{pass: mlp.NewTrainingPass(network), gradient: network.Zeros()}
	}
	s.differentiate = func(_, k int) {
		s.active[k].differentiate(data, s.rows[len(s.rows)*k/len(s.active):len(s.rows)*(k+1)/len(s.active)])
	}
	s.update = func(_, layer int) { o.update(layer, s.gradient(layer)) }
	return s
}

// step learns from one batch of rows.
func (s *stepper) step(rows []int32, step int, rate float64) {
	s.optimizer.begin(step, rate)
	if a, ok := s.optimizer.(*adam); ok && len(rows) <= mlp.Capacity {
		s.fusedStep(a, rows)
		return
	}
	s.rows, s.active = rows, s.shares[:min(len(s.shares), max(len(rows)/mlp.Capacity, 1))]
	parallel.Each(s.jobs, len(s.active), s.differentiate)
	squared := 0.0
	for k := range s.active {
		squared += s.active[k].squared
	}
	s.factor = s.lossFactor(len(rows), squared)
	parallel.Each(s.jobs, len(s.active[0].gradient), s.update)
}

// fusedStep takes a batch that fits one pass, and stores no gradient.
func (s *stepper) fusedStep(a *adam, rows []int32) {
	only := &s.shares[0]
	only.squared = 0
	slopes := only.forward(s.data, rows)
	factor := s.lossFactor(len(rows), only.squared)
	for _, row := range slopes {
		for k := range row {
			row[k] *= factor
		}
	}
	only.pass.Backward(slopes, a.descend)
}

// gradient sums the shares' gradients into the first.
func (s *stepper) gradient(layer int) mlp.Matrix {
	total := s.active[0].gradient[layer]
	for k := range s.active[1:] {
		blas.Saxpy(len(total.Data), 1, s.active[k+1].gradient[layer].Data, 1, total.Data, 1)
	}
	blas.Sscal(len(total.Data), s.factor, total.Data, 1)
	return total
}

var blas gonum.Implementation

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
		s.pass.Backward(s.forward(data, rows[:count]), func(layer int, errors kernel.Operand[float32], inputs mlp.Matrix) {
			kernel.Multiply(s.gradient[layer], errors, inputs, finish)
		})
		rows = rows[count:]
	}
}

// forward returns the loss's slope at each output of each row, up to lossFactor.
func (s *share) forward(data *Data, rows []int32) [][]float32 {
	// Rows are scattered through memory. Touching them all first, in a loop this
	// short, lets the processor wait for many at once.
	var labels [mlp.Capacity]label
	for k, row := range rows {
		inputs := data.row(int(row))
		labels[k], s.slopes[0][k] = data.labels[row], inputs[0]+inputs[len(inputs)-1]
	}
	for k, row := range rows {
		copy(s.pass.Input(k), data.row(int(row)))
	}
	outputs := s.pass.Forward(len(rows))
	for k, output := range outputs.Row(0) {
		miss := output - labels[k].target
		s.seen.add(miss, labels[k])
		s.squared += float64(miss * miss)
		s.slopes[0][k] = miss
		if data.scaled {
			s.slopes[0][k] *= labels[k].weight / float32(math.Sqrt(float64(miss*miss+softness*softness)))
		}
		if outputs.Rows > 1 {
			s.slopes[1][k] = barSlope(outputs.Row(1)[k], miss)
			s.slopes[0][k] *= attention(outputs.Row(1)[k])
		}
	}
	s.rows = [2][]float32{s.slopes[0][:len(rows)], s.slopes[1][:len(rows)]}
	return s.rows[:outputs.Rows]
}

// seen returns the errors of the rows so far, each as it was when it was learnt.
func (s *stepper) seen() Errors {
	var total tally
	for k := range s.shares {
		total.merge(s.shares[k].seen)
	}
	return total.errors()
}

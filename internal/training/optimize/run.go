package optimize

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"hkappa/internal/network/mlp"
)

// Epoch is one point of the learning curve.
type Epoch struct {
	Rate       float64 `json:"rate"` // at its end
	Train      Errors  `json:"train"`
	Validation Errors  `json:"validation"`
}

// Curve is the learning curve so far. It determines the schedule's state.
type Curve []Epoch

// Best returns the index of the first epoch with the lowest validation score.
func (c Curve) Best() (best int) {
	for k, epoch := range c {
		if epoch.Validation.Score < c[best].Validation.Score {
			best = k
		}
	}
	return best
}

// stalled counts the epochs since the best one.
func (c Curve) stalled() int { return len(c) - 1 - c.Best() }

// plateauRate returns the paper's rate for the next epoch.
func (c Curve) plateauRate(first float64) float64 {
	if len(c) == 0 {
		return first
	}
	rate := c[len(c)-1].Rate
	if stalled := c.stalled(); stalled > 0 && stalled%halvingPatience == 0 {
		return max(rate/2, min(lowestRate, rate))
	}
	return rate
}

// Run is a training in progress. Between epochs, its Curve and State are all
// that it needs to go on to the same bits.
type Run struct {
	Curve Curve
	Best  *mlp.Network // as of the best epoch

	settings          Settings
	train, validation *Data
	jobs              int
	network           *mlp.Network
	mean, square      []mlp.Matrix
	soap              *soap
	order             []int32
}

// NewRun starts from random weights.
func NewRun(s Settings, train, validation *Data, jobs int) *Run {
	outputs := 1
	if s.Bars {
		outputs++
	}
	network := mlp.New(train.inputs, s.Width, s.Layers, outputs, s.Activation, rand.New(rand.NewPCG(s.Seed, 0)))
	r := &Run{
		Best: network.Clone(), settings: s, train: train, validation: validation, jobs: jobs,
		network: network, mean: network.Zeros(), square: network.Zeros(), order: make([]int32, train.Len()),
	}
	if s.Schedule == Fast {
		r.soap = newSoap(network.Layers, r.mean, r.square, s.L2)
	}
	return r
}

// Memory estimates the bytes that a run takes besides its data, by counting
// the matrices of the size of a hidden layer.
func (s Settings) Memory(jobs int) int {
	// The weights, their two moments, the best weights, and two passing copies.
	perLayer, passing := 6+shareCount(s.Batch), 0
	if s.Schedule == Fast {
		perLayer += 10                    // soapLayer's
		passing = 8 * min(jobs, s.Layers) // an eigenproblem's four, of float64
	} else {
		perLayer += 3 // the live units'
	}
	return 4 * s.Width * s.Width * (perLayer*(s.Layers-1) + passing)
}

// State returns the run's own matrices, to be saved or overwritten.
func (r *Run) State() []mlp.Matrix {
	state := slices.Concat(r.network.Layers, r.Best.Layers, r.mean, r.square)
	if r.soap != nil {
		state = append(state, r.soap.state()...)
	}
	return state
}

// Done reports whether the schedule has ended.
func (r *Run) Done() bool {
	return len(r.Curve) >= r.settings.Epochs || r.settings.Schedule == Paper && r.Curve.stalled() >= stoppingPatience
}

// Epoch learns from every training row once, in a new order, and then validates.
func (r *Run) Epoch() error {
	for k := range r.order {
		r.order[k] = int32(k)
	}
	random := rand.New(rand.NewPCG(r.settings.Seed, uint64(len(r.Curve)+1)))
	random.Shuffle(len(r.order), func(a, b int) { r.order[a], r.order[b] = r.order[b], r.order[a] })

	var epoch Epoch
	if r.settings.Schedule == Fast {
		epoch = r.sweep(r.network, r.soap, r.oneCycleRate)
	} else {
		epoch = r.adamSweep()
	}
	epoch.Validation = Evaluate(r.network, r.validation, r.jobs)
	if r.diverged(epoch) {
		return fmt.Errorf("training diverged in epoch %d, with a validation MAE of %.3g; lower `rate=`, or look for wild values in the samples",
			len(r.Curve)+1, epoch.Validation.MAE)
	}
	if r.Curve = append(r.Curve, epoch); r.Curve.stalled() == 0 {
		r.Best = r.network.Clone()
	}
	return nil
}

// diverged looks at the weights too, since a ReLU turns NaN into 0.
func (r *Run) diverged(epoch Epoch) bool {
	const absurd = 100 // errors in hκ are below 1 before any training
	return !(epoch.Train.MAE < absurd && epoch.Validation.MAE < absurd) || !r.network.Finite()
}

// adamSweep leaves out the units that L2 has killed, which makes late epochs the fastest.
func (r *Run) adamSweep() Epoch {
	live := r.network.Live()
	weights, mean, square := live.Gather(r.network.Layers), live.Gather(r.mean), live.Gather(r.square)
	rate := r.Curve.plateauRate(r.settings.Rate)
	epoch := r.sweep(&mlp.Network{Activation: r.network.Activation, Layers: weights},
		newAdam(weights, mean, square, r.settings.L2), func(int) float64 { return rate })
	live.Scatter(r.network.Layers, weights)
	live.Scatter(r.mean, mean)
	live.Scatter(r.square, square)
	return epoch
}

func (r *Run) sweep(network *mlp.Network, o optimizer, rate func(step int) float64) Epoch {
	stepper := newStepper(network, r.train, o, r.settings.Batch, r.jobs)
	step := len(r.Curve) * r.StepsPerEpoch()
	for batch := range slices.Chunk(r.order, r.settings.Batch) {
		step++
		stepper.step(batch, step, rate(step))
	}
	return Epoch{Rate: rate(step), Train: stepper.seen()}
}

// StepsPerEpoch returns the number of batches in the training rows.
func (r *Run) StepsPerEpoch() int { return (r.train.Len() + r.settings.Batch - 1) / r.settings.Batch }

// oneCycleRate rises over the first 2% of the run and then falls linearly.
func (r *Run) oneCycleRate(step int) float64 {
	const warmUp = 0.02
	done := (float64(step) - 0.5) / float64(r.settings.Epochs*r.StepsPerEpoch())
	return r.settings.Rate * min(done/warmUp, (1-done)/(1-warmUp))
}

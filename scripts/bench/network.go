package main

import (
	"fmt"
	"math"
	"slices"

	"hkappa/internal/curvature"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network/mlp"
	"hkappa/internal/training/optimize"
)

// problem is the paper's η = 7 network before training, with a few of its
// samples, whitened, as peers.py takes them.
type problem struct {
	Layers  [][][]float32 `json:"layers"`
	Inputs  [][]float32   `json:"inputs"`
	Targets []float32     `json:"targets"`

	settings                optimize.Settings
	network, trained        *mlp.Network
	train, validation, none *optimize.Data
}

func (b *bench) problem() *problem {
	name := b.file("few.arrows", "split %s %s",
		b.file("few-circles.arrows", "gencircle --shard 1/50"), b.file("few-sines.arrows", "gensine --shard 1/100"))
	set := must(samples.Load(b.open(name, stream.Samples)))
	embedded := must(modelfile.Embedded(curvature.ModelName(curvature.Paper, 2, 7)))
	set.Transform = embedded.Transform
	p := &problem{settings: optimize.Defaults(optimize.Paper, true, 7), trained: embedded.Network}
	features, whitened := make([]float64, len(set.Features)), make([]float64, len(set.Transform.Components))
	for k, exact := range set.Train.Exact {
		for f := range features {
			features[f] = float64(set.Train.Features[k*len(features)+f])
		}
		set.Transform.Apply(whitened, features)
		p.Inputs = append(p.Inputs, stream.Collect(whitened, func(v *float64) float32 { return float32(*v) }))
		p.Targets = append(p.Targets, exact-set.Train.Numeric[k])
	}
	prepare := func(part samples.Part) *optimize.Data { return optimize.Prepare(optimize.Rows(part), set.Transform, 1) }
	p.train, p.validation, p.none = prepare(set.Train), prepare(set.Validation), prepare(samples.Part{})
	p.network = p.newRun(p.none).Best
	for _, layer := range p.network.Layers {
		var rows [][]float32
		for r := range layer.Rows {
			rows = append(rows, layer.Row(r))
		}
		p.Layers = append(p.Layers, rows)
	}
	return p
}

func (p *problem) newRun(validation *optimize.Data) *optimize.Run {
	return optimize.NewRun(p.settings, p.train, validation, 1)
}

func epochOf(run *optimize.Run) contender { return inProcess(func() { check(run.Epoch()) }) }

func (b *bench) training() {
	p := b.problem()
	torch := b.startPeer("training", b.saveJSON("problem.json", p), p.settings.Batch, p.settings.Rate, p.settings.L2)
	trial := p.newRun(p.none)
	check(trial.Epoch())
	before, after := optimize.Evaluate(p.network, p.train, 1).RMSE, optimize.Evaluate(trial.Best, p.train, 1).RMSE
	require(after < before/4, "an epoch took the RMSE from %g only to %g", before, after)
	for _, theirs := range torch.Results {
		require(math.Abs(math.Log(after/theirs)) < 0.5, "an epoch leaves an RMSE of %g, but %g with %s", after, theirs, torch.Name)
	}
	late, tiny := p.lateRun()

	// Only a first epoch is sure to have all its units alive.
	first := func(validation *optimize.Data) contender {
		return func() timing { return epochOf(p.newRun(validation))() }
	}
	t, steps := b.race(first(p.none), torch.run, first(p.validation), epochOf(late)), float64(late.StepsPerEpoch())
	b.faster("A step, at "+figure(3*flopsPerRow(p.network)*float64(p.settings.Batch)*steps/t[0]/1e9, "GFLOP/s"), t[0]/steps, torch.Name, t[1]/steps, 4)
	b.faster("A step, with its share of validation", t[2]/steps, torch.Name, t[1]/steps, 3.5)
	b.faster(fmt.Sprintf("A late step, with %.0f%% of the weights under 1e-30", 100*tiny), t[3]/steps, "a step of our first epoch", t[0]/steps, 1)
}

// lateRun goes on from the embedded model until Adam's moments have settled too.
// It also returns the share of the weights that L2 has all but removed.
func (p *problem) lateRun() (run *optimize.Run, tiny float64) {
	const settlingSteps = 4000
	run = p.newRun(p.none)
	weights := run.State()[:len(p.Layers)]
	require(mlp.Unflatten(weights, mlp.Flatten(p.trained.Layers)), "the embedded model is not the paper's network")
	for len(run.Curve)*run.StepsPerEpoch() < settlingSteps {
		check(run.Epoch())
	}
	for _, w := range mlp.Flatten(weights) {
		if math.Abs(float64(w)) < 1e-30 {
			tiny++
		}
	}
	return run, tiny / float64(p.network.Parameters())
}

func flopsPerRow(n *mlp.Network) (flops float64) {
	for _, layer := range n.Layers {
		flops += float64(2 * layer.Rows * (layer.Cols - 1))
	}
	return flops
}

func (b *bench) inference() {
	const side = 2048
	p := b.problem()
	torch, blas := b.startPeer("inference", b.saveJSON("problem.json", p)), b.startPeer("sgemm", side)
	pass, outputs := mlp.NewPass(p.network), make([]float32, 0, len(p.Inputs))
	ours := inProcess(func() {
		outputs = outputs[:0]
		for batch := range slices.Chunk(p.Inputs, mlp.Capacity) {
			for s, row := range batch {
				copy(pass.Input(s), row)
			}
			outputs = append(outputs, pass.Forward(len(batch)).Row(0)...)
		}
	})
	ours()
	for k, theirs := range torch.Results {
		require(math.Abs(float64(outputs[k])-theirs) < 1e-4, "row %d gives %g, but %g with %s", k, outputs[k], theirs, torch.Name)
	}
	for _, theirs := range blas.Results {
		require(theirs == side, "sgemm gives %g", theirs)
	}
	t, rows := b.race(ours, torch.run, blas.run), float64(len(p.Inputs))
	b.faster("A row", t[0]/rows, torch.Name, t[1]/rows, 1)
	rate, peak := flopsPerRow(p.network)*rows/t[0]/1e9, 2*side*side*side/t[2]/1e9
	b.rows = append(b.rows, row{"Its rate", figure(rate, "GFLOP/s"), blas.Name, figure(peak, "GFLOP/s"), rate / peak, target{least: 0.8}})
}

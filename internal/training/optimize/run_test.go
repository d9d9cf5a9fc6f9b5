package optimize

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
)

func small(schedule Schedule, activation mlp.Activation, epochs, batch int) Settings {
	return Settings{Schedule: schedule, Activation: activation, Width: 24, Layers: 2, L2: 1e-6, Epochs: epochs, Batch: batch, Rate: 1e-2, Seed: 1}
}

func finish(t *testing.T, r *Run) *Run {
	t.Helper()
	for !r.Done() {
		if err := r.Epoch(); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func TestBothSchedulesLearn(t *testing.T) {
	for activation, scaled := range map[mlp.Activation]bool{mlp.ReLU: false, mlp.SiLU: true} {
		train, validation := smoothData(20000, 3, scaled, 1), smoothData(2000, 3, scaled, 2)
		for _, schedule := range []Schedule{Paper, Fast} {
			r := NewRun(small(schedule, activation, 8, 256), train, validation, 1)
			if before, after := Evaluate(r.Best, validation, 1), Evaluate(finish(t, r).Best, validation, 1); !(after.MAE < before.MAE/30) {
				t.Errorf("%s, %s: the MAE went from %.2e to %.2e", schedule, activation, before.MAE, after.MAE)
			}
		}
	}
}

func TestJobsAndResumingChangeNoBit(t *testing.T) {
	train, validation := smoothData(3001, 4, false, 1), smoothData(9000, 4, false, 2)
	for _, s := range []Settings{small(Paper, mlp.ReLU, 3, 64), small(Paper, mlp.ReLU, 3, 1000), small(Fast, mlp.SiLU, 3, 800)} {
		want, first, resumed := finish(t, NewRun(s, train, validation, 1)), NewRun(s, train, validation, 2), NewRun(s, train, validation, 5)
		if err := first.Epoch(); err != nil {
			t.Fatal(err)
		}
		resumed.Curve = first.Curve
		mlp.Unflatten(resumed.State(), mlp.Flatten(first.State()))
		if got := finish(t, resumed); !slices.Equal(got.Curve, want.Curve) || !slices.Equal(mlp.Flatten(got.State()), mlp.Flatten(want.State())) {
			t.Errorf("%+v: the runs differ", s)
		}
	}
}

func TestLeavingDeadUnitsOutChangesNoLiveWeight(t *testing.T) {
	data, s := smoothData(500, 3, false, 1), small(Paper, mlp.ReLU, 1, 64)
	pruned, whole := NewRun(s, data, data, 1), NewRun(s, data, data, 1)
	for _, r := range []*Run{pruned, whole} {
		clear(r.network.Layers[0].Row(5))
		for unit := range s.Width {
			r.network.Layers[1].Row(unit)[5] = 0
		}
		r.order = firstRows(data.Len())
	}
	pruned.adamSweep()
	whole.sweep(whole.network, newAdam(whole.network.Layers, whole.mean, whole.square, s.L2), func(int) float64 { return s.Rate })
	if pruned.network.Pruned().Layers[0].Rows != s.Width-1 || !slices.Equal(mlp.Flatten(pruned.State()), mlp.Flatten(whole.State())) {
		t.Error("the runs differ")
	}
}

func TestThePapersScheduleHalvesAndStops(t *testing.T) {
	r := &Run{settings: Defaults(Paper, true, 7)}
	r.settings.Rate = 6e-5
	for !r.Done() {
		r.Curve = append(r.Curve, Epoch{Rate: r.Curve.plateauRate(r.settings.Rate), Validation: Errors{Score: max(3-float64(len(r.Curve)), 1)}})
	}
	want := slices.Concat(slices.Repeat([]float64{6e-5}, 3+15), slices.Repeat([]float64{3e-5}, 15), slices.Repeat([]float64{1.5e-5}, 15), slices.Repeat([]float64{1e-5}, 5))
	if !slices.EqualFunc(r.Curve, want, func(e Epoch, rate float64) bool { return e.Rate == rate }) || r.Curve.Best() != 2 {
		t.Errorf("got %v", r.Curve)
	}
}

func TestBestIsOfTheBestEpoch(t *testing.T) {
	data := smoothData(300, 3, false, 1)
	r := finish(t, NewRun(small(Paper, mlp.ReLU, 5, 16), data, data, 1))
	r.network.Layers[2].Row(0)[r.settings.Width] += 9 // more than an epoch can undo
	r.settings.Epochs++
	finish(t, r)
	if best := r.Curve.Best(); best == len(r.Curve)-1 || Evaluate(r.Best, data, 1) != r.Curve[best].Validation {
		t.Errorf("epoch %d has %v, and the weights kept %v", best, r.Curve[best].Validation, Evaluate(r.Best, data, 1))
	}
}

func TestDivergenceIsAnError(t *testing.T) {
	data := smoothData(2000, 3, false, 1)
	for _, schedule := range []Schedule{Paper, Fast} {
		s := small(schedule, mlp.ReLU, 1, 64)
		s.Rate = 1e12
		if err := NewRun(s, data, data, 1).Epoch(); err == nil || !strings.Contains(err.Error(), "diverged") {
			t.Errorf("%s: got %v", schedule, err)
		}
	}
}

func TestPrepareAndEvaluate(t *testing.T) {
	const unit = 1.0 / 256
	// The one input is (second feature − 1)/4, and the network passes it on.
	transform := &whiten.Transform{Mean: []float64{9, 1}, Std: []float64{7, 2}, Center: []float64{0, 0}, Components: [][]float64{{0, 1}}, Variance: []float64{4}}
	data := Prepare(Rows{Features: []float32{0, 5, 0, 9}, Numeric: []float32{unit, unit}, Exact: []float32{5 * unit, 5 * unit}, Scale: []float32{unit, 4 * unit}}, transform, 1)
	network := &mlp.Network{Activation: mlp.ReLU, Layers: []mlp.Matrix{matrix(1, 2), matrix(1, 2)}}
	mlp.Unflatten(network.Layers, []float32{1, 0, 1, 0})
	got, want := Evaluate(network, data, 1), Errors{MAE: 3.5 * unit, RMSE: math.Sqrt(12.5) * unit, MaxAE: 4 * unit, Score: (3 + math.Sqrt2) / (1 + math.Sqrt2)}
	if got.MAE != want.MAE || got.RMSE != want.RMSE || got.MaxAE != want.MaxAE || math.Abs(got.Score-want.Score) > 1e-6 {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestBarsFollowTheNoiseAndHoldTheirShare(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	noisy := func(count int) *Data { // the noise is e^x, on a target of x
		var rows Rows
		for range count {
			x := 2*random.Float64() - 1
			rows.Features, rows.Numeric, rows.Scale = append(rows.Features, float32(x)), append(rows.Numeric, 0), append(rows.Scale, 1)
			rows.Exact = append(rows.Exact, float32(x+math.Exp(x)*random.NormFloat64()))
		}
		return Prepare(rows, &whiten.Transform{Mean: []float64{0}, Std: []float64{1}, Center: []float64{0}, Components: [][]float64{{1}}, Variance: []float64{1}}, 1)
	}
	validation := noisy(8000)
	run := NewRun(Settings{Schedule: Fast, Activation: mlp.SiLU, Width: 8, Layers: 1, Epochs: 8, Batch: 256, Rate: 0.02, Bars: true}, noisy(20000), validation, 1)
	for !run.Done() {
		if err := run.Epoch(); err != nil {
			t.Fatal(err)
		}
	}
	last := run.Best.Layers[1]
	last.Row(1)[last.Cols-1] += 2 // for Calibrate to undo
	Calibrate(run.Best, validation)
	pass := mlp.NewPass(run.Best)
	for _, x := range []float64{-0.8, 0, 0.8} {
		pass.Input(0)[0] = float32(x)
		if bar := math.Exp(float64(pass.Forward(1).Row(1)[0])); math.Abs(bar/(1.96*math.Exp(x))-1) > 0.1 {
			t.Errorf("at %g the bar is %g, not %g", x, bar, 1.96*math.Exp(x))
		}
	}
}

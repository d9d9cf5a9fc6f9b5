// Package trainmlp is the stage that turns samples into a model.
package trainmlp

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"hkappa/internal/curvature"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/room"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/optimize"
)

type trainer struct {
	settings        optimize.Settings
	eta             int
	log, checkpoint string
}

// TrainMLP declares the flags of trainmlp, and returns its work.
func TrainMLP(flags *pflag.FlagSet) func(*cli.Env) error {
	t := new(trainer)
	s := &t.settings
	flags.StringVar((*string)(&s.Schedule), "schedule", string(optimize.Paper), "`NAME`: paper (Adam, early stopping) or fast (SOAP, one cycle)")
	flags.IntVar(&s.Width, "width", 0, "`N` units in each hidden layer (default: the paper's for the stream's eta)")
	flags.IntVar(&s.Layers, "layers", 4, "`N` hidden layers")
	flags.Float64Var(&s.L2, "l2", 0, "`FACTOR` of the weights' penalty (default: the paper's for the stream's eta)")
	flags.IntVar(&s.Epochs, "epochs", 0, "at most `N` epochs (default: by the schedule; 1000 for paper)")
	flags.IntVar(&s.Batch, "batch", 0, "`N` rows in a step (default: by the schedule; 64 for paper)")
	flags.Float64Var(&s.Rate, "rate", 0, "highest learning `RATE` (default: by the schedule; 1.5e-4 for paper)")
	flags.IntVar(&t.eta, "eta", 0, "the samples' resolution `ETA`, if the stream does not state it")
	flags.StringVar(&t.log, "log", "", "write the learning curve to `FILE`, as CSV, after each epoch")
	flags.StringVar(&t.checkpoint, "checkpoint", "", "save the run in `FILE` after each epoch, and resume from it")
	return t.run
}

func (t *trainer) run(env *cli.Env) error {
	if err := t.check(env); err != nil {
		return err
	}
	set, err := t.load(env)
	if err != nil {
		return err
	}
	t.resolve(env, set)
	if err := t.checkMemory(env); err != nil {
		return err
	}
	saved := checkpoint{path: t.checkpoint, settings: t.settings}
	if t.checkpoint != "" {
		saved.data = fingerprint(set)
	}
	prepare := func(part samples.Part) *optimize.Data {
		return optimize.Prepare(optimize.Rows(part), set.Transform, env.Jobs)
	}
	validation := prepare(set.Validation)
	run := optimize.NewRun(t.settings, prepare(set.Train), validation, env.Jobs)
	if err := saved.resume(env, run); err != nil {
		return err
	}
	if err := t.complete(env, run, saved); err != nil {
		return err
	}
	if t.settings.Bars {
		optimize.Calibrate(run.Best, validation)
	}
	record := modelfile.Training{TrainRows: set.Train.Len(), ValidationRows: set.Validation.Len(), Curve: run.Curve}
	if test := optimize.Evaluate(run.Best, prepare(set.Test), env.Jobs); test.RMSE+test.Score < math.Inf(1) {
		record.TestRows, record.Test = set.Test.Len(), test
	} else {
		env.Notef("warning: the test error overflows, so the model records none; look for wild values in the test rows")
	}
	return write(env, &modelfile.Stored{
		Model:    &network.Model{Features: set.Features, Transform: set.Transform, Network: run.Best, Eta: set.Eta, Steps: set.Steps},
		History:  set.Meta.History.Then(env.Step()),
		Training: record,
	})
}

// check finds what it can before the long work.
func (t *trainer) check(env *cli.Env) error {
	s := t.settings
	if s.Schedule != optimize.Paper && s.Schedule != optimize.Fast {
		return cli.Usagef("--schedule must be paper or fast, not %q", s.Schedule)
	}
	err := cli.CheckRanges(env.Flags,
		cli.Range{Flag: "width", Least: 1, Most: network.MaxWidth}, cli.Range{Flag: "layers", Least: 1, Most: network.MaxLayers},
		cli.Range{Flag: "l2", Least: 0, Most: 1e6}, cli.Range{Flag: "epochs", Least: 1, Most: 20000},
		cli.Range{Flag: "batch", Least: 1, Most: 1 << 24}, cli.Range{Flag: "rate", Least: 1e-12, Most: 1e12}, cli.EtaRange)
	for _, path := range []string{t.log, t.checkpoint} {
		if err == nil && path != "" {
			err = cmp.Or(checkOwnFile(path, append([]string{t.log, t.checkpoint, env.OutputPath}, env.Args...)), cli.CheckWritable(path))
		}
	}
	if err != nil {
		return err
	}
	return t.checkMemory(env)
}

func (t *trainer) checkMemory(env *cli.Env) error {
	if s := t.settings; !room.Available(s.Memory(env.Jobs)) {
		return fmt.Errorf("training %d layers of %d units needs about %d MB of memory, which is not available; lower --width or --layers, or raise the memory limit", s.Layers, s.Width, s.Memory(env.Jobs)>>20)
	}
	return nil
}

// checkOwnFile keeps the log or checkpoint from overwriting another of the run's files.
func checkOwnFile(path string, all []string) error {
	others := slices.DeleteFunc(all, func(other string) bool { return filepath.Clean(other) != filepath.Clean(path) })
	if len(others) > 1 {
		return cli.Usagef("%s is named twice; the input, -o, --log and --checkpoint each need their own file", path)
	}
	return nil
}

func (t *trainer) load(env *cli.Env) (*samples.Set, error) {
	r, err := env.Read(stream.Samples)
	if err != nil {
		return nil, err
	}
	if err := env.Promise(); err != nil {
		return nil, err
	}
	set, err := samples.Load(r)
	if err != nil {
		return nil, err
	}
	if set.Eta, err = samples.Eta(set.Meta, t.eta); err != nil {
		return nil, err
	}
	switch {
	case set.Transform == nil:
		return nil, r.Columns().Errorf("the stream carries no PCA; put fitpca just before trainmlp")
	case set.Train.Len() == 0 || set.Validation.Len() == 0:
		return nil, r.Columns().Errorf("there are %d train and %d validation rows, and both kinds are needed", set.Train.Len(), set.Validation.Len())
	}
	return set, nil
}

// resolve gives each setting that has no flag its default for these samples.
func (t *trainer) resolve(env *cli.Env, set *samples.Set) {
	if set.Paper && set.Eta == 0 {
		env.Notef("the stream does not state its eta, so using the defaults for eta %d; set it with --eta", samples.DefaultEta)
	}
	s, defaults := &t.settings, optimize.Defaults(t.settings.Schedule, set.Paper, cmp.Or(set.Eta, samples.DefaultEta))
	s.Width, s.Epochs = cmp.Or(s.Width, defaults.Width), cmp.Or(s.Epochs, defaults.Epochs)
	s.Batch, s.Rate = cmp.Or(s.Batch, defaults.Batch), cmp.Or(s.Rate, defaults.Rate)
	s.Activation, s.Seed = defaults.Activation, env.Seed
	solver, _ := curvature.Recognize(set.Features) // a researcher's own features get no bars
	s.Bars = solver.WantsBars()
	if !env.Flags.Changed("l2") {
		s.L2 = defaults.L2
	}
}

// complete runs the epochs that are left.
func (t *trainer) complete(env *cli.Env, run *optimize.Run, saved checkpoint) error {
	progress := env.Progress("epochs", t.settings.Epochs-len(run.Curve))
	defer progress.Done()
	for {
		if err := writeLog(t.log, run.Curve); err != nil || run.Done() {
			return err
		}
		if err := run.Epoch(); err != nil {
			return err
		}
		if err := saved.save(run); err != nil {
			return err
		}
		progress.Describe("validation MAE %.3e", run.Curve[len(run.Curve)-1].Validation.MAE)
		progress.Add(1)
	}
}

func write(env *cli.Env, stored *modelfile.Stored) error {
	record := stored.Training
	best := record.Curve.Best()
	summary := fmt.Sprintf("%d parameters, from epoch %d of %d; validation MAE %.3e",
		stored.Network.Parameters(), best+1, len(record.Curve), record.Curve[best].Validation.MAE)
	if record.TestRows > 0 {
		summary += fmt.Sprintf("; test MAE %.3e, RMSE %.3e, MaxAE %.3e", record.Test.MAE, record.Test.RMSE, record.Test.MaxAE)
	}
	if env.Format == cli.Text {
		_, err := fmt.Fprintf(env.Output(), "%s\nTo keep the model, use -o FILE or a pipe.\n", summary)
		return err
	}
	env.Notef("%s", summary)
	return env.WriteTable(stored.Stream())
}

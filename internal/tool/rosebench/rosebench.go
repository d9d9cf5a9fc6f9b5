// Package rosebench is the rosebench stage: models in, an error table out.
package rosebench

import (
	"cmp"
	"slices"

	"github.com/spf13/pflag"

	"hkappa/internal/curvature"
	"hkappa/internal/format/figure"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/plotflag"
	"hkappa/internal/training/accuracy"
	"hkappa/internal/training/shape"
)

type bench struct {
	etas, steps     []int
	methods, states []string
	rose, repeat    int
	modelPath       string
	plot            plotflag.Target

	model       *modelfile.Stored // nil for the embedded ones
	modelMethod curvature.Method
}

// RoseBench declares the flags of rosebench, and returns its work.
func RoseBench(flags *pflag.FlagSet) func(*cli.Env) error {
	b := new(bench)
	flags.IntSliceVar(&b.etas, "eta", nil, "resolutions `ETA,…` (default: the model's, or 6 to 11)")
	flags.IntSliceVar(&b.steps, "steps", []int{10}, "`N,…` redistancing steps")
	flags.StringSliceVar(&b.methods, "method", nil, "`METHOD,…` of baseline, differences, fit, paper, auto (default: all, or the first two and the model's)")
	flags.StringVar(&b.modelPath, "model", "", "judge the model in `PATH`, a file from trainmlp or a folder in the authors' layout")
	flags.StringSliceVar(&b.states, "state", []string{string(accuracy.Reinit)}, "the field's `STATE,…` of sampled, distance, reinit, marching, tanh")
	flags.IntVar(&b.rose, "rose", 0, "use the rose of one `ETA` on every grid, to study convergence")
	flags.IntVar(&b.repeat, "repeat", 1, "report the shortest of `N` timings")
	b.plot.Register(flags, "the errors along the rose, and correlation plots,")
	return b.run
}

func (b *bench) run(env *cli.Env) error {
	if err := b.check(env.Flags); err != nil {
		return err
	}
	if err := b.plot.Check(env); err != nil {
		return err
	}
	if err := b.findModel(env); err != nil {
		return err
	}
	b.resolve(env)
	var trials [][]Result
	for _, eta := range b.etas {
		solvers, err := b.solvers(eta)
		if err != nil {
			return err
		}
		for _, trial := range b.trials(eta) {
			trials = append(trials, trial.Run(solvers, env.Jobs))
		}
	}
	if err := b.plot.Save(func() figure.Figure { return Picture(trials) }); err != nil {
		return err
	}
	results := slices.Concat(trials...)
	meta := stream.Meta{Kind: stream.Table}
	if b.model != nil {
		meta.History = b.model.History
	}
	meta.History = meta.History.Then(env.Step())
	if env.Format == cli.Text {
		return writeText(env.Output(), results)
	}
	return env.WriteTable(meta, Table(results))
}

const finestEta = 16

func (b *bench) check(flags *pflag.FlagSet) error {
	for _, name := range b.methods {
		if _, err := curvature.ParseMethod(name); err != nil {
			return cli.Usagef("--method: %w", err)
		}
	}
	for _, name := range b.states {
		if !slices.Contains(accuracy.States, accuracy.State(name)) {
			return cli.Usagef("--state: there is no state %q; choose from %v", name, accuracy.States)
		}
	}
	switch {
	case len(b.states) == 0:
		return cli.Usagef("--state is empty")
	case slices.ContainsFunc(b.etas, func(eta int) bool { return eta < shape.MinEta || eta > finestEta }):
		return cli.Usagef("--eta must be from %d to %d, not %v", shape.MinEta, finestEta, b.etas)
	case slices.Min(b.steps) < 0:
		return cli.Usagef("--steps must not be negative")
	}
	return cli.CheckRanges(flags, cli.Range{Flag: "rose", Least: shape.MinEta, Most: shape.MaxEta}, cli.Range{Flag: "repeat", Least: 1, Most: 1000})
}

// resolve fills in the resolutions and methods that no flag gave.
func (b *bench) resolve(env *cli.Env) {
	switch {
	case b.etas != nil:
	case b.modelMethod != curvature.Paper:
		for eta := shape.MinEta; eta <= shape.MaxEta; eta++ {
			b.etas = append(b.etas, eta)
		}
	case b.model.Eta == 0:
		env.Notef("the model does not state its eta, so using the rose for eta %d; set it with --eta", samples.DefaultEta)
		b.etas = []int{samples.DefaultEta}
	default:
		b.etas = []int{min(max(b.model.Eta, shape.MinEta), finestEta)}
	}
	if len(b.methods) > 0 {
		return
	}
	for _, method := range curvature.Methods {
		if b.model == nil || method == curvature.Baseline || method == curvature.Differences || method == b.modelMethod {
			b.methods = append(b.methods, string(method))
		}
	}
}

func (b *bench) trials(eta int) (trials []Trial) {
	for _, state := range b.states {
		trial := Trial{Eta: eta, Rose: cmp.Or(b.rose, eta), State: accuracy.State(state), Repeat: b.repeat}
		if trial.State != accuracy.Reinit {
			trials = append(trials, trial)
			continue
		}
		for _, trial.Steps = range b.steps {
			trials = append(trials, trial)
		}
	}
	return trials
}

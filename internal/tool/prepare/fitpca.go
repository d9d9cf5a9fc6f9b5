package prepare

import (
	"fmt"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network/whiten"
	"hkappa/internal/tool/cli"
)

// maxFeatures bounds the covariance matrix, and the time to factor it.
const maxFeatures = 1024

type pcaFlags struct {
	components int
	eta        etaFlag
}

// FitPCA declares the flags of fitpca, and returns its work.
func FitPCA(flags *pflag.FlagSet) func(*cli.Env) error {
	p := new(pcaFlags)
	flags.IntVar(&p.components, "components", 0, "keep `N` components (default: the paper's 18, or 20 for eta 6; for feat_* columns, all that vary)")
	p.eta.declare(flags)
	return p.run
}

func (p *pcaFlags) run(env *cli.Env) error {
	if env.Flags.Changed("components") && p.components < 1 {
		return cli.Usagef("--components must be at least 1, not %d", p.components)
	}
	r, err := p.eta.open(env)
	if err != nil {
		return err
	}
	defer r.Close()
	layout, err := samples.Recognize(r.Columns())
	if err != nil {
		return err
	}
	spool, transform, err := fit(r, layout, env.Jobs)
	if err != nil {
		return err
	}
	defer spool.Close()
	meta, eta, err := p.eta.inherit(r)
	if err != nil {
		return err
	}
	if err := p.truncate(env, transform, layout, eta); err != nil {
		return r.Columns().Errorf("%w", err)
	}
	return replay(env, spool, layout.WithTransform(meta, transform), func(b *stream.Batch) (*stream.Batch, error) { return b, nil })
}

func fit(r *stream.Reader, layout samples.Layout, jobs int) (*stream.Spool, *whiten.Transform, error) {
	if len(layout.Features) > maxFeatures {
		return nil, nil, r.Columns().Errorf("%d features are more than the limit of %d", len(layout.Features), maxFeatures)
	}
	moments := whiten.NewAccumulator(len(layout.Features), jobs)
	spool, err := layout.SpoolSplit(r, func(c samples.Columns, rows samples.BySubset) {
		moments.Add(c.Features, rows[samples.Train])
	})
	if err != nil {
		return nil, nil, err
	}
	transform, err := moments.Fit()
	if err != nil {
		spool.Close()
		return nil, nil, r.Columns().Errorf("train rows: %w", err)
	}
	return spool, transform, nil
}

// truncate resolves --components, and keeps that many.
func (p *pcaFlags) truncate(env *cli.Env, t *whiten.Transform, layout samples.Layout, eta int) error {
	available, total := len(t.Components), floats.Sum(t.Variance)
	switch {
	case p.components > available:
		return fmt.Errorf("the train rows vary in only %d directions, fewer than --components %d; ask for fewer", available, p.components)
	case p.components > 0:
	case layout.Paper:
		if eta == 0 {
			env.Notef("the stream does not state its eta, so using the defaults for eta %d; set it with --eta", samples.DefaultEta)
		}
		p.components = min(available, paperComponents(eta))
	default:
		p.components = available
	}
	t.Truncate(p.components)
	env.Notef("kept %d components of %d features, with %.4f%% of the variance", p.components, len(layout.Features), 100*floats.Sum(t.Variance)/total)
	return nil
}

func paperComponents(eta int) int {
	if eta == 6 {
		return 20
	}
	return 18
}

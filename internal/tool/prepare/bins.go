package prepare

import (
	"cmp"
	"errors"
	"math"

	"github.com/spf13/pflag"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/stratify"
)

const maxBins = 1_000_000

// The rows of genrandom are thinned as they are drawn, and half of their bins
// hold only a thin tail, so the paper's cap would leave few of them.
const paperCap, autoCap = 2.0 / 3, 50

// Of the paper's ten folds, seven train, one validates, one tests, and the
// last is dropped.
var foldSubsets = [stratify.Folds - 1]samples.Subset{7: samples.Validation, 8: samples.Test}

// Balance declares the flags of balance, and returns its work.
func Balance(flags *pflag.FlagSet) func(*cli.Env) error {
	h := declareHistogram(flags)
	factor := flags.Float64("cap", 0, "a bin keeps at most `FACTOR` times the median bin's rows (default: the paper's 2/3; for feat_* columns, 50)")
	return func(env *cli.Env) error {
		if flags.Changed("cap") && !(*factor > 0) || math.IsInf(*factor, 0) {
			return cli.Usagef("--cap must be a positive number, not %v", *factor)
		}
		in, err := h.read(env)
		if err != nil {
			return err
		}
		defer in.spool.Close()
		*factor = cmp.Or(*factor, in.defaultCap)
		keep := stratify.Balance(in.values, h.bins, *factor, env.Seed)
		return in.writeChosen(env, func(row int) bool { return keep[row] }, nil)
	}
}

// Split declares the flags of split, and returns its work.
func Split(flags *pflag.FlagSet) func(*cli.Env) error {
	h := declareHistogram(flags)
	return func(env *cli.Env) error {
		in, err := h.read(env)
		if err != nil {
			return err
		}
		defer in.spool.Close()
		folds := stratify.Deal(in.values, h.bins, env.Seed)
		return in.writeChosen(env,
			func(row int) bool { return int(folds[row]) < len(foldSubsets) },
			func(row int) string { return foldSubsets[folds[row]].String() })
	}
}

// histogramFlags say what balance and split put into bins.
type histogramFlags struct {
	bins   int
	column string
	eta    etaFlag
}

func declareHistogram(flags *pflag.FlagSet) *histogramFlags {
	h := new(histogramFlags)
	flags.IntVar(&h.bins, "bins", 100, "use `N` bins of equal width")
	flags.StringVar(&h.column, "column", samples.Exact, "`NAME` of the column to put into bins")
	h.eta.declare(flags)
	return h
}

// binned is a whole input, of which only the binned column is in memory.
type binned struct {
	spool  *stream.Spool
	meta   stream.Meta
	values []float32

	defaultCap float64
}

func (h *histogramFlags) read(env *cli.Env) (*binned, error) {
	if h.bins < 1 || h.bins > maxBins {
		return nil, cli.Usagef("--bins must be from 1 to %d, not %d", maxBins, h.bins)
	}
	r, err := h.eta.open(env)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	// A table without features can still be binned; one with features must be sound.
	layout, err := samples.Recognize(r.Columns())
	if err != nil && !errors.Is(err, samples.ErrNoFeatures) {
		return nil, err
	}
	in := &binned{defaultCap: paperCap}
	if len(layout.Features) > 0 && !layout.Paper {
		in.defaultCap = autoCap
	}
	in.spool, err = samples.Spool(r, func(b *stream.Batch) error {
		values, err := b.Finite32s(h.column)
		if in.values = append(in.values, values...); err == nil && len(layout.Features) > 0 {
			_, err = layout.Read(b)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if in.meta, _, err = h.eta.inherit(r); err != nil {
		in.spool.Close()
		return nil, err
	}
	return in, nil
}

// writeChosen writes the chosen rows in order, with a split column if label is
// not nil. Both functions count rows from the start of the input.
func (in *binned) writeChosen(env *cli.Env, chosen func(row int) bool, label func(row int) string) error {
	first, kept := 0, 0
	err := replay(env, in.spool, in.meta, func(b *stream.Batch) (*stream.Batch, error) {
		rows, labels := make([]int, 0, b.Len()), []string{}
		for row := range b.Len() {
			if !chosen(first + row) {
				continue
			}
			if rows = append(rows, row); label != nil {
				labels = append(labels, label(first+row))
			}
		}
		first, kept = first+b.Len(), kept+len(rows)
		taken, err := b.Take(rows)
		if err == nil && label != nil {
			taken.Add(samples.Split, labels)
		}
		return taken, err
	})
	if err == nil {
		env.Notef("kept %d of %d rows", kept, first)
	}
	return err
}

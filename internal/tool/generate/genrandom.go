package generate

import (
	"github.com/spf13/pflag"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/dataset"
)

// Random declares the flags of genrandom, and returns its work.
func Random(flags *pflag.FlagSet) func(*cli.Env) error {
	r := dataset.RandomDefaults
	flags.IntVar(&r.Fields, "fields", r.Fields, "`N` random fields, of about 12 rows each")
	shard := shardFlag(flags)
	return func(env *cli.Env) error {
		if err := cli.CheckRanges(flags, cli.Range{Flag: "fields", Least: 1, Most: 1e9}); err != nil {
			return err
		}
		return emit(env, stream.Meta{}, *shard, r.Units(), r.Generate, randomTable)
	}
}

var autoFeatures = samples.AutoFeatures()

func randomTable(rows []dataset.RandomSample) *stream.Batch {
	b := new(stream.Batch)
	for f, name := range autoFeatures {
		b.Add(name, stream.Collect(rows, func(s *dataset.RandomSample) float32 { return s.Features[f] }))
	}
	return b.Add(samples.Numeric, stream.Collect(rows, func(s *dataset.RandomSample) float32 { return s.Numeric })).
		Add(samples.Exact, stream.Collect(rows, func(s *dataset.RandomSample) float32 { return s.Exact })).
		Add(samples.Scale, stream.Collect(rows, func(s *dataset.RandomSample) float32 { return s.Scale })).
		Add(samples.State, stream.Collect(rows, func(s *dataset.RandomSample) string { return s.State }))
}

// Package generate holds the stages that start a pipe: gencircle, gensine,
// genrandom and genshape.
package generate

import (
	"runtime/debug"

	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
	"hkappa/internal/parallel"
	"hkappa/internal/tool/cli"
)

func shardFlag(flags *pflag.FlagSet) *cli.Shard {
	shard := new(cli.Shard)
	flags.Var(shard, "shard", "make only part I of N; the parts together are the whole")
	return shard
}

// emit writes the rows of a shard's units, in order. table turns rows, or none, into columns.
func emit[Row any](env *cli.Env, meta stream.Meta, shard cli.Shard, units int, rows func(seed uint64, unit int) []Row, table func([]Row) *stream.Batch) error {
	// Little outlives a unit, so by default the collector would run all the time.
	debug.SetGCPercent(400)

	meta.Kind, meta.History = stream.Samples, stream.History{env.Step()}
	sink := env.Table(meta)
	if err := sink.Write(table(nil)); err != nil {
		return err
	}
	count, unit := shard.Share(units)
	progress := env.Progress("parts", count)
	defer progress.Done()
	err := parallel.Ordered(env.Jobs, count, func(k int) *stream.Batch {
		return table(rows(env.Seed, unit(k)))
	}, func(b *stream.Batch) error {
		progress.Add(1)
		return sink.Write(b)
	})
	if err != nil {
		return err
	}
	return sink.Finish()
}

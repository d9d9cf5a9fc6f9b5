package measure

import (
	"github.com/spf13/pflag"

	"hkappa/internal/condition"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
)

// Reinit declares the flags of reinit, and returns its work.
func Reinit(flags *pflag.FlagSet) func(*cli.Env) error {
	steps := flags.Int("steps", 10, "`N` iterations; each carries the distance half a cell further")
	band := flags.Float64("band", 0, "keep only the nodes within `N` cells of an interface node (default: all)")
	keepScale := flags.Bool("keep-scale", false, "do not first divide φ by its median slope where that is below 1/4 or above 8")
	var files fieldio.Options
	files.Register(flags)
	return func(env *cli.Env) error {
		if err := cli.CheckRanges(flags, cli.StepsRange, cli.BandRange); err != nil {
			return err
		}
		in, err := files.One(env)
		if err != nil {
			return err
		}
		set, err := levelSet(env, in)
		if err != nil {
			return err
		}
		if *steps > 0 && !*keepScale {
			set.Rescale(env.Jobs)
		}
		if len(set.Notes) > 0 {
			env.Notef("%s: %s%s", in.Name, describeGrid(in), describeNotes(set))
		}
		out := set.Redistance(*band, *steps, env.Jobs)
		if slope := condition.Slope(out, set.Front); *steps > 0 && farFromDistance(slope) {
			env.Notef("%s: |∇φ| at the interface is still about %.3g, not 1; raise --steps", in.Name, slope)
		}
		meta := stream.Meta{History: in.Meta.History.Then(env.Step()), Keys: in.Meta.Keys}
		return files.Write(env, out, meta.With(stream.KeySteps, *steps))
	}
}

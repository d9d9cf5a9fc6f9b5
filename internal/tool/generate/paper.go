package generate

import (
	"github.com/spf13/pflag"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/dataset"
)

// Circles declares the flags of gencircle, and returns its work.
func Circles(flags *pflag.FlagSet) func(*cli.Env) error {
	c := dataset.CircleDefaults
	declarePaper(flags, &c.Paper)
	flags.Float64Var(&c.CirclesPerH, "circles-per-h", c.CirclesPerH, "`N` radii for each h of their range (CPH)")
	flags.Float64Var(&c.SamplesPerH2, "samples-per-h2", c.SamplesPerH2, "`N` samples for each h² next to the mean circle (SPH2)")
	flags.Float64Var(&c.KeepEvery, "keep-every", c.KeepEvery, "keep one interface node in `X` (KeepEveryX)")
	shard := shardFlag(flags)
	return func(env *cli.Env) error {
		err := checkPaper(flags, c.Paper, cli.Range{Flag: "circles-per-h", Least: 1e-3, Most: 1e4},
			cli.Range{Flag: "samples-per-h2", Least: 1e-3, Most: 1e3}, cli.Range{Flag: "keep-every", Least: 1, Most: 1e4})
		if err != nil {
			return err
		}
		return emit(env, paperMeta(c.Paper), *shard, c.Units(), c.GenerateCircularDataSet, paperTable)
	}
}

// Sines declares the flags of gensine, and returns its work.
func Sines(flags *pflag.FlagSet) func(*cli.Env) error {
	s := dataset.SineDefaults
	s.Eta = 0
	declarePaper(flags, &s.Paper)
	flags.Lookup("eta").Usage = "mark the rows as of h = 2^-`ETA`; they are the same for every h (default: unmarked)"
	flags.Float64Var(&s.KeepSteep, "keep-steep", s.KeepSteep, "probability `P` of keeping a steep node (EaseOffMidMaxHKPr)")
	flags.IntVar(&s.Amplitudes, "amplitudes", s.Amplitudes, "`N` amplitudes (NA)")
	flags.IntVar(&s.Tilts, "tilts", s.Tilts, "`N` tilts from -90° to 90°, of which the last is left out (NT)")
	shard := shardFlag(flags)
	return func(env *cli.Env) error {
		err := checkPaper(flags, s.Paper, cli.Range{Flag: "keep-steep", Least: 0, Most: 1},
			cli.Range{Flag: "amplitudes", Least: 1, Most: 1e4}, cli.Range{Flag: "tilts", Least: 2, Most: 1e4})
		if err != nil {
			return err
		}
		return emit(env, paperMeta(s.Paper), *shard, s.Units(), s.GenerateSinusoidalDataSet, paperTable)
	}
}

func declarePaper(flags *pflag.FlagSet, p *dataset.Paper) {
	flags.IntVar(&p.Eta, "eta", p.Eta, "resolution: h = 2^-`ETA`")
	flags.IntVar(&p.Steps, "steps", p.Steps, "`N` redistancing steps (ν)")
	flags.Float64Var(&p.MinHK, "min-hk", p.MinHK, "least exact |hκ|, `HK`")
	flags.Float64Var(&p.MaxHK, "max-hk", p.MaxHK, "greatest exact |hκ|, `HK`")
}

func checkPaper(flags *pflag.FlagSet, p dataset.Paper, own ...cli.Range) error {
	// Beyond hκ = 1 a circle may hold no node at all.
	err := cli.CheckRanges(flags, append(own, cli.EtaRange, cli.StepsRange,
		cli.Range{Flag: "min-hk", Least: 1e-4, Most: 1}, cli.Range{Flag: "max-hk", Least: 1e-4, Most: 1})...)
	if err == nil && p.MinHK >= p.MaxHK {
		return cli.Usagef("--min-hk %g must be below --max-hk %g", p.MinHK, p.MaxHK)
	}
	return err
}

func paperMeta(p dataset.Paper) stream.Meta {
	meta := stream.Meta{}.With(stream.KeySteps, p.Steps)
	if p.Eta == 0 {
		return meta
	}
	return meta.With(stream.KeyEta, p.Eta)
}

var paperFeatures = network.PaperFeatures()

func paperTable(rows []dataset.Sample) *stream.Batch {
	b := new(stream.Batch)
	for f, name := range paperFeatures {
		b.Add(name, stream.Collect(rows, func(s *dataset.Sample) float32 { return s.Features[f] }))
	}
	return b.Add(samples.Exact, stream.Collect(rows, func(s *dataset.Sample) float32 { return s.Exact }))
}

package learn

import (
	"github.com/spf13/pflag"

	"hkappa/internal/cli"
	"hkappa/internal/modelio"
	"hkappa/internal/shape"
	"hkappa/internal/solver"
)

// ExportModel declares the flags of exportmodel, and returns its work.
func ExportModel(flags *pflag.FlagSet) func(*cli.Env) error {
	eta := flags.Int("eta", 0, "export the embedded model for `ETA`, instead of reading one")
	return func(env *cli.Env) error {
		if err := cli.CheckRanges(flags, cli.Range{Flag: "eta", Least: shape.MinEta, Most: shape.MaxEta}); err != nil {
			return err
		}
		stored, err := exported(env, *eta)
		if err != nil {
			return err
		}
		return modelio.Export(stored.Model, env.OutputPath)
	}
}

func exported(env *cli.Env, eta int) (*modelio.Stored, error) {
	if len(env.Args) > 1 || len(env.Args) == 1 && eta != 0 {
		return nil, cli.Usagef("give one model, or --eta")
	}
	sources, err := env.Inputs()
	switch {
	case err != nil && eta == 0:
		return nil, err
	case env.OutputPath == "":
		return nil, cli.Usagef("name the folder to write with -o DIR")
	case eta != 0:
		return modelio.Embedded(solver.Paper, eta)
	}
	return modelio.Read(sources[0])
}

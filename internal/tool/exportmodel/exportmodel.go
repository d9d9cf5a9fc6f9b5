// Package exportmodel is the stage that writes a model in the layout of the paper's authors.
package exportmodel

import (
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/pflag"

	"hkappa/internal/curvature"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/network"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/shape"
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
		files, err := network.FolderFiles(stored.Model)
		if err != nil {
			return err
		}
		return writeAll(env.OutputPath, files)
	}
}

func exported(env *cli.Env, eta int) (*modelfile.Stored, error) {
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
		return modelfile.Embedded(curvature.ModelName(curvature.Paper, 2, eta))
	}
	return modelfile.Read(sources[0])
}

// writeAll replaces no file until all are written.
func writeAll(folder string, files map[string][]byte) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var written []*cli.File
	for _, name := range slices.Sorted(maps.Keys(files)) {
		out, err := cli.CreateFile(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		defer out.Discard()
		if _, err := out.Write(files[name]); err != nil {
			return err
		}
		written = append(written, out)
	}
	for _, out := range written {
		if err := out.Commit(); err != nil {
			return err
		}
	}
	return nil
}

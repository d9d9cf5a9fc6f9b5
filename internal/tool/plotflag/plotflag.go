// Package plotflag is the --plot flag of the tools that draw.
package plotflag

import (
	"io"
	"path/filepath"

	"github.com/spf13/pflag"

	"hkappa/internal/format/figure"
	"hkappa/internal/tool/cli"
)

// A Target is the value of --plot: the path of a picture, or empty.
type Target string

// Register declares the flag, for a picture of the subject.
func (t *Target) Register(flags *pflag.FlagSet, subject string) {
	flags.StringVar((*string)(t), "plot", "", "draw "+subject+" in `FILE`: .png, .svg or .pdf")
}

// Check finds out before the work whether the picture could be saved.
func (t Target) Check(env *cli.Env) error {
	if !env.Flags.Changed("plot") {
		return nil
	}
	if _, err := figure.FormatOf(string(t)); err != nil {
		return cli.Usagef("--plot: %w", err)
	}
	picture, _ := filepath.Abs(string(t))
	if output, _ := filepath.Abs(env.OutputPath); picture == output {
		return cli.Usagef("--plot and -o both name %s", t)
	}
	return cli.CheckWritable(string(t))
}

// Save replaces the file with the whole picture, or not at all. Without the
// flag it does nothing, and does not call build.
func (t Target) Save(build func() figure.Figure) error {
	if t == "" {
		return nil
	}
	format, err := figure.FormatOf(string(t))
	if err != nil {
		return err
	}
	return cli.WriteFile(string(t), func(out io.Writer) error { return build().Encode(out, format) })
}

// Package measure holds the stages that work on a field: reinit and curvature.
package measure

import (
	"fmt"
	"strings"

	"hkappa"
	"hkappa/internal/grid"
	"hkappa/internal/library"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
)

func snapshotOf(in *fieldio.Input) (s hkappa.Snapshot) {
	if in.LevelGiven {
		s.Level = &in.Level
	}
	if in.Stored == fieldio.Bool {
		s.Kind = hkappa.Mask
	}
	return s
}

func planFor(env *cli.Env, in *fieldio.Input, axisymmetric string) (*hkappa.Plan, error) {
	shape, options := library.Describe(&in.Field.Frame)
	options.Threads, options.Axisymmetric = env.Jobs, axisymmetric
	return hkappa.NewPlan(shape, options)
}

// report prints the warnings, and returns the notes as the end of a line.
func report(env *cli.Env, in *fieldio.Input, remarks hkappa.Remarks) (notes string) {
	for _, warning := range remarks.Warnings {
		env.Notef("%s: warning: %s", in.Name, warning)
	}
	for _, note := range remarks.Notes {
		notes += "; " + note
	}
	return notes
}

func describeGrid(in *fieldio.Input) string {
	f := in.Field
	var shape, spacing, periodic []string
	for axis := range f.Dims() {
		shape, spacing = append(shape, fmt.Sprint(f.Shape[axis])), append(spacing, fmt.Sprintf("%g", f.Spacing[axis]))
		if f.Ends[axis][0] == grid.Periodic {
			periodic = append(periodic, grid.AxisNames[axis:axis+1])
		}
	}
	if f.Finest() == f.H() {
		spacing = spacing[:1]
	}
	source := map[fieldio.Source]string{
		fieldio.FromFlag:    "from the --spacing flag",
		fieldio.FromFile:    "from the file",
		fieldio.FromDefault: "the default; set --spacing",
	}[in.SpacingFrom]
	text := fmt.Sprintf("%s grid, spacing %s (%s)", strings.Join(shape, " × "), strings.Join(spacing, " × "), source)
	if periodic != nil {
		text += ", periodic in " + strings.Join(periodic, " and ")
	}
	return text
}

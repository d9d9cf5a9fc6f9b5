// Package measure holds the stages that work on a field: reinit and curvature.
package measure

import (
	"fmt"
	"math"

	"hkappa/internal/condition"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
)

func levelSet(env *cli.Env, in *fieldio.Input) (*condition.LevelSet, error) {
	hints := condition.Hints{Level: in.Level, LevelGiven: in.LevelGiven, Boolean: in.Stored == fieldio.Bool}
	set, err := condition.Prepare(in.Field, hints, env.Jobs)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name, err)
	}
	for _, warning := range set.Warnings {
		env.Notef("%s: warning: %s", in.Name, warning)
	}
	return set, nil
}

// farFromDistance reports whether a typical |∇φ| rules out a distance function.
func farFromDistance(slope float64) bool { return math.Abs(math.Log(slope)) > 0.2 }

func describeNotes(set *condition.LevelSet) (text string) {
	for _, note := range set.Notes {
		text += "; " + note
	}
	return text
}

func describeGrid(in *fieldio.Input) string {
	f := in.Field
	spacing := fmt.Sprintf("%g", f.Spacing[0])
	if f.Spacing[0] != f.Spacing[1] {
		spacing += fmt.Sprintf(" × %g", f.Spacing[1])
	}
	source := map[fieldio.Source]string{
		fieldio.FromFlag:    "from the --spacing flag",
		fieldio.FromFile:    "from the file",
		fieldio.FromDefault: "the default; set --spacing",
	}[in.SpacingFrom]
	periodic := map[[2]bool]string{{true, false}: ", periodic in x", {false, true}: ", periodic in y", {true, true}: ", periodic in x and y"}
	return fmt.Sprintf("%d × %d grid, spacing %s (%s)%s", f.Shape[0], f.Shape[1], spacing, source, periodic[[2]bool{f.Wraps(0), f.Wraps(1)}])
}

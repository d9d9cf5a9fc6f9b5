package test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"hkappa/internal/format/stream"
)

const keptStreams = "../testdata/streams"

// Each kept stream must still serve the tool that takes it.
var consumers = map[string]struct{ script, output string }{
	"samples-paper": {"trainmlp samples-paper.arrows --epochs 1 --format text", `\d+ parameters`},
	"samples-auto":  {"trainmlp samples-auto.arrows --epochs 1 --format text", `\d+ parameters`},
	"model-paper":   {"rosebench model-paper.arrows --format csv", `paper,740,`},
	"model-auto":    {"rosebench model-auto.arrows --eta 6 --format csv", `auto,300,`},
	"field":         {"curvature field.arrows --method fit | arrowcat --info", `rows +48\n`},
	"curvature":     {"arrowcat curvature.arrows --format csv", `^i,j,.*\n(.*,ok\n){48}$`},
	"table":         {"arrowcat table.arrows --format csv", `baseline,740,0\.00346`},
	"checkpoint": {
		"trainmlp samples-paper.arrows --width 3 --layers 1 --epochs 2 --checkpoint checkpoint.arrows --format csv |" +
			" cmp - <(arrowcat model-paper.arrows --format csv) && echo same", "same",
	},
}

func TestStreamsOfEveryVersionOpenWhole(t *testing.T) {
	t.Parallel()
	for version := 1; version <= stream.FormatVersion; version++ {
		folder, kept := t.TempDir(), filepath.Join(keptStreams, fmt.Sprint("v", version))
		succeed(t, kept, `cp * "$1"`, folder)
		for name, consumer := range consumers {
			kind, _, _ := strings.Cut(name, "-")
			for script, want := range map[string]string{
				"arrowcat --info " + name + ".arrows": fmt.Sprintf(`^kind +%s\nversion +%d\nrows +[1-9]`, kind, version),
				consumer.script:                       consumer.output,
			} {
				if got := succeed(t, folder, script); !regexp.MustCompile(want).MatchString(got) {
					t.Errorf("version %d: %s does not print %s:\n%s", version, script, want, got)
				}
			}
		}
	}
}

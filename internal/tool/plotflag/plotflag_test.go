package plotflag

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"hkappa/internal/format/figure"
	"hkappa/internal/tool/cli"
)

// runPlotter runs a tool that only draws, and says whether it got as far as that.
func runPlotter(panel figure.Panel, args ...string) (code int, message string, worked bool) {
	tool := cli.Tool{Name: "plotter", Setup: func(flags *pflag.FlagSet) func(*cli.Env) error {
		var target Target
		target.Register(flags, "a ring")
		return func(env *cli.Env) error {
			if err := target.Check(env); err != nil {
				return err
			}
			worked = true
			return target.Save(func() figure.Figure {
				return figure.Figure{Columns: 1, Width: 200, Height: 200, Panels: []figure.Panel{panel}}
			})
		}
	}}
	var stderr strings.Builder
	code = cli.Run(tool, args, nil, io.Discard, &stderr)
	return code, stderr.String(), worked
}

func TestBadTargetsAreRefusedBeforeTheWork(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("folder.png", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		args    string
		code    int
		message string
	}{
		{"--plot a.jpg", 2, ".png, .svg or .pdf"}, {"--plot=", 2, ".png, .svg or .pdf"}, {"--plot -", 2, ".png, .svg or .pdf"},
		{"--plot none/a.png", 1, "cannot write none/a.png"}, {"--plot folder.png", 1, "is a directory"},
		{"--plot a.png -o ./a.png --format csv", 2, "both name a.png"},
	} {
		code, message, worked := runPlotter(chart, strings.Fields(c.args)...)
		if code != c.code || !strings.Contains(message, c.message) || worked {
			t.Errorf("%s: exit %d, %q, worked %v", c.args, code, message, worked)
		}
	}
}

func TestAFailedPictureLeavesTheOlderOne(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "ring.SVG")
	if code, message, _ := runPlotter(chart, "--plot", path); code != 0 {
		t.Fatal(message)
	}
	before, _ := os.ReadFile(path)
	code, _, _ := runPlotter(nil, "--plot", path)
	after, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(folder); code != 1 || len(files) != 1 || !bytes.Equal(before, after) || !bytes.Contains(after, []byte("<svg")) {
		t.Errorf("exit %d left %v, with %d bytes of %d", code, files, len(after), len(before))
	}
}

var chart = figure.Correlation{Exact: []float64{0, 1}, Estimate: []float64{0, 1}, Colour: figure.Blue}

package fieldio

import (
	"bytes"
	"flag"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	flag.Set("rapid.nofailfile", "true")
	m.Run()
}

// failer is what testing and rapid have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func newFlags(o *Options) *pflag.FlagSet {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	o.Register(flags)
	return flags
}

func read(t failer, data, flags string) (*Input, error) {
	t.Helper()
	var o Options
	if err := newFlags(&o).Parse(strings.Fields(flags)); err != nil {
		t.Fatalf("%v", err)
	}
	return o.Read("input", strings.NewReader(data))
}

func mustRead(t failer, data, flags string) *Input {
	t.Helper()
	in, err := read(t, data, flags)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return in
}

func sample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// run runs a tool that has the field flags.
func run(stdin io.Reader, args []string, work func(*Options, *cli.Env) error) (stdout, stderr string, code int) {
	var out, log bytes.Buffer
	code = cli.Run(cli.Tool{Name: "test", Args: "[FILE...]", Formats: Formats, Setup: func(flags *pflag.FlagSet) func(*cli.Env) error {
		o := new(Options)
		o.Register(flags)
		return func(env *cli.Env) error { return work(o, env) }
	}}, args, stdin, &out, &log)
	return out.String(), log.String(), code
}

func readOne(o *Options, env *cli.Env) error {
	_, err := o.One(env)
	return err
}

func written(t failer, f *grid.Field, flags string) string {
	t.Helper()
	out, log, code := run(nil, strings.Fields(flags), func(o *Options, env *cli.Env) error { return o.Write(env, f, stream.Meta{}) })
	if code != 0 {
		t.Fatalf("%s", log)
	}
	return out
}

// sameValues compares every node of two frames of one size.
func sameValues(t failer, got, want *grid.Field) {
	t.Helper()
	if got.Shape != want.Shape {
		t.Fatalf("the grid is %v, want %v", got.Shape, want.Shape)
	}
	for _, n := range want.Whole().All() {
		if a, b := got.At(n.Row, n.Col), want.At(n.Row, n.Col); a != b && !(math.IsNaN(a) && math.IsNaN(b)) {
			t.Fatalf("node %v holds %g, want %g", n, a, b)
		}
	}
}

// expectNote checks for a note with the given words, or with "" for no note.
func expectNote(t failer, in *Input, words string) {
	t.Helper()
	if notes := strings.Join(in.Notes, "\n"); !strings.Contains(notes, words) || words == "" && notes != "" {
		t.Fatalf("the notes are %q, want %q", notes, words)
	}
}

var (
	unitFrame   = grid.Frame{Shape: grid.Index{5, 4}, Spacing: grid.Vector{1, 1}}
	sampleFrame = grid.Frame{Shape: grid.Index{5, 4}, Origin: grid.Vector{-1, 2}, Spacing: grid.Vector{0.5, 0.25}}
)

// sampleField is what every file in testdata holds: 10 i + j − 12.5.
func sampleField() *grid.Field {
	f := grid.Dense(sampleFrame, make([]float64, 20))
	for rank, n := range f.Nodes.All() {
		f.Values[rank] = float64(10*n.Row+n.Col) - 12.5
	}
	return f
}

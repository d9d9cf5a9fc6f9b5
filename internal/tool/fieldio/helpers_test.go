package fieldio

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"hkappa/internal/format/field/stored"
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

func parseFlags(t failer, flags string) *Options {
	t.Helper()
	o := new(Options)
	if err := newFlags(o).Parse(strings.Fields(flags)); err != nil {
		t.Fatalf("%v", err)
	}
	return o
}

func read(t failer, data, flags string) (*Input, error) {
	t.Helper()
	return parseFlags(t, flags).Read("input", strings.NewReader(data))
}

// steps returns each time step of an input.
func steps(t failer, data, flags string) (all []*Input, err error) {
	t.Helper()
	o := parseFlags(t, flags)
	err = o.read("input", strings.NewReader(data), func(in *Input) error {
		all = append(all, in)
		return nil
	})
	return all, err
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

func expectRefusal(t failer, data, flags, words string) {
	t.Helper()
	if _, err := steps(t, data, flags); err == nil || !strings.Contains(err.Error(), words) {
		t.Fatalf("%.60q %s: got %v, want an error that says %q", data, flags, err, words)
	}
}

// fieldOf samples a function of the index on a grid of unit spacing.
func fieldOf(shape grid.Index, value func(grid.Index) float64) *grid.Field {
	frame := grid.Frame{Shape: shape, Spacing: grid.Vector{1, 1, float64(min(shape[2], 1))}}
	f := grid.Dense(frame, make([]float64, frame.RowCount()*frame.RowLength()))
	for rank, n := range f.Nodes.All() {
		f.Values[rank] = value(f.Index(n))
	}
	return f
}

// drop is the distance to a disc or a ball that lies off every symmetry of the grid.
func drop(shape grid.Index, radius float64) *grid.Field {
	return fieldOf(shape, func(at grid.Index) float64 {
		offset := func(axis int) float64 { return float64(at[axis]) - 0.43*float64(shape[axis]) }
		return math.Hypot(math.Hypot(offset(0), offset(1)), offset(2)) - radius
	})
}

// placed returns the field on sampleFrame's origin and spacing.
func placed(f *grid.Field) *grid.Field {
	moved := *f
	moved.Origin, moved.Spacing = sampleFrame.Origin, sampleFrame.Spacing
	if f.Dims() == 3 {
		moved.Origin[2], moved.Spacing[2] = 3, 2
	}
	return &moved
}

func sameField(t failer, got, want *grid.Field) {
	t.Helper()
	if got.Frame != want.Frame {
		t.Fatalf("the frame is %+v, want %+v", got.Frame, want.Frame)
	}
	sameValues(t, got, want)
}

// pointRows lists each node's coordinates and value, row after row.
func pointRows(f *grid.Field) (numbers []float64) {
	for rank, n := range f.Nodes.All() {
		point := f.Place(f.Index(n), grid.Vector{})
		numbers = append(append(numbers, point[:f.Dims()]...), f.Values[rank])
	}
	return numbers
}

// inOrder returns the values as an array with the given axes holds them.
func inOrder(t failer, f *grid.Field, axes string) []float64 {
	data := written(t, f, "--format npy --axes "+axes)
	values := make([]float64, len(f.Values))
	copy(stored.Bytes(values), data[len(data)-8*len(values):])
	return values
}

func transposed(numbers []float64, width int) (turned []float64) {
	for column := range width {
		for k := column; k < len(numbers); k += width {
			turned = append(turned, numbers[k])
		}
	}
	return turned
}

// lines writes so many numbers on each line.
func lines(numbers []float64, width int) string {
	var text strings.Builder
	for line := range slices.Chunk(numbers, width) {
		fmt.Fprintln(&text, strings.Trim(fmt.Sprint(line), "[]"))
	}
	return text.String()
}

func npyOf(numbers []float64, shape ...int) string {
	return npyFile("'<f8'", strings.ReplaceAll(stored.Shape(shape), " ×", ",")+",", string(stored.Bytes(numbers)))
}

func singles(numbers []float64, order binary.ByteOrder) string {
	data := make([]byte, 4*len(numbers))
	for k, v := range numbers {
		order.PutUint32(data[4*k:], math.Float32bits(float32(v)))
	}
	return string(data)
}

func rounded(f *grid.Field) *grid.Field {
	return f.Map(func(v float64) float64 { return float64(float32(v)) })
}

// A disc's grid and a ball's.
var shapes = []grid.Index{{12, 15}, {9, 11, 10}}

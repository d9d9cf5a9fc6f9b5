package fieldio

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio/npy"
	"pgregory.net/rapid"

	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

// drawField gives a field with holes, whose first lines are whole so that a
// table of it shows the frame.
func drawField(t *rapid.T) *grid.Field {
	var frame grid.Frame
	dims := rapid.IntRange(2, 3).Draw(t, "dims")
	for axis := range dims {
		frame.Shape[axis] = rapid.IntRange(2, []int{70, 18}[dims-2]).Draw(t, "n")
		frame.Origin[axis], frame.Spacing[axis] = rapid.Float64Range(-100, 100).Draw(t, "origin"), rapid.Float64Range(1e-3, 10).Draw(t, "h")
		frame.Ends[axis] = rapid.SampledFrom([][2]grid.Boundary{{}, {grid.Periodic, grid.Periodic}, {grid.Mirror, grid.Open}, {grid.Open, grid.MirrorNode}}).Draw(t, "ends")
		frame.Ghost[axis][1] = rapid.IntRange(0, 1).Draw(t, "ghost")
	}
	holes := rapid.IntRange(2, 9).Draw(t, "holes")
	nodes := slices.DeleteFunc(frame.Whole().Nodes(), func(n grid.Node) bool { return n.Row*n.Col%holes == 1 })
	special := []float64{math.NaN(), math.Inf(-1), 5e-324}
	palette := append(rapid.SliceOfN(rapid.Float64(), 10, 10).Draw(t, "values"), special...)
	f := &grid.Field{Frame: frame, Nodes: grid.RegionOf(nodes)}
	for k := range nodes {
		f.Values = append(f.Values, palette[k%len(palette)])
	}
	return f
}

func TestRoundTrips(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		f := drawField(t)
		for _, axes := range [][]string{{"xy", "yx"}, {"xyz", "xzy", "yxz", "yzx", "zxy", "zyx"}}[f.Dims()-2] {
			sameValues(t, mustRead(t, written(t, f, "--format npy --axes "+axes), "--axes "+axes).Field, f)
		}
		back := func(flags string) grid.Frame {
			got := mustRead(t, written(t, f, flags), "").Field
			sameValues(t, got, f)
			return got.Frame
		}
		arrow, image, table := back("--format arrow"), back("--format vti"), back("--format csv")
		image.Ends, image.Ghost = f.Ends, f.Ghost
		misfit := 0.0
		for axis := range 3 {
			misfit += math.Abs(table.Origin[axis]-f.Origin[axis]) + math.Abs(table.Spacing[axis]-f.Spacing[axis])
		}
		if arrow != f.Frame || image != f.Frame || misfit > 1e-12 {
			t.Fatalf("%+v came back as %+v, %+v and %+v", f.Frame, arrow, image, table)
		}
	})
}

func TestLongStreamIsTheSameOnTwoCores(t *testing.T) {
	f := drop(grid.Index{70, 60, 61}, 20) // more batches than wait at once
	one := written(t, f, "-j 1")
	if written(t, f, "-j 2") != one {
		t.Error("the streams differ")
	}
	if _, log, code := run(strings.NewReader(one), []string{"-j", "2"}, func(o *Options, env *cli.Env) error {
		return o.Each(env, func(in *Input) error {
			sameField(t, in.Field, f)
			return nil
		})
	}); code != 0 {
		t.Error(log)
	}
}

func TestFieldUnderAnotherName(t *testing.T) {
	for _, format := range []string{"arrow", "csv", "vti"} {
		out, _, _ := run(nil, []string{"--format", format}, func(o *Options, env *cli.Env) error { return o.WriteAs(env, "kappa", sampleField(), stream.Meta{}) })
		sameField(t, mustRead(t, out, "--array kappa").Field, sampleField())
	}
}

func TestAnotherReaderOpensOurNumPy(t *testing.T) {
	r, err := npy.NewReader(strings.NewReader(written(t, sampleField(), "--format npy --axes yx")))
	if err != nil {
		t.Fatal(err)
	}
	var values []float64
	if err := r.Read(&values); err != nil || !slices.Equal(r.Header.Descr.Shape, []int{4, 5}) || values[1] != sampleField().At(1, 0) {
		t.Errorf("got %v, %v, %v", r.Header, values, err)
	}
}

func TestHugeFrameIsNotWrittenDensely(t *testing.T) {
	band := &grid.Field{Frame: grid.Frame{Shape: grid.Index{1e5, 1e5}, Spacing: grid.Vector{1, 1}}, Nodes: grid.Box(7, 9, 7, 9), Values: make([]float64, 4)}
	for _, format := range []string{"npy", "vti"} {
		_, log, code := run(nil, []string{"--format", format}, func(o *Options, env *cli.Env) error { return o.Write(env, band, stream.Meta{}) })
		if code != 1 || !strings.Contains(log, "beyond the limits") {
			t.Errorf("%s: exit %d with %q", format, code, log)
		}
	}
}

// BenchmarkRead reads 6.6 million values from a file in each format.
func BenchmarkRead(b *testing.B) {
	const n = 2563
	f := grid.Dense(grid.Frame{Shape: grid.Index{n, n}, Origin: grid.Vector{-0.625, -0.625}, Spacing: grid.Vector{0x1p-11, 0x1p-11}}, make([]float64, n*n))
	for rank, node := range f.Nodes.All() {
		f.Values[rank] = math.Hypot(f.Position(float64(node.Row), float64(node.Col))) - 0.3
	}
	for _, c := range []struct{ format, axes string }{{"npy", "xy"}, {"npy", "yx"}, {"vti", "xy"}, {"arrow", "xy"}} {
		b.Run(c.format+"-"+c.axes, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "field")
			written(b, f, "--format "+c.format+" -o "+path)
			for b.Loop() {
				if _, log, code := run(nil, []string{path, "--axes", c.axes}, func(o *Options, env *cli.Env) error {
					return o.Each(env, func(*Input) error { return nil })
				}); code != 0 {
					b.Fatal(log)
				}
			}
		})
	}
}

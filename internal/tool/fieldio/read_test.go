package fieldio

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"hkappa/internal/format/field/arrowtable"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

func TestSamples(t *testing.T) {
	centres := sampleFrame
	centres.Origin[0], centres.Origin[1] = -0.75, 2.125
	for _, c := range []struct {
		file, flags, format string
		stored              Stored
		frame               grid.Frame
		note                string
	}{
		{"array.npy", "", "npy", Float64, unitFrame, ""},
		{"array.npy.zst", "", "npy", Float64, unitFrame, ""},
		{"fortran.npy", "", "npy", Float32, unitFrame, ""},
		{"half.npy", "", "npy", Float16, unitFrame, ""},
		{"longdouble.npy", "", "npy", Float64, unitFrame, ""},
		{"array.npz", "", "npz", Float64, unitFrame, `other arrays ("x")`},
		{"several.npz", "--array PHI --spacing 1/2,0.25 --origin -1,2", "npz", Float32, sampleFrame, ""},
		{"lines.npz", "", "npz", Float64, sampleFrame, ""},
		{"mesh.mat", "", "mat", Float64, sampleFrame, ""},
		{"plain.mat", "", "mat", Float32, sampleFrame, `taken from "dx", "dy", "origin"`},
		{"float.tif", "", "tiff", Float32, unitFrame, ""},
		{"lzma.vti", "", "vti", Float64, sampleFrame, ""},
		{"pieces.vtr", "", "vti", Float64, sampleFrame, ""},
		{"grid.vts", "", "vti", Float64, sampleFrame, ""},
		{"rectilinear.vtk", "", "vtk", Float64, sampleFrame, ""},
		{"structured.vtk", "", "vtk", Float64, sampleFrame, ""},
		{"matrix.txt", "", "text matrix", Float64, unitFrame, ""},
		{"matrix.csv", "", "text matrix", Float64, unitFrame, ""},
		{"table.csv", "", "text table", Float64, sampleFrame, ""},
		{"table.csv.gz", "", "text table", Float64, sampleFrame, ""},
		{"stream.arrow", "", "arrow", Float64, sampleFrame, ""},
		{"table.feather", "", "arrow", Float32, sampleFrame, `one of "inside"`},
		{"ascii.vtk", "", "vtk", Float64, sampleFrame, ""},
		{"binary.vtk", "", "vtk", Float32, sampleFrame, ""},
		{"cells.vtk", "", "vtk", Float64, centres, ""},
		{"cells.vtk", "--spacing 2", "vtk", Float64, grid.Frame{Shape: grid.Index{5, 4}, Origin: grid.Vector{0, 3}, Spacing: grid.Vector{2, 2}}, "replaces"},
		{"ascii.vti", "", "vti", Float64, sampleFrame, ""},
		{"base64.vti", "", "vti", Float64, sampleFrame, ""},
		{"zlib.vti", "", "vti", Float64, sampleFrame, ""},
		{"lz4.vti", "--axes yx", "vti", Float64, sampleFrame, "`axes=` affects only"},
	} {
		t.Run(c.file, func(t *testing.T) {
			in := mustRead(t, sample(t, c.file), c.flags)
			from := FromFile
			if strings.Contains(c.flags, "--spacing") {
				from = FromFlag
			} else if c.frame == unitFrame {
				from = FromDefault
			}
			if in.Format != c.format || in.Stored != c.stored || in.Field.Frame != c.frame || in.SpacingFrom != from {
				t.Errorf("got %s of %s on %+v by %s, want %+v by %s", in.Format, in.Stored, in.Field.Frame, in.SpacingFrom, c, from)
			}
			sameValues(t, in.Field, sampleField())
			expectNote(t, in, c.note)
		})
	}
}

func npyFile(descr, shape, data string) string {
	text := fmt.Sprintf("{'shape': (%s), 'fortran_order': False, 'descr': %s}\n", shape, descr)
	return fmt.Sprintf("\x93NUMPY\x01\x00%c\x00%s%s", len(text), text, data)
}

func TestRefusals(t *testing.T) {
	edit := func(name string, pairs ...string) string {
		return strings.NewReplacer(pairs...).Replace(sample(t, name))
	}
	for _, c := range []struct{ data, flags, want string }{
		{"", "", "empty"},
		{"\x89HDF\r\n", "", "import h5py, hkappa"},
		{"CDF\x01", "", "import netCDF4, hkappa"},
		{"\x28\xb5\x2f\xfd\x00\xa8\x01\x00\x00", "", "too large: the zstd window"},
		{edit("binary.vtk", "phi 1 20", "phi 2000000000 2000000000"), "", "promises 4000000000000000000 values"},
		{edit("rectilinear.vtk", "-1 -0.5 0 ", "-1 -0.7 0 "), "", "uneven spacing along x"},
		{edit("structured.vtk", "-0.5 2 3", "-0.5 2.1 3"), "", "bent or turned"},
		{sample(t, "plain.mat"), "--array title", "no full array of real numbers"},
		{sample(t, "plain.mat")[:300], "", "cut or damaged"},
		{"\x01\x00\x00\x00\x07", "", "no known format"},
		{sample(t, "table.csv") + stream.FailureMark("reinit"), "", "earlier stage failed (reinit)"},
		{npyFile("'|u1'", "2, 3, 2, 2", strings.Repeat("a", 24)), "", "4D (2 × 3 × 2 × 2)"},
		{npyFile("'|u1'", "5, 3, 6", strings.Repeat("a", 90)), "", "too thin for a 3D field; give `series=1`"},
		{npyFile("'|u1'", "7,", "1234567"), "", "reshape"},
		{npyFile("'<f8'", "0, 4", ""), "", "empty"},
		{npyFile("'<f8'", "30000, 30000", "1234"), "", "promises 7200000000 bytes but only 4"},
		{npyFile("'<f8'", "4294967296, 4294967296", ""), "", "beyond the limits"},
		{npyFile("'<c16'", "2, 2", ""), "", "phi.real"},
		{npyFile("'|O'", "2, 2", ""), "", "not a real number"},
		{npyFile("[('a', '<f8')]", "2, 2", ""), "", "records"},
		{"\x93NUMPY\x02\x00\xff\xff\xff\xff{}", "", "header is cut"},
		{sample(t, "array.npy") + sample(t, "array.npy"), "", "several arrays"},
		{sample(t, "several.npz"), "", `("u", "phi"); choose one with`},
		{sample(t, "several.npz"), "--array v", `no array is called "v"`},
		{sample(t, "ascii.vti"), "--array flow", `"flow speed"`},
		{edit("ascii.vti", `NumberOfComponents="3"`, ""), "", "several arrays"},
		{edit("ascii.vti", "0 4 0 3 0 0", "0 3 0 3 0 0"), "", "more values than the 16"},
		{edit("ascii.vti", "0 4 0 3 0 0", "0 29999 0 29999 0 0"), "", "promises 900000000 values"},
		{edit("zlib.vti", "0 4 0 3 0 0", "0 29999 0 29999 0 0"), "", "do not add up"},
		{edit("zlib.vti", "ZLib", "Zstd"), "", "zlib, LZ4, LZMA or none"},
		{edit("ascii.vti", "1 0 0 0 1 0 0 0 1", "1 1 0 0 1 0 0 0 1"), "", "skews"},
		{edit("ascii.vti", `type="ImageData"`, `type="UnstructuredGrid"`), "", "Resample To Image"},
		{edit("ascii.vtk", "STRUCTURED_POINTS", "POLYDATA"), "", "Resample To Image"},
		{edit("ascii.vtk", "SPACING 0.5", "SPACING 0"), "", "make no grid"},
		{edit("ascii.vtk", "-12.5", "*****"), "", `"*****", is not a number`},
		{edit("binary.vtk", "phi 1 20", "phi 1 900000000"), "", "promises 900000000 values"},
	} {
		_, err := read(t, c.data, c.flags)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Count(err.Error(), "input: ") != 1 {
			t.Errorf("got %v, want an error that names the input and says %q", err, c.want)
		}
	}
}

// Text is left out: cut at the end of a line, it is a smaller field.
func TestCutFileIsRefusedOrWhole(t *testing.T) {
	for _, name := range []string{"array.npy", "array.npy.zst", "array.npz", "table.csv.gz", "stream.arrow", "binary.vtk", "base64.vti", "zlib.vti", "lz4.vti",
		"lzma.vti", "pieces.vtr", "grid.vts", "lines.npz", "float.tif"} {
		data := sample(t, name)
		for size := range len(data) {
			if in, err := read(t, data[:size], ""); err == nil {
				sameValues(t, in.Field, sampleField())
			}
		}
	}
}

func TestVTKPlacement(t *testing.T) {
	directed := func(matrix string) *Input {
		return mustRead(t, strings.Replace(sample(t, "ascii.vti"), "1 0 0 0 1 0 0 0 1", matrix, 1), "")
	}
	// A quarter turn takes node (i, j) to (−1 − j/4, 2 + i/2).
	f := directed("0 -1 0 1 0 0 0 0 1").Field
	if want := (grid.Frame{Shape: grid.Index{4, 5}, Origin: grid.Vector{-1.75, 2}, Spacing: grid.Vector{0.25, 0.5}}); f.Frame != want || f.At(0, 1) != sampleField().At(1, 3) {
		t.Errorf("got %+v with %g", f.Frame, f.At(0, 1))
	}
	expectNote(t, directed("0.6 -0.8 0 0.8 0.6 0 0 0 1"), "before the turn")

	in := mustRead(t, "# vtk DataFile Version 2.0\r\n\r\nascii\r\ndataset structured_points\r\nDIMENSIONS 2 1 2\r\nPOINT_DATA 4\r\n"+
		"SCALARS d float\r\n1 2 3D0 4\r\nFIELD f 1\r\nvtkValidPointMask 1 4 char\r\n1 1 1 0\r\n", "")
	sameValues(t, in.Field, grid.Dense(grid.Frame{Shape: grid.Index{2, 2}}, []float64{1, 3, 2, math.NaN()}))
	expectNote(t, in, "xz plane")
	sameValues(t, mustRead(t, strings.ReplaceAll(sample(t, "ascii.vtk"), "\n", "\r"), "").Field, sampleField())
}

func TestFlags(t *testing.T) {
	in := mustRead(t, npyFile("'|b1'", "2, 3", "\x01\x00\x00\x00\x01\x01"), "--axes yx --level 0 --periodic y")
	sameValues(t, in.Field, grid.Dense(grid.Frame{Shape: grid.Index{3, 2}}, []float64{1, 0, 0, 1, 0, 1}))
	if !in.LevelGiven || in.Stored != Bool || in.Field.Wraps(0) || !in.Field.Wraps(1) {
		t.Errorf("got %+v on %+v", in, in.Field.Frame)
	}
	expectNote(t, mustRead(t, "1 2 3 4\n5 6 7 8\n1 2 3 4\n", "--periodic x,y"), "line along x repeats the first")

	for _, bad := range []string{"--spacing=0", "--spacing=0,01", "--spacing=1,2,3", "--spacing=1,2,3,4", "--origin=1,2,3", "--axes=xyz", "--mirror=z", "--ghost=-1", "--ghost=3", "--ghost=1,1,1", "--boundary=wall", "--boundary=periodic,open,open,open", "--series=2", "--spacing=1/0", "--origin=1", "--level=nan", "--periodic=z", "--axes=ij"} {
		_, log, code := run(strings.NewReader(sample(t, "array.npy")), []string{bad}, readOne)
		if name, _, _ := strings.Cut(bad, "="); code != 2 || !strings.Contains(log, name) {
			t.Errorf("%s: exit %d with %q", bad, code, log)
		}
	}
}

func TestEachReadsFilesAndMapsThem(t *testing.T) {
	path := filepath.Join("testdata", "array.npy")
	stdin, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer stdin.Close()
	var names []string
	_, log, code := run(stdin, []string{path, "-", "absent.npy"}, func(o *Options, env *cli.Env) error {
		return o.Each(env, func(in *Input) error {
			names = append(names, in.Name)
			sameValues(t, in.Field, sampleField())
			if uintptr(unsafe.Pointer(&in.Field.Values[0]))%uintptr(os.Getpagesize()) != 128 { // the header's length
				t.Errorf("%s was copied", in.Name)
			}
			return nil
		})
	})
	if !slices.Equal(names, []string{path, "standard input"}) || code != 1 || !strings.Contains(log, "absent.npy: no such file") {
		t.Errorf("read %q, then exit %d with %q", names, code, log)
	}
}

func TestForeignArrowTable(t *testing.T) {
	table := func(meta stream.Meta, z []float32) string {
		var out strings.Builder
		w := stream.NewWriter(&out, meta, true)
		err := w.Write(new(stream.Batch).Add("label", []string{"a", "b", "c", "d"}).Add("Y", []float32{0.5, 0.75, 0.5, 0.75}).
			Add("X", []int32{5, 5, 4, 4}).Add("z", z).Add("distance", []float32{1, 2, 3, 4}))
		if err != nil || w.Finish() != nil {
			t.Fatal("cannot write the stream")
		}
		return out.String()
	}
	stale := arrowtable.Meta(stream.Meta{History: stream.History{{Tool: "genshape"}}}, sampleFrame)
	in := mustRead(t, table(stale, make([]float32, 4)), "")
	want := grid.Dense(grid.Frame{Shape: grid.Index{2, 2}, Origin: grid.Vector{4, 0.5}, Spacing: grid.Vector{1, 0.25}}, []float64{3, 4, 1, 2})
	sameValues(t, in.Field, want)
	expectNote(t, in, "the coordinates decide")
	if in.Field.Frame != want.Frame || in.Stored != Float32 || in.Meta.History[0].Tool != "genshape" {
		t.Errorf("got %+v on %+v", in, in.Field.Frame)
	}
	if f := mustRead(t, table(stream.Meta{}, []float32{0, 0, 1, 1}), "").Field; f.Shape != (grid.Index{2, 2, 2}) || f.Value(grid.Index{0, 1, 1}) != 4 {
		t.Errorf("got %+v for two planes", f)
	}
}

func TestBooleanColumn(t *testing.T) {
	in := mustRead(t, sample(t, "table.feather"), "--array inside")
	want := sampleField().Map(func(phi float64) float64 {
		if phi < 0 {
			return 1
		}
		return 0
	})
	want.Values[19] = math.NaN() // a null
	sameValues(t, in.Field, want)
	if in.Stored != Bool {
		t.Errorf("stored as %s", in.Stored)
	}
}

package fieldio

import (
	"encoding/binary"
	"image"
	"image/color/palette"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hkappa/internal/grid"
)

func FuzzNumPy(f *testing.F) {
	fuzzFrom(f, "array.npy", "fortran.npy", "half.npy", "longdouble.npy", "array.npz", "several.npz", "lines.npz")
}
func FuzzLegacyVTK(f *testing.F) {
	fuzzFrom(f, "ascii.vtk", "binary.vtk", "cells.vtk", "rectilinear.vtk", "structured.vtk")
}
func FuzzXMLVTK(f *testing.F) {
	fuzzFrom(f, "ascii.vti", "base64.vti", "zlib.vti", "lz4.vti", "lzma.vti", "pieces.vtr", "grid.vts")
}
func FuzzTIFF(f *testing.F)   { fuzzFrom(f, "float.tif", "pages.tif", "mask.tif") }
func FuzzMATLAB(f *testing.F) { fuzzFrom(f, "mesh.mat", "plain.mat") }
func FuzzWrapped(f *testing.F) {
	fuzzFrom(f, "stream.arrow", "table.feather", "table.csv.gz", "array.npy.zst")
}

func FuzzText(f *testing.F) {
	for _, c := range slices.Concat(tableSpellings, matrixSpellings) {
		f.Add(c.text)
	}
	for _, text := range []string{"2 3\n1\n2\n3\n4\n5\n6\n", "# nx=2 ny=2 nz=2\n1 2\n3 4\n\n5 6\n7 8\n", "# 1:x 2:y 3:f\n0 0 1\n0 1 1\n1 0 1\n1 1 2\n\n\n0 0 2\n0 1 1\n1 0 1\n1 1 2\n"} {
		f.Add(text)
	}
	fuzzFrom(f, "table.csv", "matrix.csv", "matrix.txt")
}

func FuzzTecplot(f *testing.F) {
	f.Add(cellZones)
	f.Add("VARIABLES = x y p\nZONE N=4, E=1, F=FEPOINT\n0 0 1\n0 1 2\n1 0 3\n1 1 4\n1 2 4 3\n")
	fuzzFrom(f)
}

func FuzzPNG(f *testing.F) {
	f.Add(pngOf(f, image.NewGray16(image.Rect(0, 0, 3, 2))))
	f.Add(pngOf(f, image.NewPaletted(image.Rect(0, 0, 3, 2), palette.WebSafe[:3])))
	fuzzFrom(f)
}

// Bare numbers get a suggestion, unless they are gnuplot's matrix.
func FuzzBinary(f *testing.F) {
	f.Add(singles(bordered(placed(drop(grid.Index{3, 4}, 1)), 4), binary.LittleEndian))
	f.Add(singles(drop(grid.Index{8, 9}, 2).Values, binary.BigEndian))
	fuzzFrom(f)
}

func fuzzFrom(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(sample(f, name))
	}
	f.Fuzz(checkAnyInput)
}

func checkAnyInput(t *testing.T, data string) {
	all, err := steps(t, data, "")
	if err != nil && strings.Contains(err.Error(), "runtime error") {
		t.Fatal(err)
	}
	for _, in := range all {
		checkField(t, in.Field)
	}
}

func checkField(t *testing.T, f *grid.Field) {
	if f.Nodes.Len() != len(f.Values) || len(f.Values) == 0 || !(f.Finest() > 0) || math.IsNaN(0*(f.Origin[0]+f.Origin[1]+f.Spacing[0]+f.Spacing[1])) {
		t.Fatalf("%d values for %d nodes on %+v", len(f.Values), f.Nodes.Len(), f.Frame)
	}
	for i, s := range f.Nodes.Spans() {
		if i < 0 || i >= f.RowCount() || s.Lo < 0 || s.Hi > f.RowLength() {
			t.Fatalf("row %d has %+v, outside %+v", i, s, f.Frame)
		}
	}
}

// A fuzzer is slow to find the numbers in a header, so each is set to extremes here.
func TestExtremeNumbers(t *testing.T) {
	number := regexp.MustCompile(`-?[0-9][0-9.]*`)
	for _, name := range []string{"array.npy", "ascii.vtk", "binary.vtk", "cells.vtk", "ascii.vti", "zlib.vti", "lz4.vti", "table.csv", "pieces.vtr", "grid.vts", "rectilinear.vtk", "structured.vtk"} {
		data := sample(t, name)
		for _, at := range number.FindAllStringIndex(data, 50) {
			for _, extreme := range []string{"0", "1", "-1", "2147483647", "-2147483648", "9223372036854775807", "1e308", "5e-324", "nan"} {
				checkAnyInput(t, data[:at[0]]+extreme+data[at[1]:])
			}
		}
	}
}

// Likewise each byte of the binary headers.
func TestExtremeBytes(t *testing.T) {
	for _, name := range []string{"float.tif", "pages.tif", "mask.tif", "plain.mat"} {
		data := sample(t, name)
		for at := range len(data) {
			for _, extreme := range []string{"\x00", "\x01", "\x7f", "\xff"} {
				checkAnyInput(t, data[:at]+extreme+data[at+1:])
			}
		}
	}
}

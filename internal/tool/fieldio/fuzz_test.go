package fieldio

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func FuzzNumPy(f *testing.F) {
	fuzzFrom(f, "array.npy", "fortran.npy", "half.npy", "longdouble.npy", "array.npz", "several.npz")
}
func FuzzLegacyVTK(f *testing.F) { fuzzFrom(f, "ascii.vtk", "binary.vtk", "cells.vtk") }
func FuzzXMLVTK(f *testing.F)    { fuzzFrom(f, "ascii.vti", "base64.vti", "zlib.vti", "lz4.vti") }
func FuzzWrapped(f *testing.F) {
	fuzzFrom(f, "stream.arrow", "table.feather", "table.csv.gz", "array.npy.zst")
}

func FuzzText(f *testing.F) {
	for _, c := range slices.Concat(tableSpellings, matrixSpellings) {
		f.Add(c.text)
	}
	fuzzFrom(f, "table.csv", "matrix.csv", "matrix.txt")
}

func fuzzFrom(f *testing.F, names ...string) {
	for _, name := range names {
		f.Add(sample(f, name))
	}
	f.Fuzz(checkAnyInput)
}

func checkAnyInput(t *testing.T, data string) {
	in, err := new(Options).Read("input", strings.NewReader(data))
	if err != nil {
		return
	}
	f := in.Field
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
	for _, name := range []string{"array.npy", "ascii.vtk", "binary.vtk", "cells.vtk", "ascii.vti", "zlib.vti", "lz4.vti", "table.csv"} {
		data := sample(t, name)
		for _, at := range number.FindAllStringIndex(data, 50) {
			for _, extreme := range []string{"0", "1", "-1", "2147483647", "-2147483648", "9223372036854775807", "1e308", "5e-324", "nan"} {
				checkAnyInput(t, data[:at[0]]+extreme+data[at[1]:])
			}
		}
	}
}

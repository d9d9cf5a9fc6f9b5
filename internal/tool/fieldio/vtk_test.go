package fieldio

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

func vtiOf(kind, content string) string {
	return fmt.Sprintf(`<VTKFile type="%[1]s"><%[1]s Origin="0 0 0" Spacing="1 1 1">%s</%[1]s></VTKFile>`, kind, content)
}

// pieceOf takes names and values in turn. Those of cells start with "cell:".
func pieceOf(extent string, arrays ...string) string {
	var groups [2]string
	for k := 0; k < len(arrays); k += 2 {
		name, onCells := strings.CutPrefix(arrays[k], "cell:")
		groups[map[bool]int{true: 1}[onCells]] += fmt.Sprintf(`<DataArray type="Int32" Name="%s" format="ascii">%s</DataArray>`, name, arrays[k+1])
	}
	return fmt.Sprintf(`<Piece Extent="%s"><PointData>%s</PointData><CellData>%s</CellData></Piece>`, extent, groups[0], groups[1])
}

func TestBlankedValuesHaveNoData(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		arrays []string
		want   []float64
	}{
		{[]string{"phi", "1 2 3 4 5 6 7 8 9", "vtkGhostType", "2 1 0 0 0 0 0 3 0"}, []float64{nan, 4, 7, 2, 5, nan, 3, 6, 9}},
		{[]string{"phi", "1 2 3 4 5 6 7 8 9", "cell:vtkGhostType", "32 32 0 1"}, []float64{nan, 4, 7, nan, 5, 8, nan, 6, 9}},
		{[]string{"cell:phi", "1 2 3 4", "cell:vtkGhostType", "32 8 1 0"}, []float64{nan, 3, nan, 4}},
		{[]string{"cell:phi", "1 2 3 4", "vtkGhostType", "0 2 0 0 0 0 0 0 0"}, []float64{nan, 3, nan, 4}},
	} {
		n := int(math.Sqrt(float64(len(c.want))))
		sameValues(t, mustRead(t, vtiOf("ImageData", pieceOf("0 2 0 2 0 0", c.arrays...)), "").Field, grid.Dense(grid.Frame{Shape: grid.Index{n, n}}, c.want))
	}
}

func TestPiecesInOtherFiles(t *testing.T) {
	folder := t.TempDir()
	for name, content := range map[string]string{
		"all.pvti": vtiOf("PImageData", `<Piece Source="a.vti"/><Piece Source="b.vti"/>`),
		"a.vti":    vtiOf("ImageData", pieceOf("0 1 0 1 0 0", "phi", "1 2 4 5")),
		"b.vti":    vtiOf("ImageData", pieceOf("1 2 0 1 0 0", "phi", "-9 3 -9 6", "vtkGhostType", "1 0 1 0")), // with stale ghosts
		"cut.pvti": vtiOf("PImageData", `<Piece Source="a.vti"/><Piece Source="c.vti"/>`),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	_, log, code := run(nil, []string{filepath.Join(folder, "all.pvti")}, func(o *Options, env *cli.Env) error {
		return o.Each(env, func(in *Input) error {
			sameValues(t, in.Field, grid.Dense(grid.Frame{Shape: grid.Index{3, 2}}, []float64{1, 4, 2, 5, 3, 6}))
			return nil
		})
	})
	if code != 0 {
		t.Error(log)
	}
	if _, log, _ := run(nil, []string{filepath.Join(folder, "cut.pvti")}, readOne); !strings.Contains(log, `the piece "c.vti": no such file`) {
		t.Errorf("got %q for a missing piece", log)
	}
	expectRefusal(t, vtiOf("PImageData", `<Piece Source="a.vti"/>`), "", "name the file that lists it")
}

func TestAbsentSpacingIsNotTheFiles(t *testing.T) {
	for _, file := range []string{
		strings.Replace(sample(t, "ascii.vtk"), "SPACING", "ORIGIN", 1), strings.Replace(sample(t, "ascii.vti"), "Spacing=", "Other=", 1),
	} {
		if in := mustRead(t, file, ""); in.SpacingFrom != FromDefault || in.Field.H() != 1 {
			t.Errorf("the spacing %v is from the %s", in.Field.Spacing, in.SpacingFrom)
		}
		expectNote(t, mustRead(t, file, "--spacing 2"), "")
	}
}

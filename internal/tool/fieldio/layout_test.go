package fieldio

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hkappa/internal/grid"
)

// bordered returns a matrix within its coordinates, row after row.
func bordered(f *grid.Field, corner float64) []float64 {
	numbers := []float64{corner}
	for j := range f.Shape[1] {
		numbers = append(numbers, f.Place(grid.Index{0, j}, grid.Vector{})[1])
	}
	for i, s := range f.Nodes.Spans() {
		numbers = append(append(numbers, f.Place(grid.Index{i}, grid.Vector{})[0]), f.Run(s)...)
	}
	return numbers
}

func TestCoordinatesAroundAMatrix(t *testing.T) {
	f := rounded(placed(drop(shapes[0], 4)))
	files := []string{
		singles(bordered(f, 15), binary.LittleEndian), singles(bordered(f, 15), binary.BigEndian),
		strings.ReplaceAll(lines(bordered(f, 0), 16), " ", ",")[1:], npyOf(bordered(f, 0), 13, 16), `x\y` + lines(bordered(f, 0), 16)[1:],
	}
	for _, corner := range []float64{15, 0, -999, math.NaN()} {
		files = append(files, lines(bordered(f, corner), 16))
	}
	for _, file := range files {
		in := mustRead(t, file, "")
		sameField(t, in.Field, f)
		expectNote(t, in, "the first column is read as x")
		if turned := mustRead(t, file, "--axes yx").Field; turned.Spacing != (grid.Vector{0.25, 0.5}) || turned.At(1, 2) != f.At(2, 1) {
			t.Errorf("%.30q: with the other axes the frame is %+v", file, turned.Frame)
		}
	}
	in := mustRead(t, lines(bordered(f, 0)[16:], 16), "")
	sameValues(t, in.Field, f)
	expectNote(t, in, "the first column is read as coordinates")

	stretched := bordered(f, 15)
	stretched[15] += 0.1
	expectRefusal(t, lines(stretched, 16), "", "uneven spacing along y")
}

func TestFieldsWithStraightEdgesKeepThem(t *testing.T) {
	for name, value := range map[string]func(x, y float64) float64{
		"plane":  func(x, y float64) float64 { return 0.3*x + 0.7*y - 5 },
		"saddle": func(x, y float64) float64 { return (x-4.5)*(y-6.2) - 3 },
		"corner": func(x, y float64) float64 { return math.Hypot(x, y) - 7 },
		"count":  func(x, y float64) float64 { return 14 - x - y },
	} {
		t.Run(name, func(t *testing.T) {
			f := fieldOf(shapes[0], func(at grid.Index) float64 { return value(float64(at[0]), float64(at[1])) })
			sameField(t, mustRead(t, npyOf(f.Values, 12, 15), "").Field, f)
			f.Values[0] = math.NaN()
			text := strings.ReplaceAll(asMatrix(f), " ", ",")
			sameField(t, mustRead(t, text, "").Field, f)
			sameField(t, mustRead(t, strings.TrimPrefix(text, "NaN"), "").Field, f)
			expectRefusal(t, "about"+text, "", "line 1")
		})
	}
}

func TestPointsInAnArray(t *testing.T) {
	for _, shape := range shapes {
		f := placed(drop(shape, 4))
		rows, width, sides := pointRows(f), f.Dims()+1, shape[:f.Dims()]
		for _, file := range []string{
			npyOf(rows, len(f.Values), width), npyOf(transposed(rows, width), width, len(f.Values)),
			npyOf(rows, append(slices.Clone(sides), width)...), npyOf(transposed(rows, width), append([]int{width}, sides...)...),
			lines(rows, width), strings.Trim(fmt.Sprintln(sides), "[]\n") + "\n" + lines(rows, width),
		} {
			in := mustRead(t, file, "")
			sameField(t, in.Field, f)
			expectNote(t, in, "read as a table")
		}
	}
	f := placed(drop(shapes[0], 4))
	wide := npyOf(slices.Concat(transposed(pointRows(f), 3), make([]float64, len(f.Values))), 4, len(f.Values))
	expectRefusal(t, wide, "", "`array=N`, from 3 to 4")
	sameField(t, mustRead(t, wide, "--array 3").Field, f)
}

func TestBareNumbers(t *testing.T) {
	for _, shape := range shapes {
		f := rounded(drop(shape, 4))
		sizes := strings.ReplaceAll(strings.Trim(fmt.Sprint(shape[:f.Dims()]), "[]"), " ", ",")
		raw := singles(f.Values, binary.LittleEndian)
		mark := string(binary.LittleEndian.AppendUint32(nil, uint32(len(raw))))
		for file, dtype := range map[string]string{
			lines(f.Values, 1): "", lines(f.Values, len(f.Values)): "", npyOf(f.Values, len(f.Values)): "",
			raw: " --dtype float32", mark + raw + mark: " --dtype float32", singles(f.Values, binary.BigEndian): " --dtype >f4",
		} {
			sameField(t, mustRead(t, file, "--shape "+sizes+dtype).Field, f)
			expectRefusal(t, file, "", "`shape="+sizes+"`")
			expectRefusal(t, file, "--shape 7,7"+dtype, "takes 49 values, but the file holds "+fmt.Sprint(len(f.Values)))
		}
		sameField(t, mustRead(t, "a title\n"+lines(f.Values, 7)+"End\n", "--shape "+sizes).Field, f)
	}
	f := drop(shapes[0], 4)
	fortran := lines(inOrder(t, f, "yx"), 1)
	sameField(t, mustRead(t, fortran, "--shape 15,12 --axes yx").Field, f)
	expectNote(t, mustRead(t, fortran, "--shape 12,15"), "far smoother with `shape=15,12`")
	expectRefusal(t, fortran+fortran, "--shape 15,12", "`shape=2,15,12` and `series=0`")
	expectRefusal(t, npyOf(f.Values, 12, 15), "--shape 15,12", "has its own shape")
	// These bytes begin an Arrow stream too.
	if in := mustRead(t, "\xff\xff\xff\xff\x00\x00", "--shape 2,3 --dtype uint8"); in.Field.At(1, 0) != 255 {
		t.Errorf("got %v", in.Field.Values)
	}
}

func TestHeaderWithSizes(t *testing.T) {
	disc, ball := drop(shapes[0], 4), drop(shapes[1], 4)
	for _, c := range []struct {
		f            *grid.Field
		header, axes string
		width        int
	}{
		{disc, "12 15", "xy", 15}, {disc, "12 15", "yx", 12}, {disc, "12 15", "xy", 1}, {disc, "12 15", "yx", 1}, {disc, "12,15", "yx", 7},
		{disc, "12\n15", "yx", 1}, {ball, "9\n11\n10", "xyz", 10}, {disc, "12 15 0.05", "xy", 15}, {disc, "# rows: 12, columns: 15", "xy", 1}, {disc, "nx = 12\nny = 15", "yx", 1},
		{ball, "9 11 10", "xyz", 10}, {ball, "9 11 10", "zyx", 9}, {ball, "9 11 10", "zyx", 1}, {ball, "9 11 10", "zxy", 11},
		{ball, "# shape: (9, 11, 10)", "xyz", 10}, {ball, "# nx=9 ny=11 nz=10", "zyx", 9}, {ball, "grid 9x11x10", "xyz", 1},
	} {
		t.Run(fmt.Sprint(c.header, c.axes, c.width), func(t *testing.T) {
			in := mustRead(t, c.header+"\n"+lines(inOrder(t, c.f, c.axes), c.width), "")
			sameField(t, in.Field, c.f)
			expectNote(t, in, "the header's sizes")
		})
	}
	sameField(t, mustRead(t, "100\n200\n"+asMatrix(disc), "").Field, disc) // no sizes, but a title
	expectRefusal(t, "12 15\n"+lines(disc.Values[15:], 15), "", "the sizes 12 × 15, but 165 values follow")
}

func TestTableHeaders(t *testing.T) {
	f := placed(drop(shapes[0], 4))
	rows := lines(pointRows(f), 3)
	constant := func(value string) string {
		return value + " " + strings.ReplaceAll(strings.TrimSpace(rows), "\n", "\n"+value+" ")
	}
	for text, note := range map[string]string{
		"# 1:x 2:y 3:f\n" + rows:        "",
		"x z phi\n" + rows:              "xz plane",
		"y x z phi\n" + constant("2"):   "xz plane",
		"x y z phi\n" + constant("-1"):  "yz plane",
		"t x y level\n" + constant("7"): "",
		"r z phi\n" + rows:              "--axisymmetric y",
		"x r phi\n" + rows:              "--axisymmetric x",
	} {
		in := mustRead(t, text, "")
		sameField(t, in.Field, f)
		expectNote(t, in, note)
	}
	if f := mustRead(t, "#1:x 2:y 3:f\n0 0 1\n0 1 2\n1 0 3\n1 1 1e+30\n", "").Field; !math.IsNaN(f.At(1, 1)) {
		t.Errorf("Basilisk's mark for no data was read as %g", f.At(1, 1))
	}
	ball := drop(shapes[1], 4)
	sameField(t, mustRead(t, "i j k phi\n"+lines(pointRows(ball), 4), "").Field, ball)
}

const cellZones = `TITLE = "two steps"
VARIABLES = "X [m]"
"Y [m]" "level set"
DATASETAUXDATA solver="ours"
ZONE T="first, of two", I=3, J=3, ZONETYPE=Ordered
 DATAPACKING=BLOCK, VARLOCATION=([3]=CELLCENTERED), SOLUTIONTIME=0.5
0 1 2 0 1 2 0 1 2
3*0 3*4 3*8
# the cells
1, 2, 3, 4D0
zone i=3 j=3 datapacking=block varsharelist=([1-2]=1) varlocation=([3]=cellcentered) solutiontime=1
5 6 7 8
`

func TestTecplot(t *testing.T) {
	for _, shape := range shapes {
		f := placed(drop(shape, 4))
		rows, width := pointRows(f), f.Dims()+1
		header := []string{`VARIABLES = "X", "Y", "G"` + "\nZONE I=15, J=12", "variables=x,y,z,g\nzone i=10,j=11,k=9"}[f.Dims()-2]
		for _, zone := range []string{
			", F=POINT\n" + lines(rows, width), "\n" + lines(rows, width), " DATAPACKING=POINT\n" + lines(rows, 5),
			", DATAPACKING=BLOCK\n" + lines(transposed(rows, width), width), "\n" + lines(transposed(rows, width), 5),
		} {
			sameField(t, mustRead(t, header+zone, "").Field, f)
			expectRefusal(t, header+zone[:len(zone)/2], "", "zone 1: the header promises")
		}
		halves := strings.Split(header, "\n")[0] + "\nZONE\n" + lines(rows[:90*width], width) + "ZONE\n" + lines(rows[80*width:], width)
		sameField(t, mustRead(t, halves, "").Field, f)
	}
	all, err := steps(t, cellZones, "")
	if err != nil || len(all) != 2 || all[1].Name != "input[t=1]" {
		t.Fatalf("got %d steps, %v", len(all), err)
	}
	sameField(t, all[1].Field, grid.Dense(grid.Frame{Shape: grid.Index{2, 2}, Origin: grid.Vector{0.5, 2}, Spacing: grid.Vector{1, 4}}, []float64{5, 7, 6, 8}))
}

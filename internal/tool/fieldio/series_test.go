package fieldio

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"hkappa/internal/grid"
)

func shrinking(shape grid.Index, count int) (frames []*grid.Field) {
	for k := range count {
		frames = append(frames, drop(shape, 4-0.25*float64(k)))
	}
	return frames
}

func expectSeries(t *testing.T, data, flags string, want []*grid.Field, label string) {
	t.Helper()
	all, err := steps(t, data, flags)
	if err != nil || len(all) != len(want) {
		t.Fatalf("%.40q %s: got %d steps and %v, want %d", data, flags, len(all), err, len(want))
	}
	for k, in := range all {
		if sameValues(t, in.Field, want[k]); !in.InSeries || in.Name != fmt.Sprintf("input[%s%d]", label, k) {
			t.Errorf("%.40q: step %d is called %s", data, k, in.Name)
		}
	}
}

// joined writes each field after a title, in which %d is its number.
func joined(frames []*grid.Field, title string, text func(*grid.Field) string) (all string) {
	for k, f := range frames {
		all += strings.ReplaceAll(title, "%d", fmt.Sprint(k)) + text(f)
	}
	return all
}

func asMatrix(f *grid.Field) string { return lines(f.Values, f.RowLength()) }
func asTable(f *grid.Field) string  { return lines(pointRows(f), f.Dims()+1) }

func TestSeriesAlongAnAxis(t *testing.T) {
	for _, shape := range shapes {
		frames := shrinking(shape, 3)
		values, sides := slices.Concat(frames[0].Values, frames[1].Values, frames[2].Values), shape[:frames[0].Dims()]
		expectSeries(t, npyOf(values, append([]int{3}, sides...)...), "--series 0", frames, "")
		last := npyOf(transposed(values, len(values)/3), append(slices.Clone(sides), 3)...)
		expectSeries(t, last, "--series -1", frames, "")
		expectRefusal(t, last, "", "`series=")
	}
	ball := drop(shapes[1], 4)
	var planes []*grid.Field
	for k := range ball.Shape[2] {
		planes = append(planes, fieldOf(grid.Index{9, 11}, func(at grid.Index) float64 { return ball.Value(grid.Index{at[0], at[1], k}) }))
	}
	expectSeries(t, written(t, ball, "--format vti"), "--series z", planes, "")
	expectSeries(t, written(t, ball, "--format arrow"), "--series z", planes, "t=")
	expectSeries(t, written(t, ball, "--format npy --axes yzx"), "--series 1 --axes yx", planes, "")
	if _, err := read(t, written(t, ball, "--format npy"), "--series 0"); err == nil || !strings.Contains(err.Error(), "takes one field") {
		t.Errorf("a tool that takes one field got %v", err)
	}
}

func TestTextTimeSteps(t *testing.T) {
	few, many := shrinking(shapes[0], 2), shrinking(shapes[0], 8)
	for _, text := range []func(*grid.Field) string{asMatrix, asTable} {
		for _, title := range []string{"\n", "\n\n", "# next\n"} {
			expectSeries(t, joined(few, title, text), "", few, "")
			expectRefusal(t, joined(many, title, text), "", "time steps or the planes of a volume")
			expectSeries(t, joined(many, title, text), "--series 0", many, "")
		}
		for _, title := range []string{"# t=%d\n", "\nTime: %d.5\n", "step %d\n"} {
			expectSeries(t, joined(many, title, text), "", many, "")
		}
	}
	expectSeries(t, joined(many, "x y phi\n", asTable), "", many, "")
	expectSeries(t, joined(many, "12 15\n", asMatrix), "", many, "")
	expectSeries(t, "VARIABLES = x y phi\n"+joined(many, "ZONE I=15 J=12\n", asTable), "", many, "")
	balls := shrinking(shapes[1], 2)
	expectSeries(t, joined(balls, "\n\n", asTable), "", balls, "")

	// gnuplot parts the lines of a scan too.
	scans := func(f *grid.Field) (text string) {
		for scan := range slices.Chunk(pointRows(f), 3*f.RowLength()) {
			text += lines(scan, 3) + "\n"
		}
		return text
	}
	expectSeries(t, joined(few, "\n", scans), "", few, "")
	sameField(t, mustRead(t, scans(few[0]), "").Field, few[0])

	timed := "x y phi time\n"
	for k, f := range few {
		timed += strings.ReplaceAll(asTable(f), "\n", fmt.Sprintf(" %d\n", k))
	}
	expectSeries(t, timed, "", few, "t=")
	expectSeries(t, strings.Replace(timed, "time", "run", 1), "--series run", few, "t=")
	expectRefusal(t, joined(few, "# t=%d\n", asMatrix)+"# t=2\n"+lines(few[0].Values[:45], 15), "", "differ in height")
}

func TestTimeOfArrivalIsNoSeries(t *testing.T) {
	f := drop(shapes[0], 4)
	for _, arrival := range []func(row []float64) float64{
		func(row []float64) float64 { return row[0] },
		func(row []float64) float64 { return math.Floor(row[2] / 3) },
	} {
		var rows []float64
		for row := range slices.Chunk(pointRows(f), 3) {
			rows = append(append(rows, row...), arrival(row))
		}
		sameField(t, mustRead(t, "x y phi t\n"+lines(rows, 4), "").Field, f)
	}
}

func TestTextPlanes(t *testing.T) {
	ball := drop(shapes[1], 4)
	planes := func(title string) (text string) {
		for k, plane := range slices.Collect(slices.Chunk(inOrder(t, ball, "zxy"), 9*11)) {
			text += strings.ReplaceAll(title, "%d", fmt.Sprint(k)) + lines(plane, 11)
		}
		return text
	}
	sameField(t, mustRead(t, planes("\n"), "--axes zxy").Field, ball)
	for _, text := range []string{planes("# z = %d\n"), planes("Slice %d\n"), "9 11 10\n" + planes("\n")} {
		in := mustRead(t, text, "")
		if sameField(t, in.Field, ball); len(in.Notes) == 0 {
			t.Errorf("%.30q was stacked in silence", text)
		}
	}
	disc := drop(shapes[0], 4)
	in := mustRead(t, lines(disc.Values[:45], 15)+"\n"+lines(disc.Values[45:], 15), "")
	sameField(t, in.Field, disc)
	expectNote(t, in, "read as one matrix")
}

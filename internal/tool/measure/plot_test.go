package measure

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"hkappa/internal/curvature"
	"hkappa/internal/format/figure"
	"hkappa/internal/grid"
)

// plottedSeries holds fields of three nodes each, which move along x. The last
// node of each has a wild value, and the given flag.
func plottedSeries(fields int, flag curvature.Flag) *result {
	r := new(result)
	for k := range fields {
		nodes, points := []grid.Node{{Row: k, Col: 0}, {Row: k, Col: 1}, {Row: k, Col: 2}}, make([]curvature.Point, 3)
		points[0].HK, points[1].HK, points[2].HK, points[2].Flag = 0.1, 0.2, 500, flag
		r.add(grid.Frame{Shape: grid.Index{99, 99}, Spacing: grid.Vector{0.5, 0.5}}, nodes, points, fmt.Sprintf("phi%d.npy", k))
	}
	return r
}

func TestPictureOfALongSeries(t *testing.T) {
	f := plottedSeries(30, curvature.Kink).picture(curvature.Auto)
	if f.Title != "12 of 30 fields" || len(f.Panels) != 12 {
		t.Fatalf("%q has %d panels", f.Title, len(f.Panels))
	}
	first, last := f.Panels[0].(figure.Map), f.Panels[11].(figure.Map)
	if first.Title != "phi0.npy" || last.Title != "phi29.npy" || math.Abs(last.Spacing-0.5) > 1e-12 {
		t.Errorf("the panels run from %q to %q, with spacing %g", first.Title, last.Title, last.Spacing)
	}
	if first.Scale != last.Scale || first.Window != (figure.Window{Right: 14.5, Top: 1}) || last.Window != first.Window {
		t.Errorf("the panels do not share their colours and axes: %v, %v", first.Window, last.Window)
	}
	if !reflect.DeepEqual(last.Flagged, []bool{false, false, true}) || !reflect.DeepEqual(last.Values, []float64{0.2, 0.4, 1000}) {
		t.Errorf("the last panel has κ = %v, flagged %v", last.Values, last.Flagged)
	}
}

func TestPictureLeavesFlaggedValuesOffTheColourBar(t *testing.T) {
	for flag, want := range map[curvature.Flag]bool{curvature.OK: true, curvature.Kink: false} {
		var svg strings.Builder
		if err := plottedSeries(1, flag).picture(curvature.Fit).Encode(&svg, figure.SVG); err != nil {
			t.Fatal(err)
		}
		if got := strings.Contains(svg.String(), ">100<"); got != want {
			t.Errorf("flag %s: the bar reaches 100: %v", flag, got)
		}
	}
}

package curvature_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"testing"
	"unsafe"

	"hkappa/internal/curvature"
	"hkappa/internal/curvature/paper"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/kernel"
)

var pin = flag.Bool("pin", false, "add what testdata/golden.json lacks; a pinned value never changes")

// goldenWindows returns dented distances to discs: noisy, some stretched, and some cut.
func goldenWindows() (windows []*grid.Field) {
	for k := range 12 {
		t := float64(k)
		radius, noise, sign := 1.8+t*t/3, math.Pow(10, -1.5-t/4), 1-2*float64(k%2)
		cy, cx := math.Sincos(0.3 + 0.53*t)
		f := grid.Dense(grid.Frame{Shape: grid.Index{7, 7}, Spacing: grid.Vector{1, 1}}, make([]float64, 49))
		if k%5 == 4 {
			f.Spacing[1] = 0.6
		}
		for n := range f.Values {
			x, y := float64(n/7-3), float64(n%7-3)*f.Spacing[1]
			f.Values[n] = sign * (math.Hypot(x-cx*(radius+0.3), y-cy*(radius+0.3)) - radius + noise*math.Sin(float64(n*n)+t))
			if k%6 == 3 && x > 1 {
				f.Values[n] = math.NaN()
			}
		}
		windows = append(windows, f)
	}
	return windows
}

// Stored models know their features only by name, so the values behind the names must stay.
func TestFeaturesAndOutputsArePinned(t *testing.T) {
	got, centre := map[string][]float64{}, grid.Index{3, 3}
	for _, f := range goldenWindows() {
		for _, recipe := range []patch.Recipe{patch.FirstAuto, patch.Auto, patch.Stable} {
			names, w := patch.FeatureNames(f.Dims(), recipe), make(patch.Window, patch.WindowSize(f.Dims()))
			batch, features := patch.NewBatch(&f.Frame, recipe), kernel.NewMatrix[float32](len(names), patch.Capacity)
			w.Read(f, centre)
			batch.Add(w)
			batch.Solve()
			batch.Describe(features)
			for k, name := range names {
				got[name] = append(got[name], float64(features.Row(k)[0]))
			}
			break
		}
		var w paper.Window
		w.Read(f, f.Node(centre))
		filled := patch.Window(unsafe.Slice(&w.Phi[0][0], patch.WindowSize(2)))
		patch.NewFiller(2).Fill(filled)
		p := w.CollectFeatures(w.NumCurvature())
		for k, v := range p.Features() {
			name := fmt.Sprint("packet ", k)
			got[name] = append(got[name], float64(v))
		}
		for _, method := range curvature.Methods[:5] {
			for eta := 6; eta <= 11 && (eta == 6 || method == curvature.Paper); eta++ {
				s, err := curvature.Embedded(method, 2, eta)
				if err != nil {
					t.Fatal(err)
				}
				name := "method " + curvature.ModelName(method, 2, eta)
				point := s.Measure(f, []grid.Node{f.Node(centre)}, 1)[0]
				got[name] = append(got[name], point.HK, point.Offset[0], point.Offset[1], point.Normal[0], point.Normal[1])
			}
		}
	}
	compareWithGolden(t, got)
}

func compareWithGolden(t *testing.T, got map[string][]float64) {
	const path, tolerance = "testdata/golden.json", 2e-5
	pinned := map[string][]float32{}
	text, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(text, &pinned)
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, values := range got {
		if *pin && pinned[name] == nil {
			for _, v := range values {
				pinned[name] = append(pinned[name], float32(v))
			}
		}
		if len(pinned[name]) != len(values) {
			t.Fatalf("%s has %d pinned values, not %d; add a new name with -pin", name, len(pinned[name]), len(values))
		}
		for k, want := range pinned[name] {
			if !(math.Abs(values[k]-float64(want)) <= tolerance*max(math.Abs(float64(want)), 0.1)) {
				t.Errorf("%s: value %d is %.7g, but was %.7g", name, k, values[k], want)
			}
		}
	}
	if len(got) != len(pinned) {
		t.Errorf("%d names are pinned, but only %d were computed", len(pinned), len(got))
	}
	if *pin {
		text, _ = json.Marshal(pinned)
		if err := os.WriteFile(path, append(bytes.ReplaceAll(text, []byte("],"), []byte("],\n")), '\n'), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

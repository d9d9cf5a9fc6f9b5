package hkappa_test

import (
	"math"
	"testing"

	"hkappa"
)

func TestAnUnpackedMeasurementIsTheCurvatureField(t *testing.T) {
	drops(t, func(t *testing.T, f field) {
		grid := hkappa.Options{Ghost: []int{5}}
		plan, got := f.plan(grid), filled(untouched, f.shape...)
		asItIs := hkappa.Snapshot{Kind: hkappa.LevelSet}
		m := must(plan.Measure(f.array(), hkappa.MeasureOptions{Snapshot: asItIs, Method: hkappa.Fit, Smooth: new(0.0), Band: new(2.0)}))
		succeed(t, plan.Unpack(got.array(), m.Kappa, math.NaN()))
		agree(t, "κ", got.values, f.curvature(t, grid, hkappa.CurvatureOptions{Method: hkappa.Fit, Band: 2}).values, 0)
		if plan.Unpack(got.array(), f.array(), 0) == nil {
			t.Error("a dense array was unpacked")
		}
	})
}

package measure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"hkappa/internal/grid"
)

func keepsSigns(t *testing.T, name string, got, want *grid.Field) {
	t.Helper()
	for k, n := range want.Nodes.All() {
		if a, b := got.At(n.Row, n.Col), want.Values[k]; (a < 0) != (b < 0) || (a > 0) != (b > 0) || math.IsInf(a, 0) {
			t.Errorf("%s: node %v went from %g to %g", name, n, b, a)
			return
		}
	}
}

func TestFilamentKeepsItsSigns(t *testing.T) {
	for _, frame := range []grid.Frame{square(31), {Shape: grid.Index{21, 41}, Spacing: grid.Vector{1, 0.5}}} {
		for _, along := range directions {
			for _, half := range []float64{0.5, 0.05} {
				filament := line(frame, along[0], along[1]).Map(func(v float64) float64 { return math.Abs(v-0.01) - half })
				for name, f := range map[string]*grid.Field{
					"distance": filament, "negated": scaled(filament, -1), "steep": scaled(filament, 1e9), "flat": scaled(filament, 1e-9),
					"clipped": banded(filament, 0.5, signed(0.5)), "signs": filament.Map(signed(1)), "tanh": filament.Map(math.Tanh),
				} {
					keepsSigns(t, fmt.Sprint(name, along, half), save(f).reinit(t, "--steps", "20", "--level", "0").field(), f)
				}
				keepsSigns(t, fmt.Sprint("mask", along, half), saveMask(filament).reinit(t).field(), filament)
			}
		}
	}
}

func TestNoiseKeepsItsSigns(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, frame := range []grid.Frame{square(24), {Shape: grid.Index{9, 30}, Spacing: grid.Vector{1, 0.3}, Ends: grid.Wrapping(true)}} {
		noise := sampled(frame, func(_, _ float64) float64 { return random.NormFloat64() })
		for name, f := range map[string]*grid.Field{"noise": noise, "signs": noise.Map(signed(1)), "clipped": banded(noise, 0.2, signed(0.2))} {
			keepsSigns(t, name, save(f).reinit(t).field(), f)
			save(f).curvature(t).covers(t, f)
		}
	}
}

func TestRepeatedReinitLeavesTheContour(t *testing.T) {
	for _, d := range []disc{
		{square(48), 23.5, 23.5, 15}, {square(48), 24, 24, 15}, {square(48), 22.81, 24.37, 15}, {square(80), 39.2, 40.4, 30},
		{grid.Frame{Shape: grid.Index{48, 96}, Spacing: grid.Vector{1, 0.5}}, 23.3, 24.1, 15},
		{grid.Frame{Shape: grid.Index{48, 48}, Spacing: grid.Vector{1, 1}, Ends: grid.Wrapping(true, true)}, 0, 0, 15},
		{square(48), 5.3, 24.1, 15},
	} {
		f := save(d.formula())
		for range 20 {
			f = f.reinit(t)
		}
		for _, row := range f.curvature(t).rows {
			if moved := math.Hypot(math.Remainder(row.xs-d.x, 2*d.r+18), math.Remainder(row.ys-d.y, 2*d.r+18)) - d.r; math.Abs(moved) > 0.02 {
				t.Errorf("%v: the contour moved by %.3g at %v", d, moved, row.Node)
				break
			}
		}
	}
}

func TestReinitGivesTheDistance(t *testing.T) {
	for _, whole := range []disc{{square(54), 26.3, 27.1, 15}, {grid.Frame{Shape: grid.Index{216, 54}, Spacing: grid.Vector{0.25, 1}}, 26.3, 27.1, 15}} {
		for _, d := range []disc{whole, whole.cut()[0], whole.cut()[4]} {
			exact := d.distance()
			for name, c := range map[string]struct {
				input     file
				tolerance float64
			}{
				"formula": {save(d.formula()), 0.03},
				"tiny":    {save(scaled(d.formula(), 1e-300)), 0.03},
				"huge":    {saveFloat32(scaled(d.formula(), 1e30)), 0.03},
				"level":   {save(exact.Map(func(v float64) float64 { return 273 + 20*v })).with("--level", "273"), 0.03},
				"clipped": {save(banded(exact, 2.5, signed(2.5))), 0.03},
				"band":    {save(banded(d.formula(), 6, constant(math.NaN()))), 0.03},
				"phases":  {save(exact.Map(math.Tanh)), 0.03},
				"mask":    {saveMask(exact), 1},
			} {
				for _, band := range []string{"0", "4"} {
					got, worst := c.input.reinit(t, "--band", band, "--steps", "16").field(), 0.0
					for k, n := range exact.Nodes.All() {
						// A closest point beyond the domain is unknown.
						x, y := d.frame.Position(float64(n.Row), float64(n.Col))
						want := exact.Values[k]
						x, y = d.x+(x-d.x)*d.r/(d.r+want), d.y+(y-d.y)*d.r/(d.r+want)
						if math.Abs(want) < 2.5 && min(x, y) > 0 && max(x, y) < 53 {
							worst = max(worst, math.Abs(got.At(n.Row, n.Col)-want))
						}
					}
					if !(worst <= c.tolerance) {
						t.Errorf("%s, band %s, %v: off by %.3g", name, band, d, worst)
					}
				}
			}
		}
	}
}

func TestReinitKeepsMissingData(t *testing.T) {
	f := banded(disc{square(40), 3.3, 20.1, 9}.formula(), 5, constant(math.NaN()))
	f.Values[len(f.Values)-1] = math.Inf(1)
	for k, v := range save(f).reinit(t, "--format", "npy").field().Values {
		if math.IsNaN(v) != math.IsNaN(f.Values[k]) || math.IsInf(v, 1) != math.IsInf(f.Values[k], 1) {
			t.Fatalf("value %d went from %g to %g", k, f.Values[k], v)
		}
	}
}

func TestReinitSaysWhenItRescales(t *testing.T) {
	const start = "reinit: standard input: 40 × 40 grid, spacing 1 (the default; set --spacing)"
	const reach = "; the result is a distance only within about 5 cells of the interface; for more, raise --steps or use --method closest\n"
	f := disc{square(40), 19.3, 20.1, 9}.distance()
	for _, c := range []struct {
		factor     float64
		flags, log string
	}{
		{4, "--steps=10", start + reach},
		{1e6, "--steps=0", ""},
		{0.01, "--steps=10", start + "; φ was divided by its median slope, 0.00999" + reach},
	} {
		if _, log := succeed(t, reinitTool, save(scaled(f, c.factor)).data, c.flags); log != c.log {
			t.Errorf("%v: got %q", c, log)
		}
	}
	_, log := succeed(t, reinitTool, save(scaled(f, 1e6)).data, "--keep-scale")
	mentions(t, log, "not 1", "--steps")
}

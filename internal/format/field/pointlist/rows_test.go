package pointlist

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"hkappa/internal/grid"
)

func TestRowsGiveWhatAssembleGives(t *testing.T) {
	describe := func(f *grid.Field, notes []string, err error) string {
		if err != nil {
			return err.Error()
		}
		return fmt.Sprint(f.Frame, f.Nodes.Nodes(), f.Values, notes)
	}
	random, quick := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 400 {
		frame := grid.Frame{Shape: grid.Index{1 + random.IntN(6), 1 + random.IntN(6)}, Origin: grid.Vector{-0.3, 7}, Spacing: grid.Vector{0.1, 0.25}}
		names := "xy"
		if trial%3 == 0 {
			names, frame.Shape[2], frame.Origin[2], frame.Spacing[2] = "xyz", 1+random.IntN(4), 2, 0.5
		}
		var all Batch
		for _, n := range frame.Whole().All() {
			if at, every := frame.Index(n), 1+trial%7/6; at[0]%every == 0 && random.IntN(5) > 0 {
				for axis := range names {
					all.At[axis] = append(all.At[axis], frame.Place(at, grid.Vector{})[axis])
				}
				all.Phi = append(all.Phi, random.Float64())
			}
		}
		count := len(all.Phi)
		if count > 0 && trial%2 == 0 {
			column := all.At[random.IntN(len(names))]
			column[random.IntN(count)] += []float64{1e-12, 0.1, -0.1, 0.25, -0.25, 0.5, math.NaN(), math.Inf(1)}[random.IntN(8)]
		}
		rows := Expect(names, &frame)
		for lo, hi := 0, 0; lo < count; lo = hi {
			hi = min(lo+random.IntN(9), count)
			rows.Add(all.Slice(lo, hi))
		}
		if rows.intact() {
			quick++
		}
		if got, want := describe(fieldOf(rows.Assemble(&frame, 2))), describe(fieldOf(Assemble([]Batch{all}, names, &frame))); got != want {
			t.Fatalf("trial %d: got %s, want %s", trial, got, want)
		}
	}
	if quick < 80 {
		t.Errorf("only %d trials took the quick way", quick)
	}
}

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
		var all Batch
		for _, n := range grid.Box(0, frame.Shape[0], 0, frame.Shape[1]).All() {
			if every := 1 + trial%7/6; n.Row%every == 0 && random.IntN(5) > 0 {
				x, y := frame.Position(float64(n.Row), float64(n.Col))
				all = Batch{append(all.X, x), append(all.Y, y), append(all.Phi, random.Float64())}
			}
		}
		count := len(all.Phi)
		if count > 0 && trial%2 == 0 {
			column := [][]float64{all.X, all.Y}[random.IntN(2)]
			column[random.IntN(count)] += []float64{1e-12, 0.1, -0.1, 0.25, -0.25, 0.5, math.NaN(), math.Inf(1)}[random.IntN(8)]
		}
		rows := Expect(&frame)
		for lo, hi := 0, 0; lo < count; lo = hi {
			hi = min(lo+random.IntN(9), count)
			rows.Add(Batch{all.X[lo:hi], all.Y[lo:hi], all.Phi[lo:hi]})
		}
		if rows.others == nil && rows.alongX && rows.alongY {
			quick++
		}
		if got, want := describe(rows.Assemble(&frame)), describe(Assemble([]Batch{all}, &frame)); got != want {
			t.Fatalf("trial %d: got %s, want %s", trial, got, want)
		}
	}
	if quick < 80 {
		t.Errorf("only %d trials took the quick way", quick)
	}
}

package stratify

import (
	"math"
	"slices"
	"testing"
)

// stairs has counts[v] copies of each whole number v, and so a bin for each.
func stairs(counts ...int) []float32 {
	var values []float32
	for v, count := range counts {
		values = append(values, slices.Repeat([]float32{float32(v)}, count)...)
	}
	return values
}

func TestBalanceCapsBinsByTheMedian(t *testing.T) {
	for _, c := range []struct{ counts, want []int }{
		{[]int{900, 90, 60, 30, 3}, []int{40, 40, 40, 30, 3}},
		{[]int{90, 0, 0, 0, 30}, []int{40, 0, 0, 0, 30}},
		{[]int{1, 1, 1}, []int{1, 1, 1}},
		{[]int{9}, []int{6}},
	} {
		values, got := stairs(c.counts...), make([]int, len(c.counts))
		for row, keep := range Balance(values, len(c.counts), 2.0/3, 1) {
			if keep {
				got[int(values[row])]++
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v: kept %v, want %v", c.counts, got, c.want)
		}
	}
}

func TestDealIsEvenInEachBinAndOverAll(t *testing.T) {
	values := stairs(103, 7, 0, 55, 1)
	var counts [6][Folds]int // the last is over all
	for row, fold := range Deal(values, 5, 1) {
		counts[int(values[row])][fold]++
		counts[5][fold]++
	}
	for bin, folds := range counts {
		if slices.Max(folds[:])-slices.Min(folds[:]) > 1 {
			t.Errorf("bin %d has folds of %v", bin, folds)
		}
	}
}

func TestEveryRowHasTheSameChance(t *testing.T) {
	const seeds = 4000
	values := stairs(20)
	kept, inFirstHalf := make([]float64, len(values)), make([]float64, len(values))
	for seed := range uint64(seeds) {
		keep, folds := Balance(values, 1, 0.5, seed), Deal(values, 1, seed)
		for row := range values {
			if keep[row] {
				kept[row]++
			}
			if folds[row] < Folds/2 {
				inFirstHalf[row]++
			}
		}
	}
	for _, count := range slices.Concat(kept, inFirstHalf) {
		if math.Abs(count/seeds-0.5) > 0.04 { // five standard deviations
			t.Fatalf("kept %v, dealt %v", kept, inFirstHalf)
		}
	}
}

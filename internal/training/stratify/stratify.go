// Package stratify draws rows at random within the bins of a histogram: the
// paper's balancing and its stratified split.
package stratify

import (
	"math/rand/v2"
	"slices"
)

// Folds is the number of equal parts that Deal makes.
const Folds = 10

// Each draw has its own random sequence, so one seed can serve a whole pipe.
const balanceSequence, dealSequence = 1, 2

// histogram has equal bins from the least value to the greatest.
type histogram struct {
	low, width float64
	counts     []int
}

func newHistogram(values []float32, bins int) histogram {
	h := histogram{counts: make([]int, bins)}
	if len(values) > 0 {
		h.low = float64(slices.Min(values))
		h.width = (float64(slices.Max(values)) - h.low) / float64(bins)
	}
	for _, v := range values {
		h.counts[h.bin(v)]++
	}
	return h
}

func (h histogram) bin(value float32) int {
	if h.width == 0 {
		return 0
	}
	return min(len(h.counts)-1, int((float64(value)-h.low)/h.width))
}

// median leaves out empty bins, or one far value could make it zero.
func (h histogram) median() float64 {
	counts := slices.DeleteFunc(slices.Sorted(slices.Values(h.counts)), func(n int) bool { return n == 0 })
	if len(counts) == 0 {
		return 0
	}
	return float64(counts[(len(counts)-1)/2]+counts[len(counts)/2]) / 2
}

// Balance says which of the finite values to keep, so that no bin holds more
// than factor times the median bin. A bin that has a value keeps at least one.
func Balance(values []float32, bins int, factor float64, seed uint64) []bool {
	h := newHistogram(values, bins)
	limit := max(1, int(min(factor*h.median(), float64(len(values)))))
	left, wanted := slices.Clone(h.counts), slices.Repeat([]int{limit}, bins)
	random := rand.New(rand.NewPCG(seed, balanceSequence))
	keep := make([]bool, len(values))
	for row, v := range values {
		bin := h.bin(v)
		if keep[row] = random.IntN(left[bin]) < wanted[bin]; keep[row] {
			wanted[bin]--
		}
		left[bin]--
	}
	return keep
}

// Deal gives each of the finite values a fold below Folds. In every bin, and
// over all, the folds' sizes differ by at most one.
func Deal(values []float32, bins int, seed uint64) []uint8 {
	h := newHistogram(values, bins)
	random := rand.New(rand.NewPCG(seed, dealSequence))
	cards := make([]uint8, len(values))
	for i := range cards {
		cards[i] = uint8(i % Folds)
	}
	decks := make([][]uint8, bins)
	for bin, count := range h.counts {
		deck := cards[:count]
		random.Shuffle(count, func(i, j int) { deck[i], deck[j] = deck[j], deck[i] })
		decks[bin], cards = deck, cards[count:]
	}
	folds := make([]uint8, len(values))
	for row, v := range values {
		deck := &decks[h.bin(v)]
		folds[row], *deck = (*deck)[0], (*deck)[1:]
	}
	return folds
}

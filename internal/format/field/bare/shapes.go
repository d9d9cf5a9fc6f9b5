package bare

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"hkappa/internal/format/field/stored"
)

// samples is about how many values a guess looks at.
const samples = 2000

// Reversed returns a shape as the other order of storage has it.
func Reversed(shape []int) []int {
	shape = slices.Clone(shape)
	slices.Reverse(shape)
	return shape
}

// Smoothest returns the number of the shape under which a flat array's values
// are smoothest. The first shape is preferred, unless another is twice as smooth.
func Smoothest(a *stored.Array, shapes ...[]int) (best int) {
	const fewestValues = 64
	if a.Len() < fewestValues {
		return 0
	}
	least := roughness(a, shapes[0])/2 - 1e-6*math.Abs(a.Value(0))
	for k, shape := range shapes {
		if r := roughness(a, shape); r < least {
			best, least = k, r
		}
	}
	return best
}

// roughness is the mean second difference along the roughest axis but the fastest.
func roughness(a *stored.Array, shape []int) (worst float64) {
	stride, count := 1, a.Len()
	for axis, n := range slices.Backward(stored.Squeezed(shape)) {
		sum, terms := 0.0, 0.0
		for k := 0; stride > 1 && k < min(count, samples); k++ {
			at := k * 2654435761 % count // scattered, so that no stride is favoured
			if along := at / stride % n; along > 0 && along < n-1 {
				if d := math.Abs(a.Value(at-stride) - 2*a.Value(at) + a.Value(at+stride)); d <= math.MaxFloat64 {
					sum, terms = sum+d, terms+1
				}
			}
		}
		if stride > 1 && terms == 0 && axis == 0 && worst == 0 {
			return math.Inf(1)
		}
		worst, stride = max(worst, sum/max(terms, 1)), stride*n
	}
	return worst
}

// suggest lists the likeliest shapes of a flat array.
func suggest(a *stored.Array) string {
	const shortest, mostTried, mostNamed = 3, 200, 3
	var shapes [][]int
	for _, fastest := range divisors(a.Len(), shortest) {
		shapes = append(shapes, []int{a.Len() / fastest, fastest})
		for _, middle := range divisors(a.Len()/fastest, shortest) {
			if shape := []int{a.Len() / fastest / middle, middle, fastest}; slices.Min(shape) >= 8 {
				shapes = append(shapes, shape)
			}
		}
	}
	slenderness := func(shape []int) float64 { return float64(slices.Max(shape)) / float64(slices.Min(shape)) }
	slices.SortStableFunc(shapes, func(p, q []int) int { return cmp.Compare(slenderness(p), slenderness(q)) })
	shapes = shapes[:min(len(shapes), mostTried)]
	cost := map[string]float64{}
	for _, shape := range shapes {
		cost[spell(shape)] = roughness(a, shape) * slenderness(shape)
	}
	slices.SortStableFunc(shapes, func(p, q []int) int { return cmp.Compare(cost[spell(p)], cost[spell(q)]) })
	var named []string
	for _, shape := range shapes[:min(len(shapes), mostNamed)] {
		named = append(named, "`shape="+spell(shape)+"`")
	}
	return strings.Join(named, " or ")
}

// divisors lists the ways to split n into two factors of at least the given size.
func divisors(n, least int) (list []int) {
	for d := least; d*d <= n; d++ {
		if n%d == 0 {
			list = append(list, n/d, d)
		}
	}
	return slices.Compact(list)
}

func spell(shape []int) string { return strings.ReplaceAll(stored.Shape(shape), " × ", ",") }

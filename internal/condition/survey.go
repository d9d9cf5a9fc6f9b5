package condition

import (
	"math"
	"slices"

	"hkappa/internal/grid"
)

// sample returns the finite ones of about a thousand values, spread through a field.
func sample(f *grid.Field) (values []float64) {
	const count = 1021
	for k := range min(count, len(f.Values)) {
		// Steps of the golden ratio never fall in with the length of a row.
		_, place := math.Modf(float64(k) * math.Phi)
		if v := f.Values[int(place*float64(len(f.Values)))]; finite(v) {
			values = append(values, v)
		}
	}
	return values
}

// probe returns a few hundred nodes, spread evenly through a region.
func probe(r *grid.Region) (nodes []grid.Node) {
	every := r.Len()/512 + 1
	for k, n := range r.All() {
		if k%every == 0 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// finiteRange gives lo > hi when no value is finite.
func finiteRange(values []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v < lo && finite(v) {
			lo = v
		}
		if v > hi && finite(v) {
			hi = v
		}
	}
	return lo, hi
}

// shareNear returns the share of values that are close to a or to b.
func shareNear(values []float64, a, b, slackA, slackB float64) float64 {
	near := 0.0
	for _, v := range values {
		if math.Abs(v-a) <= slackA || math.Abs(v-b) <= slackB {
			near++
		}
	}
	return near / float64(max(len(values), 1))
}

// median returns NaN for no values. It sorts them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// Slope returns the median |∇φ| at the front's nodes.
func Slope(f *grid.Field, front *grid.Region) float64 {
	var slopes []float64
	for _, n := range probe(front) {
		centre := f.At(n.Row, n.Col)
		x := derivative(f.At(n.Row-1, n.Col), centre, f.At(n.Row+1, n.Col))
		y := derivative(f.At(n.Row, n.Col-1), centre, f.At(n.Row, n.Col+1))
		if slope := math.Hypot(x/f.Spacing[0], y/f.Spacing[1]); slope > 0 {
			slopes = append(slopes, slope)
		}
	}
	return median(slopes)
}

// derivative is central, but one-sided at the end of the data and in a
// filament, whose two slopes would cancel.
func derivative(before, centre, after float64) float64 {
	switch {
	case !finite(before) && !finite(after):
		return 0
	case !finite(before):
		return after - centre
	case !finite(after):
		return centre - before
	case (before > centre) == (after > centre) && (before > 0) != (centre > 0):
		return max(math.Abs(before-centre), math.Abs(after-centre))
	}
	return after/2 - before/2
}

package pointlist

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"hkappa/internal/format/field/stored"
)

const (
	// Coordinates may always lie this far from their nodes, in cells.
	slack = 0.01
	// Rounding excuses more, but never so much that the node is in doubt.
	mostRounding = 0.25
	// A number beyond this is no position.
	farthest = 1e300
)

// axis is n evenly spaced coordinates.
type axis struct {
	n               int
	origin, spacing float64
}

// misfit returns the greatest distance from a coordinate to its nearest node.
func (a axis) misfit(coords []float64) (worst float64) {
	for _, c := range coords {
		worst = max(worst, math.Abs(c-a.origin-a.nearest(c)*a.spacing))
	}
	return worst
}

func (a axis) nearest(c float64) float64 { return math.Round((c - a.origin) / a.spacing) }

// agrees reports whether the sorted coordinates are nodes of the axis. Some
// must be neighbours: every second node of a grid is another grid.
func (a axis) agrees(coords []float64) bool {
	if a.n > stored.MaxSide || !(a.spacing > 0 && a.nearest(coords[0]) >= 0 && a.nearest(coords[len(coords)-1]) < float64(a.n)) {
		return false
	}
	neighbours := len(coords) == 1
	for k := 1; k < len(coords) && !neighbours; k++ {
		neighbours = a.nearest(coords[k])-a.nearest(coords[k-1]) == 1
	}
	misfit := a.misfit(coords)
	return neighbours && (misfit <= 1e-6*a.spacing || misfit <= min(0.51*quantum(coords), mostRounding*a.spacing))
}

// inferAxis finds the evenly spaced nodes on which the sorted, distinct
// coordinates lie. Whole stretches of nodes may be absent.
func inferAxis(name string, coords []float64) (axis, error) {
	lines := mergeJitter(coords)
	if len(lines) < 2 {
		return axis{1, coords[0], 1}, nil
	}
	gaps := make([]float64, len(lines)-1)
	for k := range gaps {
		gaps[k] = lines[k+1] - lines[k]
	}
	uneven := fmt.Errorf("uneven spacing along %s: steps run from %.6g to %.6g; resample the field on a uniform grid, or if it is uniform write the coordinates with more digits",
		name, slices.Min(gaps), slices.Max(gaps))
	index, ok := number(gaps)
	if !ok {
		return axis{}, uneven
	}
	a := fit(index, lines)
	if misfit := a.misfit(coords); !(misfit <= slack*a.spacing || misfit <= min(quantum(lines), mostRounding*a.spacing)) {
		return axis{}, uneven
	}
	for k, c := range lines {
		if a.nearest(c) != index[k] {
			return axis{}, uneven
		}
	}
	if a.n > stored.MaxSide {
		return axis{}, fmt.Errorf("%w: the points span %d nodes along %s, and the limit is %d; crop the field", stored.ErrTooLarge, a.n, name, stored.MaxSide)
	}
	return a, nil
}

// Line returns the axis whose values lie at the given positions, which must
// rise or fall in even steps.
func Line(name byte, positions []float64) (stored.Axis, error) {
	line := stored.Axis{N: len(positions), Name: name, Reversed: positions[0] > positions[len(positions)-1]}
	rising := slices.Clone(positions)
	if line.Reversed {
		slices.Reverse(rising)
	}
	for k, c := range rising {
		if !(math.Abs(c) < farthest) || k > 0 && !(c > rising[k-1]) {
			return line, fmt.Errorf("the coordinates along %c neither rise nor fall throughout; resample the field on a uniform grid", name)
		}
	}
	a, err := inferAxis(string(name), rising)
	if err == nil && a.n != line.N {
		err = fmt.Errorf("uneven spacing along %c: some steps are multiples of others; resample the field on a uniform grid", name)
	}
	if line.Origin = a.origin; line.N > 1 {
		line.Spacing = a.spacing
	}
	return line, err
}

// mergeJitter drops coordinates that differ from the one before only by the
// noise of arithmetic.
func mergeJitter(coords []float64) []float64 {
	noise := (coords[len(coords)-1] - coords[0]) / (2 * stored.MaxSide)
	lines := []float64{coords[0]}
	for _, c := range coords[1:] {
		if c-lines[len(lines)-1] > noise {
			lines = append(lines, c)
		}
	}
	return lines
}

// number gives each grid line its index from the gaps between the lines. It
// fails where lines crowd, or where one stands alone between two long gaps:
// that is a coarser part of the mesh, not a hole in a band.
func number(gaps []float64) (index []float64, ok bool) {
	median := slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/2]
	var sum, count float64
	for _, gap := range gaps {
		if gap < 1.5*median {
			sum, count = sum+gap, count+1
		}
	}
	index = make([]float64, len(gaps)+1)
	previous := 1.0
	for k, gap := range gaps {
		step := math.Round(gap * count / sum)
		if !(step >= 1) || step > 1 && previous > 1 {
			return nil, false
		}
		index[k+1], previous = index[k]+step, step
	}
	return index, true
}

// fit returns the least-squares axis through the lines, with the simplest
// spacing that they cannot tell from it.
func fit(index, lines []float64) axis {
	last := len(lines) - 1
	chord := (lines[last] - lines[0]) / index[last]
	// Fitting the departures from the chord keeps exact data exact.
	var meanIndex, meanDeparture, covariance, variance float64
	departure := func(k int) float64 { return lines[k] - lines[0] - index[k]*chord }
	for k := range lines {
		meanIndex += index[k] / float64(len(lines))
		meanDeparture += departure(k) / float64(len(lines))
	}
	for k := range lines {
		covariance += (index[k] - meanIndex) * departure(k)
		variance += (index[k] - meanIndex) * (index[k] - meanIndex)
	}
	tilt := covariance / variance
	a := axis{int(index[last]) + 1, lines[0] + meanDeparture - tilt*meanIndex, chord + tilt}

	noise := a.misfit(lines) + 0x1p-52*max(-lines[0], lines[last])
	spacing := simplest(a.spacing, 2*noise/index[last])
	a.origin += (a.spacing - spacing) * meanIndex
	a.spacing = spacing
	if aligned := math.Round(2*a.origin/spacing) * spacing / 2; noise < 1e-9*spacing {
		a.origin = lines[0]
	} else if math.Abs(aligned-a.origin) <= noise {
		a.origin = aligned
	}
	return a
}

// simplest returns the number within doubt of h that has, or whose
// reciprocal has, the fewest digits: 0.01, or 1/128.
func simplest(h, doubt float64) float64 {
	for digits := range 12 {
		round := func(v float64) float64 {
			v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits, 64), 64)
			return v
		}
		best := round(h)
		if reciprocal := 1 / round(1/h); math.Abs(reciprocal-h) < math.Abs(best-h)-1e-15*h {
			best = reciprocal
		}
		if math.Abs(best-h) <= doubt {
			return best
		}
	}
	return h
}

// quantum returns the step to which the sorted coordinates may have been
// rounded: one unit of their last decimal digit, or a float32's.
func quantum(coords []float64) float64 {
	digits := 1
	for _, c := range coords {
		digits = max(digits, strings.IndexByte(strconv.FormatFloat(math.Abs(c), 'e', -1, 64), 'e')-1)
	}
	if len(coords) > 3 {
		coords = coords[1 : len(coords)-1] // an end such as 1.0 stands alone in its decade
	}
	size := max(-coords[0], coords[len(coords)-1])
	return max(math.Pow(10, math.Floor(math.Log10(size))-float64(digits-1)), 0x1p-22*size)
}

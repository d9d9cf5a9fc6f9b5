// Package condition turns what solvers store into a level-set function: it
// subtracts the level, smooths masks, and tells plateaus from data.
package condition

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"hkappa/internal/grid"
	"hkappa/internal/levelset"
)

// Hints are what is known about a field besides its values.
type Hints struct {
	Level      float64
	LevelGiven bool
	Boolean    bool // the values are false and true
}

// LevelSet is a field whose zero contour is the interface.
type LevelSet struct {
	Field    *grid.Field
	Sides    levelset.Sides
	Front    *grid.Region // the interface nodes
	Plateaus []float64    // values at which φ was clipped
	Warnings []string
}

// ErrNoInterface is the cause when φ does not change sign.
var ErrNoInterface = errors.New("there is no interface")

// Prepare returns the level set that a field describes.
func Prepare(raw *grid.Field, hints Hints, jobs int) (*LevelSet, error) {
	if low, high, ok := twoValues(raw.Values); ok {
		return fromMask(raw, low, high, hints, jobs)
	}
	if !hints.LevelGiven && isPhaseField(raw) {
		lo, hi := raw.Range()
		return nil, fmt.Errorf("the values run from %.4g to %.4g, like a phase field's; give its interface's value with --level 0.5", lo, hi)
	}
	f := raw
	if hints.Level != 0 {
		f = raw.Map(func(v float64) float64 { return v - hints.Level })
	}
	set := newLevelSet(f, jobs)
	if !set.hasInterface() {
		return nil, noInterface(raw, hints.Level)
	}
	set.Plateaus = findPlateaus(f, set.Front)
	if set.isSharp() {
		return set.smoothed(fractionBlur, "φ jumps within about a cell, like a volume fraction", jobs)
	}
	return set, nil
}

func newLevelSet(f *grid.Field, jobs int) *LevelSet {
	sides := levelset.FindSides(f, jobs)
	return &LevelSet{Field: f, Sides: sides, Front: sides.Interface()}
}

func (s *LevelSet) hasInterface() bool {
	return s.Sides.Negative.Len() > 0 && s.Sides.Positive.Len() > 0 && s.Front.Len() > 0
}

func noInterface(raw *grid.Field, level float64) error {
	lo, hi := raw.Range()
	switch {
	case lo > hi:
		return fmt.Errorf("%w: every value is NaN", ErrNoInterface)
	case lo == hi:
		return fmt.Errorf("%w: every value is %g", ErrNoInterface, lo)
	case lo < level && level < hi:
		return fmt.Errorf("%w: the values run from %.6g to %.6g, but no two neighbours with finite values lie on either side of %g", ErrNoInterface, lo, hi, level)
	}
	return fmt.Errorf("%w: the values run from %.6g to %.6g, with no change of sign about %g; if it lies at another value, give that, as in --level %.3g",
		ErrNoInterface, lo, hi, level, lo/2+hi/2)
}

// isPhaseField recognises values that sit near 0 and 1. Small overshoots would
// otherwise pass for a noisy interface at level 0.
func isPhaseField(f *grid.Field) bool {
	const probes, slack = 1021, 0.1
	inPhase, known := 0, 0
	for k := range probes {
		v := f.Values[k*len(f.Values)/probes]
		if math.Abs(v) < slack || math.Abs(v-1) < slack {
			inPhase++
		}
		if !math.IsNaN(v) {
			known++
		}
	}
	if 10*inPhase < 9*known {
		return false
	}
	lo, hi := f.Range()
	return math.Abs(lo) < slack && math.Abs(hi-1) < slack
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

// Slope returns the median |∇φ| at interface nodes, or NaN if none has all its neighbours.
func Slope(f *grid.Field, front *grid.Region) float64 {
	var slopes []float64
	for _, n := range probe(front) {
		slope := math.Hypot((f.At(n.I+1, n.J)-f.At(n.I-1, n.J))/(2*f.Hx), (f.At(n.I, n.J+1)-f.At(n.I, n.J-1))/(2*f.Hy))
		if !math.IsNaN(slope) {
			slopes = append(slopes, slope)
		}
	}
	if len(slopes) == 0 {
		return math.NaN()
	}
	slices.Sort(slopes)
	return slopes[len(slopes)/2]
}

package condition

import (
	"fmt"
	"math"

	"hkappa/internal/grid"
)

// twoValues reports whether exactly two finite values occur, and which.
func twoValues(values []float64) (low, high float64, ok bool) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v != low && v != high && finite(v) {
			if low < high {
				return 0, 0, false
			}
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high, low < high
}

// readMask takes true, or the higher of two values, for the inside. But a level
// between the two values makes the lower the inside, as for any field.
func (s *LevelSet) readMask(raw *grid.Field, low, high float64, hints Hints, jobs int) error {
	inside, name := high, "true"
	if !hints.Boolean {
		if low < hints.Level && hints.Level < high {
			inside = low
		} else if hints.LevelGiven && hints.Level != low && hints.Level != high {
			return noInterface(raw, hints.Level)
		}
		name = fmt.Sprint(inside)
	}
	s.set(raw.Map(func(v float64) float64 {
		if v == inside {
			return -1
		}
		return 1 + (v - v) // NaN stays
	}), jobs)
	if !s.hasInterface() {
		return noInterface(raw, low/2+high/2)
	}
	s.smooth(maskSmoothing, fmt.Sprintf("the field is a binary mask, with %s taken as inside", name), jobs)
	return nil
}

package shape

import (
	"math"

	"hkappa/internal/grid"
)

type point struct{ x, y float64 }

// seed is where a contour crosses a grid line.
type seed struct {
	point
	waves *Waves
}

// Contour is the zero contours of some sums of waves, within a frame whose
// cells are no larger than 1.
type Contour struct{ seeds []seed }

// Add includes the contour of a sum, given its samples.
func (c *Contour) Add(w *Waves, f *grid.Field) {
	for k, v := range f.Values {
		i, j := k/f.Shape[1], k%f.Shape[1]
		cross := func(other, di, dj float64) {
			if (v < 0) != (other < 0) {
				t := v / (v - other)
				x, y := f.Position(float64(i)+t*di, float64(j)+t*dj)
				c.seeds = append(c.seeds, seed{point{x, y}, w})
			}
		}
		if i+1 < f.Shape[0] {
			cross(f.Values[k+f.Shape[1]], 1, 0)
		}
		if j+1 < f.Shape[1] {
			cross(f.Values[k+1], 0, 1)
		}
	}
}

// Closest returns a point's foot, located to within tolerance. If it finds
// none it reports false, and only the size of Distance is set, roughly.
func (c *Contour) Closest(x, y, tolerance float64) (best Foot, found bool) {
	squared := func(p point) float64 { return (p.x-x)*(p.x-x) + (p.y-y)*(p.y-y) }
	first, least := 0, math.Inf(1)
	for k, s := range c.seeds {
		if d := squared(s.point); d < least {
			first, least = k, d
		}
	}
	best.Distance = math.Sqrt(least)
	if len(c.seeds) == 0 {
		return best, false
	}
	// Seeds are up to 1.4 apart and a little off the curve, so a seed that is
	// slightly farther may belong to a nearer foot.
	limit := math.Sqrt(least+0.5) + 0.15
	var last Foot
	try := func(s seed) {
		foot, converged := s.waves.descend(s.point, x, y, tolerance)
		if converged && math.Abs(foot.Distance) < limit && (!found || math.Abs(foot.Distance) < math.Abs(best.Distance)) {
			best, found = foot, true
		}
		last = foot
	}
	try(c.seeds[first])
	for k, s := range c.seeds {
		// A seed close to a foot on a gentle bend leads to that same foot.
		apart := math.Abs(s.x-last.X) + math.Abs(s.y-last.Y)
		if k != first && squared(s.point) < limit*limit && (apart > 2.5 || s.waves != c.seeds[first].waves || math.Abs(last.Curvature) > 0.08) {
			try(s)
		}
	}
	return best, found
}

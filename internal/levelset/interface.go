// Package levelset finds a field's interface and turns the field into a
// signed distance to it.
package levelset

import (
	"sync"

	"hkappa/internal/grid"
	"hkappa/internal/kernel"
	"hkappa/internal/parallel"
)

// Sides sorts a field's nodes by the sign of φ. NaN and infinities are in none.
type Sides struct {
	Negative, Zero, Positive *grid.Region

	// Known returns the nodes that hold a finite number.
	Known func() *grid.Region
	// Interface returns the nodes with φ·φ(neighbour) ≤ 0 for one of their four
	// neighbours. A zero is one even if its neighbours have no data.
	Interface func() *grid.Region
}

// FindSides reads each value once.
func FindSides(f *grid.Field, jobs int) Sides {
	first, end := f.Nodes.Rows()
	jobs = max(min(jobs, len(f.Values)>>16), 1)
	negative, zero, positive := make([]*grid.Region, jobs), make([]*grid.Region, jobs), make([]*grid.Region, jobs)
	parallel.Each(jobs, jobs, func(_, k int) {
		negative[k], zero[k], positive[k] = sidesOfRows(f, first+(end-first)*k/jobs, first+(end-first)*(k+1)/jobs)
	})
	s, frame := Sides{Negative: grid.Stack(negative), Zero: grid.Stack(zero), Positive: grid.Stack(positive)}, f.Frame
	s.Known = sync.OnceValue(func() *grid.Region { return s.Negative.Union(s.Zero).Union(s.Positive) })
	s.Interface = sync.OnceValue(func() *grid.Region {
		sides, touching := [2]*grid.Region{s.Negative.Union(s.Zero), s.Positive.Union(s.Zero)}, [2]*grid.Region{}
		parallel.Each(jobs, len(sides), func(_, k int) { touching[k] = sides[k].Intersect(frame.Near(sides[1-k], grid.Disc(1))) })
		return touching[0].Union(touching[1])
	})
	return s
}

func sidesOfRows(f *grid.Field, first, end int) (negative, zero, positive *grid.Region) {
	negative, zero, positive = new(grid.Region), new(grid.Region), new(grid.Region)
	for i := first; i < end; i++ {
		for _, s := range f.Nodes.Row(i) {
			for j, values := s.Lo, f.Run(s); len(values) > 0; {
				n := 1
				switch v := values[0]; {
				case v-v != 0:
					for n < len(values) && values[n]-values[n] != 0 {
						n++
					}
				case v < 0:
					n = kernel.SameSide(values, -1)
					negative.Append(i, j, j+n)
				case v > 0:
					n = kernel.SameSide(values, 1)
					positive.Append(i, j, j+n)
				default:
					zero.Append(i, j, j+1)
				}
				j, values = j+n, values[n:]
			}
		}
	}
	return negative, zero, positive
}

// Interface returns a field's interface nodes.
func Interface(f *grid.Field) *grid.Region { return FindSides(f, 1).Interface() }

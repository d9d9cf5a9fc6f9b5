// Package levelset finds a field's interface and turns the field into a
// signed distance to it.
package levelset

import (
	"hkappa/internal/grid"
	"hkappa/internal/kernel"
	"hkappa/internal/parallel"
)

// Sides sorts a field's nodes by the sign of φ. NaN and infinities are in none.
type Sides struct {
	frame                    grid.Frame
	Negative, Zero, Positive *grid.Region
}

// FindSides reads each value once.
func FindSides(f *grid.Field, jobs int) Sides {
	first, end := f.Nodes.Rows()
	jobs = max(min(jobs, len(f.Values)>>16), 1)
	parts := make([]Sides, jobs)
	parallel.Each(jobs, jobs, func(_, k int) {
		parts[k] = sidesOfRows(f, first+(end-first)*k/jobs, first+(end-first)*(k+1)/jobs)
	})
	all := parts[0]
	for _, part := range parts[1:] {
		all = Sides{f.Frame, all.Negative.Union(part.Negative), all.Zero.Union(part.Zero), all.Positive.Union(part.Positive)}
	}
	return all
}

func sidesOfRows(f *grid.Field, first, end int) Sides {
	sides := Sides{f.Frame, new(grid.Region), new(grid.Region), new(grid.Region)}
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
					sides.Negative.Append(i, j, j+n)
				case v > 0:
					n = kernel.SameSide(values, 1)
					sides.Positive.Append(i, j, j+n)
				default:
					sides.Zero.Append(i, j, j+1)
				}
				j, values = j+n, values[n:]
			}
		}
	}
	return sides
}

// Known returns the nodes that hold a finite number.
func (s Sides) Known() *grid.Region { return s.Negative.Union(s.Zero).Union(s.Positive) }

// Interface returns the nodes with φ·φ(neighbour) ≤ 0 for one of their four
// neighbours. A zero is one even if its neighbours have no data.
func (s Sides) Interface() *grid.Region {
	below, above := s.Negative.Union(s.Zero), s.Positive.Union(s.Zero)
	neighbours := grid.Disc(1)
	return below.Intersect(s.frame.Near(above, neighbours)).Union(above.Intersect(s.frame.Near(below, neighbours)))
}

// Interface returns a field's interface nodes.
func Interface(f *grid.Field) *grid.Region { return FindSides(f, 1).Interface() }

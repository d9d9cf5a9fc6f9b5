package closest

import (
	"math"
	"slices"

	"hkappa/internal/grid"
)

// candidate is a seed's foot, or its image across periodic ends.
type candidate struct {
	// place is in cells, and rounded so that its differences from nodes are exact.
	// A block and the array that it was cut from then choose the same feet.
	place   grid.Vector
	seed    int32
	periods [3]int8
}

func (f *Finder) period(axis int) int {
	lo, hi := f.frame.Inner(axis)
	return hi - lo
}

// centre returns the index of a candidate's seed, or of its image.
func (f *Finder) centre(c *candidate) grid.Index {
	at := f.seeds[c.seed].at
	if c.periods != [3]int8{} {
		for a, periods := range c.periods {
			at[a] += int(periods) * f.period(a)
		}
	}
	return at
}

// listFeet needs no mirror images: they are never nearer than their originals.
func (f *Finder) listFeet() {
	const grain = 1 << 12
	f.feet = sized(f.feet, len(f.seeds))
	for k := range f.seeds {
		s := &f.seeds[k]
		f.feet[k] = candidate{seed: int32(k)}
		for a, offset := range s.Offset {
			f.feet[k].place[a] = float64(s.at[a]) + math.RoundToEven(offset*grain)/grain
		}
	}
	for a := range f.frame.Dims() {
		if f.frame.Ends[a][0] != grid.Periodic {
			continue
		}
		lo, hi := f.frame.Inner(a)
		reach := math.Sqrt(f.limit) / f.cell[a]
		for _, c := range f.feet {
			for periods := -1; periods <= 1; periods += 2 {
				own, image := f.seeds[c.seed].at[a], c
				image.place[a], image.periods[a] = c.place[a]+float64(periods*(hi-lo)), int8(periods)
				beyond := uint(own+periods*(hi-lo)) >= uint(f.frame.Shape[a])
				if own >= lo && own < hi && beyond && image.place[a] > float64(lo)-reach && image.place[a] < float64(hi)+reach {
					f.feet = append(f.feet, image)
				}
			}
		}
	}
}

// box holds the nodes with lo ≤ index < hi.
type box struct{ lo, hi grid.Index }

func (w *worker) searchSlab(slab int) {
	b := box{hi: grid.Index{1, 1, 1}}
	for a := range w.frame.Dims() {
		b.lo[a], b.hi[a] = w.frame.Inner(a)
	}
	first, count := b.lo[0], b.hi[0]-b.lo[0]
	if b.lo[0], b.hi[0] = first+count*slab/w.slabs, first+count*(slab+1)/w.slabs; b.lo[0] < b.hi[0] {
		w.descend(b, w.feet, 0)
		w.answer()
	}
}

// A foot that lies at least rivalApart from the nearest one, and whose squared
// distance is less than slack greater, may belong to a closer part of the interface.
const slack, rivalApart = 0.7, 1.5

// descend halves a box again and again, and keeps for each half only the feet
// that can be nearest to one of its nodes, or rival the nearest (Kanungo et al.,
// IEEE TPAMI 24, 2002). The stack is free from top on.
func (w *worker) descend(b box, feet []candidate, top int) {
	const leafNodes = 8
	if len(feet) == 0 || w.Among != nil && !w.meets(b) {
		return
	}
	w.stack = slices.Grow(w.stack[:top], len(feet))
	if feet = w.filter(b, feet, w.stack[top:top+len(feet)]); len(feet) == 0 {
		return
	}
	nodes, longest, length := 1, 0, 0.0
	for a := range b.lo {
		count := b.hi[a] - b.lo[a]
		if nodes *= count; float64(count-1)*w.cell[a] > length {
			longest, length = a, float64(count-1)*w.cell[a]
		}
	}
	if nodes <= leafNodes {
		w.visitLeaf(b, feet)
		return
	}
	low, high := b, b
	low.hi[longest] = (b.lo[longest] + b.hi[longest]) / 2
	high.lo[longest] = low.hi[longest]
	w.descend(low, feet, top+len(feet))
	w.descend(high, feet, top+len(feet))
}

// filter copies to kept the feet that matter within a box.
func (w *worker) filter(b box, feet, kept []candidate) []candidate {
	const rounding = 1e-3
	var middle, half grid.Vector
	for a := range middle {
		middle[a], half[a] = float64(b.lo[a]+b.hi[a]-1)/2, float64(b.hi[a]-b.lo[a]-1)/2
	}
	wx, wy, wz := w.cell[0]*w.cell[0], w.cell[1]*w.cell[1], w.cell[2]*w.cell[2]
	best, least := 0, math.Inf(1)
	for k := range feet {
		p := &feet[k].place
		x, y, z := p[0]-middle[0], p[1]-middle[1], p[2]-middle[2]
		if d := wx*x*x + wy*y*y + wz*z*z; d < least {
			best, least = k, d
		}
	}
	farthest := math.Sqrt(w.limit) + math.Sqrt(w.squared(&half)) + rounding
	if farthest *= farthest; least > farthest {
		return nil
	}
	// A foot gains most on the best one at the corner that lies furthest in its direction.
	n, q, most := 0, feet[best].place, least+slack+rounding
	ex, ey, ez := 2*wx*half[0], 2*wy*half[1], 2*wz*half[2]
	for k := range feet {
		p := &feet[k].place
		x, y, z := p[0]-middle[0], p[1]-middle[1], p[2]-middle[2]
		d := wx*x*x + wy*y*y + wz*z*z
		gain := ex*math.Abs(p[0]-q[0]) + ey*math.Abs(p[1]-q[1]) + ez*math.Abs(p[2]-q[2])
		kept[n] = feet[k]
		n += count(d-gain <= most) & count(d <= farthest)
	}
	return kept[:n]
}

// count spares the processor a branch that it cannot predict.
func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// meets reports whether a box holds any of the nodes that are asked for.
func (w *worker) meets(b box) bool {
	last := w.frame.Dims() - 1
	for i := b.lo[0]; i < b.hi[0]; i++ {
		for j := b.lo[1]; j < b.hi[1] && (last == 2 || j == b.lo[1]); j++ {
			if w.Among.Meets(w.frame.Node(grid.Index{i, j}).Row, b.lo[last], b.hi[last]) {
				return true
			}
		}
	}
	return false
}

func (w *worker) visitLeaf(b box, feet []candidate) {
	for i := b.lo[0]; i < b.hi[0]; i++ {
		for j := b.lo[1]; j < b.hi[1]; j++ {
			for k := b.lo[2]; k < b.hi[2]; k++ {
				at := grid.Index{i, j, k}
				if n := w.frame.Node(at); w.Among == nil || w.Among.Meets(n.Row, n.Col, n.Col+1) {
					w.visitNode(at, feet)
				}
			}
		}
	}
}

func (w *worker) visitNode(at grid.Index, feet []candidate) {
	wx, wy, wz := w.cell[0]*w.cell[0], w.cell[1]*w.cell[1], w.cell[2]*w.cell[2]
	between := func(p, q *grid.Vector) float64 {
		x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
		return wx*x*x + wy*y*y + wz*z*z
	}
	node := grid.Vector{float64(at[0]), float64(at[1]), float64(at[2])}
	var nearest, rival *candidate
	least := w.limit
	for k := range feet {
		if d := between(&feet[k].place, &node); d < least || d == least && w.precedes(&feet[k], nearest) {
			nearest, least = &feet[k], d
		}
	}
	if nearest == nil || least < 2 && w.visitOwn(at) {
		return
	}
	least = min(least+slack, w.limit)
	for k := range feet {
		c := &feet[k]
		if d := between(&c.place, &node); d <= least && between(&c.place, &nearest.place) > rivalApart*rivalApart && (d < least || w.precedes(c, rival)) {
			rival, least = c, d
		}
	}
	w.ask(at, nearest, rival)
}

// precedes breaks ties in a way that does not depend on where a block begins.
func (w *worker) precedes(c, other *candidate) bool {
	if other == nil {
		return true
	}
	first, second := w.centre(c), w.centre(other)
	return slices.Compare(first[:], second[:]) < 0
}

// visitOwn reports whether a node is a seed that has found its own closest point.
func (w *worker) visitOwn(at grid.Index) bool {
	rank := w.rankInFront(at)
	if rank < 0 || !w.seeds[rank].own {
		return false
	}
	s := &w.seeds[rank]
	w.result = Result{Foot: s.Foot, At: at, Interface: true, Distance: math.Sqrt(w.squared(&s.Offset)), Seed: rank, Roughness: s.roughness}
	w.Visit(w.number, &w.result)
	return true
}

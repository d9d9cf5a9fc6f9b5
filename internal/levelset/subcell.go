package levelset

import (
	"math"

	"hkappa/internal/grid"
	"hkappa/internal/kernel"
)

// frontNodes are interface nodes. Their differences end at the interface, not
// at the neighbour beyond, which is what keeps the interface in place.
type frontNodes struct {
	rows   [][5]int // for each node, the offsets of its neighbours at i−2 … i+2
	blocks []kernel.FrontBlock
}

// newFrontNodes measures the distances to the interface in the starting field.
func newFrontNodes(start *grid.Field, rows [][5]int) frontNodes {
	f := frontNodes{rows, make([]kernel.FrontBlock, (len(rows)+kernel.FrontLanes-1)/kernel.FrontLanes)}
	f.gather(start.Values)
	for n := range rows {
		b, lane := &f.blocks[n/kernel.FrontLanes], n%kernel.FrontLanes
		centre, nearest := b.Centre[lane], math.Inf(1)
		for r, h := range [4]float64{start.Spacing[0], start.Spacing[0], start.Spacing[1], start.Spacing[1]} {
			ray, opposite := &b.Rays[r], &b.Rays[r^1]
			s, near := h, ray.Near[lane]
			ray.Uncut[lane] = 1
			if centre < 0 && near > 0 || centre > 0 && near < 0 {
				bend := kernel.Minmod(opposite.Near[lane]-2*centre+near, centre-2*near+ray.Far[lane])
				s, ray.Uncut[lane] = h*zeroOfParabola(centre, near, bend), 0
			}
			ray.PerS[lane], ray.BendGain[lane], nearest = 1/s, s/(2*h*h), min(nearest, s)
		}
		if centre != 0 {
			b.Dt[lane] = nearest / 2
		}
	}
	return f
}

// zeroOfParabola returns the zero in (0, 1] of the parabola through (0, a) and
// (1, b) with second derivative bend, where a and b differ in sign.
func zeroOfParabola(a, b, bend float64) float64 {
	// In units of the whole drop, the parabola is a − slope·t + bend·t²/2 with a in (0, 1).
	drop := a - b
	a, bend = a/drop, bend/drop
	slope := 1 + bend/2
	t := 2 * a / (slope + math.Sqrt(max(slope*slope-2*a*bend, 0)))
	if !(t <= 1) {
		return 1
	}
	return max(t, 1e-100)
}

func (f frontNodes) gather(values []float64) {
	for n := range f.rows {
		b, lane, rows := &f.blocks[n/kernel.FrontLanes], n%kernel.FrontLanes, &f.rows[n]
		b.Rays[0].Far[lane], b.Rays[0].Near[lane] = values[rows[0]], values[rows[1]]
		b.Rays[1].Near[lane], b.Rays[1].Far[lane] = values[rows[3]], values[rows[4]]
		line := (*[5]float64)(values[rows[2]-2:])
		b.Rays[2].Far[lane], b.Rays[2].Near[lane] = line[0], line[1]
		b.Centre[lane] = line[2]
		b.Rays[3].Near[lane], b.Rays[3].Far[lane] = line[3], line[4]
	}
}

// advance works out one Euler stage from src or, with average, its mean with dst.
func (f frontNodes) advance(dst, src []float64, step *kernel.RedistanceStep, average bool) {
	f.gather(src)
	kernel.RedistanceFront(f.blocks, step)
	if average {
		for n := range f.rows {
			next := &f.blocks[n/kernel.FrontLanes].Centre[n%kernel.FrontLanes]
			*next = (*next + dst[f.rows[n][2]]) / 2
		}
	}
}

// store writes what advance worked out.
func (f frontNodes) store(dst []float64) {
	for n := range f.rows {
		dst[f.rows[n][2]] = f.blocks[n/kernel.FrontLanes].Centre[n%kernel.FrontLanes]
	}
}

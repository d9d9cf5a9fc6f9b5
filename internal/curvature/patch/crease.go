package patch

import (
	"math"

	"hkappa/internal/curvature/packet"
)

// Creased reports whether the patch may hold a ridge along a grid line.
//
// On seven nodes, any function of one index is a polynomial of degree 6. Such a
// ridge so spoils the fit but adds no roughness, and the network cannot mend it.
func (p *Patch) Creased() bool {
	const least, overRoughness = 0.008, 8
	mode := func(i, j int) float64 { return math.Abs(p.analysed[modesAt+term(i, j)]) }
	crease := roughnessGain * max(mode(degree, 0), mode(degree-1, 0), mode(0, degree), mode(0, degree-1))
	return crease > least && crease > overRoughness*p.Roughness
}

// CutAtRidges sets to NaN the lines of nodes beyond which φ turns back, since
// they measure the distance to another interface. It reports whether there were any.
func CutAtRidges(w *packet.Window) (cut bool) {
	centre := w.Phi[reach][reach]
	var node func(out, across int) *float64 // out counts from the centre, towards the interface
	steepest := 0.0
	for _, d := range [4]pair{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
		if next := w.Phi[reach+d.i][reach+d.j]; centre*math.Copysign(1, next) <= 0 || next == 0 {
			if step := math.Abs(next - centre); step > steepest {
				steepest = step
				node = func(out, across int) *float64 { return &w.Phi[reach+out*d.i+across*d.j][reach+out*d.j+across*d.i] }
			}
		}
	}
	if node == nil {
		return false
	}
	own := *node(1, 0) - centre
	for _, side := range [2]int{-1, 1} {
		// slope is that of the step out to a line of nodes, over the interface's own.
		slope := func(line, across int) float64 {
			return float64(side) * (*node(side*line, across) - *node(side*(line-1), across)) / own
		}
		const turned, bent = -0.5, 0.88
		if min(slope(1, 0), slope(2, 0), slope(3, 0)) > turned {
			continue
		}
		first := max(side, 0) + 1 // the node across the interface stays
		for first < reach && min(slope(first, -1), slope(first, 0), slope(first, 1)) > bent {
			first++
		}
		for line := first; line <= reach; line++ {
			for across := -reach; across <= reach; across++ {
				*node(side*line, across), cut = math.NaN(), true
			}
		}
	}
	return cut
}

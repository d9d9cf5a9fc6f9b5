package patch

import (
	"math"

	"hkappa/internal/kernel"
	"hkappa/internal/kernel/lanes"
)

// This file keeps auto's models of format version 1 running.

func (p *programs) firstFeatures(f *featureList) {
	g, centre, roughness := p.gradient(p.values), p.centre(p.values), p.roughness
	modes := append([]value(nil), p.modes...) // of what the tangent plane leaves
	for m, slope := range append([]value{centre}, g...) {
		modes[m] = modes[m].Sub(slope.Scale(1 / p.monomials[m][m]))
	}
	one, size := lanes.Constant(1), lanes.Norm(modes)
	f.addTerms("shape", 0, p.terms, func(m int) value { return modes[m].Div(size) })
	f.addTerms("residual", p.terms, len(modes), func(m int) value { return modes[m].Div(roughness) })
	f.addTerms("fine", p.ends[2], p.terms, func(m int) value { return squash(modes[m], roughness.Scale(2)) })
	eikonal := p.slopeSquared(p.coefficients, []value{one, one}, 3)
	f.addTerms("eikonal", 1, len(eikonal), func(t int) value { return squash(eikonal[t], roughness.Scale(4)) })
	f.addSides(p.values, squash)
	f.add("gx", g[0])
	f.add("gy", g[1])
	f.add("centre", squash(centre, lanes.Constant(2)))
	f.add("hk", squash(p.hk, one))
	f.add("foot_x", p.end[0])
	f.add("foot_y", p.end[1])
	f.add("size", squash(size, one))
	f.add("log_size", size.Log())
	f.add("log_roughness", roughness.Log())
	f.add("rough_share", roughness.Div(size))
	f.add("missing", squash(p.missing, lanes.Constant(0.02)))
}

func squash(x, knee value) value { return x.Div(lanes.Norm([]value{x, knee})) }

// describeStretched shows the network the patches as if their cells were square.
// Stretching scales curvature exactly, but moves the closest point a little, and
// only a smooth fit can say how κ changes on the way.
func (b *Batch) describeStretched(features kernel.Matrix[float32]) {
	const halfTrusted = 1e-3
	m, p := b.machine, b.programs
	cell, per, hk := m.Rows(p.cell), m.Rows(p.per), m.Row(p.hk)
	trueCell, truePer := [2]lanes.Row(cell), [2]lanes.Row(per)
	for a := range cell {
		lanes.Fill(&cell[a], 1)
		lanes.Fill(&per[a], 1)
	}
	b.searchFromCentre()
	m.RunInto(p.describe, features)
	squareHK, normal := *hk, [2]lanes.Row(m.Rows(p.normal))
	copy(cell, trueCell[:])
	copy(per, truePer[:])
	b.searchFromCentre()
	for lane, roughness := range m.Row(p.roughness) {
		if b.NetworkShare(lane) == 0 {
			continue
		}
		hx, hy := cell[0][lane], cell[1][lane]
		stretch := hx * hy / math.Pow(math.Hypot(hx*normal[1][lane], hy*normal[0][lane]), 3)
		hk[lane] += roughness * roughness / (halfTrusted*halfTrusted + roughness*roughness) * (stretch*squareHK[lane] - hk[lane])
		m.Row(p.scale)[lane] = stretch * roughness
	}
}

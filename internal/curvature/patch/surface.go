package patch

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"hkappa/internal/kernel/lanes"
)

// recordSurface sets the Surface recipe's polynomial, and the doubt in distances
// to it. Noise is to be removed, so it raises no doubt. A ridge along a grid line
// leaves no residual, and bends the fit far more than its roughness says.
func (p *programs) recordSurface(r *lanes.Recording, modes []value, warp, roughness value) {
	const tiny = 1e-30
	kept, shares := p.denoised(modes)
	ridge := roughness.Sub(p.residual(modes)).Square().Div(roughness.Plus(tiny))
	r.SetAll(p.coefficients, p.towardsPlane(p.polynomial(kept), warp, fade(roughness.Add(ridge.Scale(10)), halfway[Surface])))
	r.Set(p.doubt, roughness.Add(ridge.Scale(2)).Mul(shares[4].Square()))
}

// denoised returns the modes of the fit, and the share of each degree that they keep.
// A degree fades where neither it nor a higher one stands out from white noise as
// strong as the residual. The modes of a smooth field fall off, so it loses nothing.
// halfKept was set on random blobs and polygons.
func (b *basis) denoised(modes []value) (kept []value, shares [degree + 1]value) {
	const tiny, halfKept = 1e-60, 5.0
	variance := func(from, to int) value {
		gain := 0.0
		for _, mode := range b.modes[from:to] {
			gain += floats.Dot(mode, mode)
		}
		return lanes.Dot(modes[from:to], modes[from:to]).Scale(1 / gain)
	}
	noise, signal := variance(b.terms, len(modes)), lanes.Constant(tiny)
	kept = slices.Clone(modes[:b.terms])
	for d := degree; d >= 3; d-- {
		signal = signal.Max(variance(b.ends[d-1], b.ends[d]))
		shares[d] = fade(noise.Div(signal), 1/halfKept)
		for m := b.ends[d-1]; m < b.ends[d]; m++ {
			kept[m] = kept[m].Mul(shares[d])
		}
	}
	return kept, shares
}

// towardsPlane holds a fit within half of the centre's own value, so that the
// centre stays on its side, and keeps only a share of it. The rest is the plane
// through the points where the centre's own edges cross the interface.
func (p *programs) towardsPlane(fit []value, warp, keep value) []value {
	const tiny = 1e-300 // so that a zero cuts its edges
	centre := p.centre(p.values)
	plane := make([]value, len(fit))
	own := centre.Add(centre.Square().Mul(warp).Scale(0.5))
	miss := fit[0].Sub(own)
	plane[0], fit[0] = centre, own.Add(miss.Mul(own.Square()).Div(own.Square().Add(miss.Square()).Plus(tiny)))
	for axis := range p.dims {
		before, after := p.values[p.point(along(axis, -1))], p.values[p.point(along(axis, 1))]
		// These are positive where the edge is cut, and the larger is cut sooner.
		cutBefore, cutAfter := lanes.Constant(tiny).Sub(before.Mul(centre)), lanes.Constant(tiny).Sub(after.Mul(centre))
		oneSided := cutAfter.Sub(cutBefore).Choose(after.Sub(centre), centre.Sub(before))
		plane[1+axis] = cutBefore.Max(cutAfter).Choose(oneSided, after.Sub(before).Scale(0.5))
	}
	for t := range fit {
		fit[t] = plane[t].Add(fit[t].Sub(plane[t]).Mul(keep))
	}
	return fit
}

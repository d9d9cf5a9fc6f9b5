package patch

import "math"

// Estimate is what the auto method starts from. Its error is modelled as
// Roughness·network(features).
type Estimate struct {
	// HK is in the standard form, and measured as if cells were square.
	HK float64

	pose    pose
	foot    Foot    // on the true cells, before correction
	stretch float64 // what a change in HK does to the foot's
}

// Estimate also writes the network's inputs. NetworkShare must be positive.
//
// It starts from the fit of degree 6 where the patch is smooth. Where it is
// rough that fit swings, so it gives way to the fit of degree 3.
func (p *Patch) Estimate(features []float32) Estimate {
	const halfCubic = 0.05
	fit := p.polynomial(1 - fade(p.Roughness, halfCubic))
	square := fit.foot(1, 1)
	p.features(features, &fit, square)
	e := Estimate{square.HK, p.pose, square, 1}
	if p.hx != p.hy {
		// Stretching the cells scales curvature exactly, but moves the closest
		// point a little. Only a smooth fit can say how κ changes on the way.
		const halfTrusted = 1e-3
		e.stretch = p.hx * p.hy / math.Pow(math.Hypot(p.hx*square.NY, p.hy*square.NX), 3)
		e.foot = fit.foot(p.hx, p.hy)
		e.foot.HK += (1 - fade(p.Roughness, halfTrusted)) * (e.stretch*square.HK - e.foot.HK)
	}
	return e
}

// NetworkShare returns how much of the network's correction applies. It rises
// from 0 where the fit alone is good to about six digits. Where the modes fall
// off steeply the data are free of noise, and the fit is left alone for longer.
func (p *Patch) NetworkShare() float64 {
	const none, all, noisyFall = 1e-6, 1e-5, 0.2
	if p.Roughness <= none {
		return 0
	}
	fall := p.Roughness / (roughnessGain * noisyFall * norm(p.analysed[modesAt+term(5, 0):modesAt+terms]))
	doubt := p.Roughness * min(max(fall*fall, 0.01), 1)
	return min(max((doubt-none)/(all-none), 0), 1)
}

// fade falls from 1 at x = 0, through 1/2 at halfway, to 0.
func fade(x, halfway float64) float64 { return halfway * halfway / (halfway*halfway + x*x) }

// Standard returns an exact hκ of the original patch as the standard form has it.
func (e *Estimate) Standard(hk float64) float64 { return e.pose.sign * hk }

// Corrected returns the original patch's foot, given the error of HK.
func (e *Estimate) Corrected(correction float64) Foot {
	foot := e.foot
	foot.HK += e.stretch * correction
	return e.pose.restore(foot)
}

package curvature

import (
	"hkappa/internal/curvature/packet"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/network/mlp"
)

// fitter is the fit method and, given a network's pass, the auto method:
//
//	hκ = fit + roughness·network(features)
//
// The correction so fades as the data grow smooth, and leaves the fit's order
// of convergence.
type fitter struct {
	batch   *patch.Batch
	waiting []*Point // one for each patch in the batch

	pass        *mlp.Pass
	corrections []correction // one for each of the pass's inputs
}

// correction is a result that waits for the network.
type correction struct {
	estimate patch.Estimate
	gain     float64
	result   *Point
}

func (f *fitter) add(w *packet.Window, missing float64, result *Point) {
	if !f.batch.Add(w, missing) {
		result.mark(Flat)
		return
	}
	if f.waiting = append(f.waiting, result); len(f.waiting) == patch.Capacity {
		f.analyse()
	}
}

func (f *fitter) flush() {
	f.analyse()
	f.correct()
}

func (f *fitter) analyse() {
	patches := f.batch.Analyse()
	for k, result := range f.waiting {
		p := &patches[k]
		if p.Slope() < leastSlope {
			result.mark(Flat)
		}
		result.roughness, result.creased = p.Roughness, f.pass != nil && p.Creased()
		share := p.NetworkShare()
		if f.pass == nil || share == 0 {
			result.Foot = p.Fit()
			continue
		}
		estimate := p.Estimate(f.pass.Input(len(f.corrections)))
		if f.corrections = append(f.corrections, correction{estimate, share * p.Roughness, result}); len(f.corrections) == mlp.Capacity {
			f.correct()
		}
	}
	f.waiting = f.waiting[:0]
}

func (f *fitter) correct() {
	if len(f.corrections) == 0 {
		return
	}
	for k, output := range f.pass.Forward(len(f.corrections)) {
		c := &f.corrections[k]
		c.result.Foot = c.estimate.Corrected(c.gain * float64(output))
	}
	f.corrections = f.corrections[:0]
}

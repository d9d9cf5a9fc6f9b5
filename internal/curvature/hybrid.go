package curvature

import (
	"math"

	"hkappa/internal/curvature/paper"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/network/mlp"
)

// baseline interpolates the paper's nodal formula at the node's projection.
type baseline struct {
	window paper.Window
	filler *patch.Filler
}

func newBaseline(frame *grid.Frame) *baseline {
	return &baseline{paper.Window{Hx: frame.Spacing[0], Hy: frame.Spacing[1]}, patch.NewFiller(2)}
}

func (b *baseline) add(values patch.Window, result *Point) float64 {
	w, missing := &b.window, b.filler.Fill(values)
	for i := range w.Phi {
		w.Phi[i] = [patch.Side]float64(values[i*patch.Side:])
	}
	result.HK = w.NumCurvature()
	result.Normal[0], result.Normal[1] = w.Normal(0, 0)
	result.Offset[0], result.Offset[1] = w.Projection()
	if result.Normal == (grid.Vector{}) {
		result.Mark(Flat)
	}
	return missing
}

func (*baseline) flush() {}

// The numerical |hκ| at which the network starts to count, and counts in full.
const (
	minLowHK = 0.004
	minUpHK  = 0.007
)

// hybrid is the paper's MLCurvature, its Algorithm 1, split where it calls the network.
type hybrid struct {
	baseline *baseline
	pass     *mlp.Pass
	waiting  []*Point // each has two of the pass's inputs
}

func (h *hybrid) add(w patch.Window, result *Point) float64 {
	missing := h.baseline.add(w, result)
	if !(math.Abs(result.HK) >= minLowHK) {
		return missing
	}
	p := h.baseline.window.CollectFeatures(result.HK)
	if p.HK > 0 {
		p.Negate()
	}
	p.Reorient()
	for twin := range 2 {
		features := p.Features()
		copy(h.pass.Input(2*len(h.waiting)+twin), features[:])
		p.Reflect()
	}
	if h.waiting = append(h.waiting, result); 2*len(h.waiting) == mlp.Capacity {
		h.flush()
	}
	return missing
}

func (h *hybrid) flush() {
	if len(h.waiting) == 0 {
		return
	}
	errors := h.pass.Forward(2 * len(h.waiting)).Row(0)
	for k, result := range h.waiting {
		result.HK = mlCurvature(result.HK, float64(errors[2*k]), float64(errors[2*k+1]))
	}
	h.waiting = h.waiting[:0]
}

// mlCurvature joins a numerical hκ with the network's estimates of its error,
// for the packet in standard form and for its reflection.
func mlCurvature(hk, estimate, reflected float64) float64 {
	size := math.Abs(hk)
	corrected := -size + (estimate+reflected)/2
	if size <= minUpHK {
		lambda := (minUpHK - size) / (minUpHK - minLowHK)
		corrected = (1-lambda)*corrected - lambda*size
	}
	return math.Copysign(corrected, hk)
}

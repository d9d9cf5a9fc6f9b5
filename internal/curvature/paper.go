package curvature

import (
	"math"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/network/mlp"
)

// numerical interpolates a nodal formula at the node's projection.
type numerical packet.Formula

func (formula numerical) add(w *packet.Window, _ float64, result *Point) {
	result.HK = w.NumCurvature(packet.Formula(formula))
	result.NX, result.NY = w.Normal(0, 0)
	result.I, result.J = w.Projection(w.Phi[packet.Reach][packet.Reach])
	if result.NX == 0 && result.NY == 0 {
		result.mark(Flat)
	}
}

func (numerical) flush() {}

// The numerical |hκ| at which the network starts to count, and counts in full.
const (
	minLowHK = 0.004
	minUpHK  = 0.007
)

// hybrid is the paper's MLCurvature, its Algorithm 1, split where it calls the network.
type hybrid struct {
	pass    *mlp.Pass
	waiting []*Point // each has two of the pass's inputs
}

func (h *hybrid) add(w *packet.Window, missing float64, result *Point) {
	numerical(packet.Baseline).add(w, missing, result)
	if !(math.Abs(result.HK) >= minLowHK) {
		return
	}
	p := w.CollectFeatures(result.HK)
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
}

func (h *hybrid) flush() {
	if len(h.waiting) == 0 {
		return
	}
	errors := h.pass.Forward(2 * len(h.waiting))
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

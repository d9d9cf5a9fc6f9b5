package curvature

import (
	"math"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// differences interpolates the textbook formula at the node's projection x − φ·n:
//
//	κ = (Δφ − nᵀ·∇∇φ·n) / |∇φ|
type differences struct {
	frame  grid.Frame
	filler *patch.Filler
}

func (d *differences) add(w patch.Window, result *Point) float64 {
	missing, dims, centre := d.filler.Fill(w), d.frame.Dims(), len(w)/2
	if result.Normal, _ = d.normal(w, centre); result.Normal == (grid.Vector{}) {
		result.Mark(Flat)
	}
	for a := range dims {
		result.Offset[a] = min(max(-w[centre]*result.Normal[a]/d.frame.Spacing[a], -1), 1)
	}
	for corner := range 1 << dims {
		place, weight := centre, d.frame.H()
		for a, t := range result.Offset[:dims] {
			if corner>>a&1 == 0 {
				weight *= 1 - math.Abs(t)
			} else {
				place, weight = place+int(math.Copysign(1, t))*w.Stride(a), weight*math.Abs(t)
			}
		}
		kappa, spread := d.nodal(w, place)
		result.HK, result.Spread = result.HK+weight*kappa, result.Spread+weight*spread
	}
	return missing
}

func (*differences) flush() {}

// normal returns zero where there is no gradient.
func (d *differences) normal(w patch.Window, place int) (n grid.Vector, slope float64) {
	for a := range d.frame.Dims() {
		n[a] = (w[place+w.Stride(a)] - w[place-w.Stride(a)]) / (2 * d.frame.Spacing[a])
	}
	if slope = math.Sqrt(n[0]*n[0] + n[1]*n[1] + n[2]*n[2]); slope == 0 {
		return grid.Vector{}, 0
	}
	return grid.Vector{n[0] / slope, n[1] / slope, n[2] / slope}, slope
}

// nodal returns the sum and the difference of the principal curvatures at a node.
func (d *differences) nodal(w patch.Window, place int) (kappa, spread float64) {
	n, slope := d.normal(w, place)
	if slope == 0 {
		return 0, 0
	}
	var turning grid.Vector // the Hessian times the normal
	var trace, squares float64
	for a := range d.frame.Dims() {
		s, h := w.Stride(a), d.frame.Spacing[a]
		entry := (w[place+s] + w[place-s] - 2*w[place]) / (h * h * slope)
		trace, squares, turning[a] = trace+entry, squares+entry*entry, turning[a]+entry*n[a]
		for b := range a {
			t := w.Stride(b)
			entry = (w[place+s+t] + w[place-s-t] - w[place+s-t] - w[place-s+t]) / (4 * h * d.frame.Spacing[b] * slope)
			squares, turning[a], turning[b] = squares+2*entry*entry, turning[a]+entry*n[b], turning[b]+entry*n[a]
		}
	}
	along := turning[0]*n[0] + turning[1]*n[1] + turning[2]*n[2]
	squares += along*along - 2*(turning[0]*turning[0]+turning[1]*turning[1]+turning[2]*turning[2])
	kappa = trace - along
	return kappa, math.Sqrt(max(2*squares-kappa*kappa, 0))
}

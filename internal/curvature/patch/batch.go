package patch

import (
	"math"
	"unsafe"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/kernel"
)

// Capacity is the most patches in a Batch.
const Capacity = 64

// Batch fits several patches with one matrix product.
type Batch struct {
	patches    []Patch
	remainders kernel.Matrix[float64] // a row for each patch
	analysed   kernel.Matrix[float64]
}

// NewBatch returns an empty batch.
func NewBatch() *Batch {
	return &Batch{make([]Patch, 0, Capacity), kernel.NewMatrix[float64](Capacity, points), kernel.NewMatrix[float64](Capacity, analysed)}
}

// Patch is a patch in standard form, divided by its central slope. The result
// so depends on neither φ's scale nor h.
type Patch struct {
	// Roughness measures what a polynomial of degree 6 cannot follow. It is
	// about the size of the fit's error in hκ.
	Roughness float64

	pose           pose
	hx, hy         float64 // along the standard axes; the larger is 1
	centre, gx, gy float64 // the tangent plane
	inner          [9]float64
	missing        float64
	analysed       *[analysed]float64 // of what the tangent plane leaves
}

// Add appends a window that has no NaN. missing is the share of it that Fill
// made up. It reports false, and adds nothing, if φ is constant at the centre.
func (b *Batch) Add(w *packet.Window, missing float64) bool {
	pose, slope := standardize(w)
	if !(slope > 0) || math.IsInf(1/slope, 0) {
		return false
	}
	const side = 2*reach + 1
	values := (*[side * side]float64)(unsafe.Pointer(&w.Phi))
	alongI, alongJ := pose.strides()
	factor := pose.sign / slope
	at := func(i, j int) float64 { return factor * values[len(values)/2+i*alongI+j*alongJ] }

	remainder := (*[points]float64)(b.remainders.Row(len(b.patches)))
	b.patches = b.patches[:len(b.patches)+1]
	p := &b.patches[len(b.patches)-1]
	p.pose, p.missing = pose, missing
	p.hx, p.hy = w.Hx/max(w.Hx, w.Hy), w.Hy/max(w.Hx, w.Hy)
	if pose.transposed {
		p.hx, p.hy = p.hy, p.hx
	}
	for i := -1; i <= 1; i++ {
		p.inner[3*i+3], p.inner[3*i+4], p.inner[3*i+5] = at(i, -1), at(i, 0), at(i, 1)
	}
	centre, gx, gy := p.inner[4], (p.inner[7]-p.inner[1])/2, (p.inner[5]-p.inner[3])/2
	p.centre, p.gx, p.gy = centre, gx, gy
	// The order is that of offsets, whose first and last lines lack their ends.
	for i, k := -reach, 0; i <= reach; i++ {
		line, last := centre+gx*float64(i), reach-i*i/(reach*reach)
		for j, y := -last, -float64(last); j <= last; j, y, k = j+1, y+1, k+1 {
			remainder[k] = at(i, j) - (line + gy*y)
		}
	}
	return true
}

// Analyse returns the patches that were added, and empties the batch. They are
// valid until the next Add.
func (b *Batch) Analyse() []Patch {
	patches := b.patches
	b.patches = b.patches[:0]
	if len(patches) == 0 {
		return nil
	}
	kernel.Multiply64(b.analysed.Corner(len(patches), analysed), b.remainders.Corner(len(patches), points).AsIs(), analysis())
	for k := range patches {
		p := &patches[k]
		p.analysed = (*[analysed]float64)(b.analysed.Row(k))
		p.Roughness = roughnessGain * norm(p.analysed[modesAt+terms:modesAt+points])
	}
	return patches
}

const roughnessGain = 4

func norm(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += v * v
	}
	return math.Sqrt(sum)
}

// polynomial returns the fit of degree 6, moved towards that of degree 3 by the given share.
func (p *Patch) polynomial(towardsCubic float64) (fit polynomial) {
	for t := range fit {
		fit[t] = (1 - towardsCubic) * p.analysed[sexticAt+t]
	}
	for t := range cubic {
		fit[t] += towardsCubic * p.analysed[cubicAt+t]
	}
	fit[0], fit[1], fit[2] = fit[0]+p.centre, fit[1]+p.gx, fit[2]+p.gy
	return fit
}

// Fit returns the foot on the least-squares polynomial of degree 6.
func (p *Patch) Fit() Foot {
	fit := p.polynomial(0)
	return p.pose.restore(fit.foot(p.hx, p.hy))
}

// Slope returns the central slope over the least that the patch's bends imply:
// 1 unless the centre lies on a ridge.
func (p *Patch) Slope() float64 { return math.Sqrt(p.gx*p.gx + p.gy*p.gy) }

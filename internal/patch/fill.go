package patch

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"hkappa/internal/packet"
)

// Fill replaces the patch's NaN and infinite values by a polynomial through
// the others. It returns their share of the fit's weight: 0 if there are none.
func Fill(w *packet.Window) (missing float64) {
	sum := 0.0
	for i := range w.Phi {
		for _, v := range &w.Phi[i] {
			sum += v
		}
	}
	if sum-sum == 0 {
		return 0
	}
	var known, unknown []int
	var values []float64
	design, total := fillDesign(), 0.0
	for k, o := range offsets {
		if v := w.Phi[reach+o.i][reach+o.j]; v-v == 0 {
			known, values = append(known, k), append(values, v)
		} else {
			unknown, missing = append(unknown, k), missing+design[k].share
		}
		total += design[k].share
	}
	if len(unknown) == 0 {
		return 0
	}
	fit := extrapolant(known, values)
	for _, k := range unknown {
		w.Phi[reach+offsets[k].i][reach+offsets[k].j] = floats.Dot(fit[:], design[k].terms[:])
	}
	return missing / total
}

// designRow holds a node's monomials, each times the size expected of its coefficient.
type designRow struct {
	terms         [terms]float64
	weight, share float64
}

var fillDesign = sync.OnceValue(func() *[points]designRow {
	const fall = 0.15 // from one degree to the next
	design := new([points]designRow)
	for k, o := range offsets {
		design[k].share = weight(o)
		design[k].weight = math.Pow(weight(o), 0.25) // twice as wide: far nodes must stand in for the missing
		for t, power := range powers[:terms] {
			design[k].terms[t] = monomial(power, o) * math.Pow(fall, float64(power.i+power.j-1))
		}
		for t := range 3 {
			design[k].terms[t] *= 1e3 // so that a plane costs nothing
		}
	}
	return design
})

// extrapolant is ridge regression. The known nodes seldom determine every term,
// so high degrees are held back, and the more so the noisier the nodes are.
func extrapolant(known []int, values []float64) (fit [terms]float64) {
	slope := (floats.Max(append(values, 0)) - floats.Min(append(values, 0))) / (2 * reach)
	if slope == 0 {
		return fit
	}
	design := fillDesign()
	var normal [terms * terms]float64
	var moments [terms]float64
	for n, k := range known {
		row := &design[k]
		for a, term := range row.terms {
			floats.AddScaled(normal[a*terms+a:(a+1)*terms], row.weight*term, row.terms[a:])
		}
		floats.AddScaled(moments[:], row.weight*values[n], row.terms[:])
	}
	noise := 1e-2
	for range 3 {
		factor := normal
		for t := range terms {
			factor[t*terms+t] += noise * noise
		}
		upper, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: terms, Stride: terms, Data: factor[:]})
		if !ok {
			break
		}
		fit = moments
		lapack64.Potrs(upper, blas64.General{Rows: terms, Cols: 1, Stride: 1, Data: fit[:]})
		var squared, total float64
		for n, k := range known {
			miss := (floats.Dot(fit[:], design[k].terms[:]) - values[n]) / slope
			squared, total = squared+design[k].weight*miss*miss, total+design[k].weight
		}
		noise = 1e-5 + 6*math.Sqrt(squared/total)
	}
	return fit
}

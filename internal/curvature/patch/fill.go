package patch

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"hkappa/internal/curvature/packet"
)

// Fill replaces the patch's NaN and infinite values by a polynomial through
// the others. It returns their share of the fit's weight: 0 if there are none.
func Fill(w *packet.Window) (missing float64) {
	sum := 0.0
	for i := range w.Phi {
		row := &w.Phi[i]
		sum += (row[0] + row[1] + row[2]) + (row[3] + row[4]) + (row[5] + row[6])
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
	slope := (floats.Max(append(values, 0)) - floats.Min(append(values, 0))) / (2 * reach)
	var fit [terms + 1]float64
	if slope > 0 {
		for n := range values {
			values[n] /= slope
		}
		fit = extrapolant(known, values)
	}
	for _, k := range unknown {
		p := floats.Dot(fit[:terms], design[k].terms[:])
		w.Phi[reach+offsets[k].i][reach+offsets[k].j] = slope * 2 * p / (1 + math.Sqrt(max(1+2*fit[terms]*p, 0)))
	}
	return missing / total
}

// designRow holds a node's monomials, each times the size expected of its coefficient.
type designRow struct {
	terms         [terms]float64
	weight, share float64
}

// The sizes expected of coefficients.
const (
	fall      = 0.15 // at most, from one degree to the next
	planeSize = 1e3  // so that a plane costs nothing
)

var fillDesign = sync.OnceValue(func() *[points]designRow {
	design := new([points]designRow)
	for k, o := range offsets {
		design[k].share = weight(o)
		design[k].weight = math.Pow(weight(o), 0.25) // twice as wide: far nodes must stand in for the missing
		for t, power := range powers[:terms] {
			design[k].terms[t] = monomial(power, o) * math.Pow(fall, float64(power.i+power.j-1))
		}
		for t := range 3 {
			design[k].terms[t] *= planeSize
		}
	}
	return design
})

// extrapolant fits φ + b·φ²/2 by a polynomial, and returns its coefficients and
// then b. That term takes up the part of φ's bending that says nothing about
// the contour, which in a distance function is most of the high degrees.
//
// It is ridge regression. The known nodes seldom determine every term, so high
// degrees are held back: the more so the noisier the nodes are, and the faster
// the low degrees fall off.
func extrapolant(known []int, values []float64) (fit [terms + 1]float64) {
	const size = len(fit)
	design := fillDesign()
	var normal [size * size]float64
	var moments, row [size]float64
	for n, k := range known {
		copy(row[:], design[k].terms[:])
		row[terms] = -values[n] * values[n] / 2
		for a, term := range &row {
			floats.AddScaled(normal[a*size+a:(a+1)*size], design[k].weight*term, row[a:])
		}
		floats.AddScaled(moments[:], design[k].weight*values[n], row[:])
	}
	noise, faster := 1e-2, 1.0
	for range 3 {
		factor := normal
		for t := range size {
			ridge := noise
			for d := 2; t < terms && d < powers[t].i+powers[t].j; d++ {
				ridge *= faster
			}
			factor[t*size+t] += ridge * ridge
		}
		upper, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: size, Stride: size, Data: factor[:]})
		if !ok {
			break
		}
		fit = moments
		lapack64.Potrs(upper, blas64.General{Rows: size, Cols: 1, Stride: 1, Data: fit[:]})
		var squared, total float64
		for n, k := range known {
			miss := floats.Dot(fit[:terms], design[k].terms[:]) - values[n]*(1+fit[terms]*values[n]/2)
			squared, total = squared+design[k].weight*miss*miss, total+design[k].weight
		}
		noise = 1e-5 + 6*math.Sqrt(squared/total)
		if slope := planeSize * norm(fit[1:3]); slope > 0 {
			faster = 1 / min(max(norm(fit[3:6])/(2*slope), math.Sqrt(norm(fit[6:cubic])/slope), 0.01/fall), 1)
		}
	}
	return fit
}

// Package patch reads curvature off the 7 × 7 nodes around an interface node,
// without their four corners: by a polynomial fit, and as features from which a
// network corrects that fit. Lengths are in cells.
package patch

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/kernel"
)

const (
	reach  = packet.Reach
	points = 45
	degree = 6
	terms  = 28 // of a polynomial of that degree
	cubic  = 10 // terms up to degree 3

	// width is the standard deviation of the fit's Gaussian weights.
	width = 0.85
)

type pair struct{ i, j int }

// offsets lists the patch's nodes.
var offsets = func() (list [points]pair) {
	k := 0
	for i := -reach; i <= reach; i++ {
		for j := -reach; j <= reach; j++ {
			if i*i+j*j < 2*reach*reach {
				list[k] = pair{i, j}
				k++
			}
		}
	}
	return list
}()

// powers lists, by rising degree, monomials xⁱyʲ that span all functions on the patch.
var powers = func() (list [points]pair) {
	k := 0
	for total := 0; k < points; total++ {
		for j := max(total-degree, 0); j <= min(total, degree); j++ {
			if i := total - j; min(i, j) < degree-1 {
				list[k] = pair{i, j}
				k++
			}
		}
	}
	return list
}()

// term returns the place of xⁱyʲ in powers, up to degree 6.
func term(i, j int) int { return (i+j)*(i+j+1)/2 + j }

func weight(o pair) float64 { return math.Exp(-float64(o.i*o.i+o.j*o.j) / (2 * width * width)) }

func monomial(power, o pair) float64 {
	return math.Pow(float64(o.i), float64(power.i)) * math.Pow(float64(o.j), float64(power.j))
}

// Columns of the analysis, which maps a patch's values to:
const (
	modesAt  = 0              // its coordinates in polynomials orthonormal under the weights
	sexticAt = points         // the coefficients of its least-squares fit of degree 6
	cubicAt  = points + terms // and of degree 3
	analysed = cubicAt + cubic
)

// analysis is built by Gram–Schmidt, whose result, unlike a QR or SVD routine's,
// has no signs left to rounding. Stored models depend on it.
var analysis = sync.OnceValue(func() kernel.Matrix[float64] {
	var root [points]float64
	for k, o := range offsets {
		root[k] = math.Sqrt(weight(o))
	}
	floats.Scale(1/floats.Norm(root[:], 2), root[:])

	// Each mode holds its weighted values, and then its monomials' coefficients.
	var modes [points][2 * points]float64
	var maps [analysed][points]float64
	for m := range modes {
		mode := modes[m][:]
		for k, o := range offsets {
			mode[k] = root[k] * monomial(powers[m], o)
		}
		mode[points+m] = 1
		for range 2 { // once more removes what rounding left
			for e := range m {
				floats.AddScaled(mode, -floats.Dot(mode[:points], modes[e][:points]), modes[e][:])
			}
		}
		floats.Scale(1/floats.Norm(mode[:points], 2), mode)

		coordinate := floats.MulTo(maps[modesAt+m][:], mode[:points], root[:])
		for t := 0; t <= m && m < terms; t++ {
			floats.AddScaled(maps[sexticAt+t][:], mode[points+t], coordinate)
			if m < cubic {
				floats.AddScaled(maps[cubicAt+t][:], mode[points+t], coordinate)
			}
		}
	}
	out := kernel.NewMatrix[float64](points, analysed)
	for c := range maps {
		for k, v := range maps[c] {
			out.Row(k)[c] = v
		}
	}
	return out
})

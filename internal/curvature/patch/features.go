package patch

import (
	"fmt"
	"math"
)

// The groups of features, in order.
const (
	shapeFeatures    = terms          // the fit's modes, over the size of all modes
	residualFeatures = points - terms // the other modes, over the roughness
	fineFeatures     = terms - 6      // the fit's modes from degree 3, over the roughness
	eikonalFeatures  = cubic - 1      // the terms of |∇φ|², over the roughness
	sideFeatures     = 9              // on which side the nearest nodes lie
	scalarFeatures   = 11

	// Features is the number of features.
	Features = shapeFeatures + residualFeatures + fineFeatures + eikonalFeatures + sideFeatures + scalarFeatures
)

// FeatureNames returns the features' names. A model stores them, so a change to
// what a feature means needs a new name.
func FeatureNames() (names []string) {
	monomials := func(group string, from, to int) {
		for _, power := range powers[from:to] {
			names = append(names, fmt.Sprintf("%s_%d%d", group, power.i, power.j))
		}
	}
	monomials("shape", 0, terms)
	monomials("residual", terms, points)
	monomials("fine", terms-fineFeatures, terms)
	monomials("eikonal", 1, cubic)
	for k := range sideFeatures {
		names = append(names, fmt.Sprintf("side_%c%c", "m0p"[k/3], "m0p"[k%3]))
	}
	return append(names, "gx", "gy", "centre", "hk", "foot_x", "foot_y", "size", "log_size", "log_roughness", "rough_share", "missing")
}

// features writes the network's inputs.
//
// Noise of any size looks alike once divided by the roughness, so one network
// serves from rounding errors up to fast marching. The fine and eikonal
// features show it the noise inside the fit, wherever the shape does not drown it.
func (p *Patch) features(row []float32, fit *polynomial, foot Foot) {
	modes := p.analysed[modesAt : modesAt+points]
	size, out := norm(modes), row[:0]
	perSize, perRoughness := 1/size, 1/p.Roughness
	for _, mode := range modes[:terms] {
		out = append(out, float32(mode*perSize))
	}
	for _, mode := range modes[terms:] {
		out = append(out, float32(mode*perRoughness))
	}
	for _, mode := range modes[terms-fineFeatures : terms] {
		out = append(out, squash(mode, 2*p.Roughness))
	}
	slopeSquared := fit.slopeSquared()
	for _, coefficient := range slopeSquared[1:] {
		out = append(out, squash(coefficient, 4*p.Roughness))
	}
	for _, value := range p.inner {
		out = append(out, squash(value, 0.1))
	}
	_ = append(out, float32(p.gx), float32(p.gy), squash(p.centre, 2), squash(foot.HK, 1), float32(foot.I), float32(foot.J),
		squash(size, 1), float32(math.Log(size)), float32(math.Log(p.Roughness)), float32(p.Roughness*perSize), squash(p.missing, 0.02))
}

// squash is x/knee near zero, and levels off at ±1.
func squash(x, knee float64) float32 {
	return float32(x) / float32(math.Sqrt(float64(float32(x*x+knee*knee))))
}

// slopeSquared returns |∇p|² up to degree 3. It is constant for a distance function.
func (p *polynomial) slopeSquared() (product [cubic]float64) {
	var dx, dy [cubic]float64
	for t, power := range powers[:cubic] {
		dx[t] = float64(power.i+1) * p[term(power.i+1, power.j)]
		dy[t] = float64(power.j+1) * p[term(power.i, power.j+1)]
	}
	for _, f := range cubicProducts {
		product[f.into] += f.count * (dx[f.a]*dx[f.b] + dy[f.a]*dy[f.b])
	}
	return product
}

// termProduct says that terms a and b of a polynomial meet count times in term into of its square.
type termProduct struct {
	a, b, into int
	count      float64
}

var cubicProducts = func() (list []termProduct) {
	for a, first := range powers[:cubic] {
		for b, second := range powers[:a+1] {
			if into := term(first.i+second.i, first.j+second.j); into < cubic {
				list = append(list, termProduct{a, b, into, float64(1 + min(a-b, 1))})
			}
		}
	}
	return list
}()

package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/grid"
)

// wave is amplitude·cos(k·p + phase).
type wave struct {
	amplitude, phase float64
	k                vector
}

// waves is a sum of plane waves and the plane offset + slope·p.
type waves struct {
	terms  []wave
	offset float64
	slope  vector
}

func (w *waves) at(p vector) jet {
	j := jet{value: w.offset + dot(w.slope, p), gradient: w.slope}
	for i := range w.terms {
		t := &w.terms[i]
		sin, cos := math.Sincos(dot(t.k, p) + t.phase)
		sin, cos = t.amplitude*sin, t.amplitude*cos
		j.value += cos
		for a := range 3 {
			bend, row := cos*t.k[a], &j.hessian[a]
			j.gradient[a] -= sin * t.k[a]
			row[0], row[1], row[2] = row[0]-bend*t.k[0], row[1]-bend*t.k[1], row[2]-bend*t.k[2]
		}
	}
	return j
}

func (w *waves) sample(frame grid.Frame) *grid.Field {
	f, last := grid.Dense(frame, make([]float64, frame.RowCount()*frame.RowLength())), frame.Dims()-1
	starts := make([]vector, frame.RowCount())
	for row, span := range f.Nodes.Spans() {
		starts[row] = frame.Place(frame.Index(grid.Node{Row: row}), vector{})
		for col, run := 0, f.Run(span); col < len(run); col++ {
			run[col] = w.offset + dot(w.slope, starts[row]) + w.slope[last]*float64(col)*frame.Spacing[last]
		}
	}
	sines, cosines := make([]float64, frame.RowLength()), make([]float64, frame.RowLength())
	for _, t := range w.terms {
		for col := range sines {
			sines[col], cosines[col] = math.Sincos(t.k[last] * float64(col) * frame.Spacing[last])
		}
		for row, span := range f.Nodes.Spans() {
			sin, cos := math.Sincos(dot(t.k, starts[row]) + t.phase)
			for col, run := 0, f.Run(span); col < len(run); col++ {
				run[col] += t.amplitude * (cos*cosines[col] - sin*sines[col])
			}
		}
	}
	return f
}

// randomWaves returns a sum whose contour passes through a point with unit
// slope, facing along the first of the axes, and bends there by about so much.
func randomWaves(random *rand.Rand, dims int, through vector, axes matrix, bend float64) body {
	wavenumber := min(bend*logUniform(random, 0.08, 8), uniform(random, 0.2, 0.6))
	if chance(random, 0.1) {
		wavenumber = logUniform(random, 0.02, 0.7)
	}
	w, typical := &waves{terms: randomTerms(random, dims, wavenumber)}, 0.0
	for i, t := range w.terms {
		k := axes.combine(t.k)
		w.terms[i] = wave{t.amplitude, t.phase - dot(k, through), k}
		typical = math.Hypot(typical, t.amplitude*(t.k[1]*t.k[1]+t.k[2]*t.k[2]))
	}
	j := w.at(through)
	_, own := (&jet{gradient: axes[0], hessian: j.hessian}).curvature()
	gain := bend / max(own, typical/2)
	if random.IntN(2) == 0 {
		gain = -gain
	}
	for i := range w.terms {
		w.terms[i].amplitude *= gain
	}
	w.slope = plus(axes[0], -gain, j.gradient)
	w.offset = -gain*j.value - dot(w.slope, through)
	return w
}

// randomTerms returns a few waves. Drawn out along the first axis they make
// fingers, drawn out along the third they make rims and tubes, and nearly in phase
// at the origin they make drops. Like many jets and bubbles, some sums are their
// own mirror images.
func randomTerms(random *rand.Rand, dims int, wavenumber float64) (terms []wave) {
	stretch, phaseSpread := vector{1, 1, 1}, math.Pi
	if chance(random, 0.75) {
		stretch[0] = logUniform(random, 1.5, 40)
	}
	if chance(random, 0.5) {
		stretch[2] = logUniform(random, 1, 10)
	}
	if chance(random, 0.5) {
		phaseSpread = logUniform(random, 0.05, 1.5)
	}
	count, images := dims+random.IntN(10-dims), 1
	shear := scaled(logUniform(random, 0.01, 0.6), gaussianVector(random, dims))
	if chance(random, 0.5) {
		count, images, shear = dims-1+random.IntN(8-2*dims), 1<<(dims-1), vector{}
	}
	for range count {
		size := wavenumber * uniform(random, 0.5, 1)
		t := wave{uniform(random, 0.3, 1) / (size * size), uniform(random, -phaseSpread, phaseSpread), unit(gaussianVector(random, dims))}
		for a := range t.k {
			t.k[a] *= size / stretch[a]
		}
		t.k[0] += shear[1]*t.k[1] + shear[2]*t.k[2]
		for image := range images {
			terms = append(terms, t)
			t.k[1+image%2] *= -1
		}
	}
	return terms
}

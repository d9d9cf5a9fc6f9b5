package dataset

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"hkappa/internal/grid"
)

// blob is a closed curve r = R(θ), written as people write one: r − R(θ). R has
// three or more Fourier modes of like size, so it is never a rose or an ellipse.
type blob struct {
	centre vector
	radius float64
	modes  []mode
}

const mostOrder = 8

type mode struct{ order, amplitude, phase float64 }

// outline returns R and its first two derivatives.
func (b *blob) outline(theta float64) (r, dr, ddr float64) {
	r = b.radius
	for _, m := range b.modes {
		sin, cos := math.Sincos(m.order*theta + m.phase)
		r, dr, ddr = r+m.amplitude*cos, dr-m.amplitude*m.order*sin, ddr-m.amplitude*m.order*m.order*cos
	}
	return r, dr, ddr
}

func (b *blob) at(p vector) (j jet) {
	p = plus(p, -1, b.centre)
	r := norm(p)
	out := scaled(1/r, p)
	round := vector{-out[1], out[0]}
	outline, slope, bend := b.outline(math.Atan2(p[1], p[0]))
	j.value, j.gradient = r-outline, plus(out, -slope/r, round)
	for a := range 2 {
		j.hessian[a] = plus(scaled(slope/(r*r)*round[a], out), slope/(r*r)*out[a]+(r-bend)/(r*r)*round[a], round)
	}
	return j
}

func (b *blob) sample(frame grid.Frame) *grid.Field {
	f := grid.Dense(frame, make([]float64, frame.Shape[0]*frame.Shape[1]))
	var coefficients [mostOrder + 1]complex128
	for _, m := range b.modes {
		coefficients[int(m.order)] = cmplx.Rect(m.amplitude, m.phase)
	}
	for k := range f.Values {
		x, y := frame.Position(float64(k/frame.Shape[1]), float64(k%frame.Shape[1]))
		x, y = x-b.centre[0], y-b.centre[1]
		r, sum := math.Sqrt(x*x+y*y), 0i
		for order, turn := mostOrder, complex(x/r, y/r); order > 0; order-- {
			sum = (sum + coefficients[order]) * turn
		}
		f.Values[k] = r - b.radius - real(sum)
	}
	return f
}

func (b *blob) curvature(theta float64) float64 {
	r, dr, ddr := b.outline(theta)
	return (r*r + 2*dr*dr - r*ddr) / math.Pow(r*r+dr*dr, 1.5)
}

// randomBlob returns a blob that passes through a point, either at or some way
// from one of its bends, whose curvature is about the given one.
func randomBlob(random *rand.Rand, through vector, bend float64) body {
	const smallest, samples = 3, 64
	for {
		b, lowest := &blob{radius: 1}, 0.0
		for _, order := range random.Perm(mostOrder)[:3+random.IntN(3)] {
			b.modes = append(b.modes, mode{float64(order + 1), uniform(random, 0.3, 1), uniform(random, 0, 2*math.Pi)})
		}
		for k := range samples {
			r, _, _ := b.outline(2 * math.Pi * float64(k) / samples)
			lowest = min(lowest, r-1)
		}
		depth := uniform(random, 0.03, 0.85)
		for k := range b.modes {
			b.modes[k].amplitude *= depth / -lowest
		}
		theta := b.climb(uniform(random, 0, 2*math.Pi))
		size := math.Abs(b.curvature(theta)) / bend
		sharpest := 0.0 // near that bend
		for k := range samples {
			sharpest = max(sharpest, math.Abs(b.curvature(theta+(float64(k)/samples-0.5)*min(20/(size*(1-depth)), 2*math.Pi))))
		}
		if size*(1-depth) < smallest || sharpest > steepest[2]*size {
			continue
		}
		if chance(random, 0.3) {
			theta += random.NormFloat64() * logUniform(random, 0.01, 1)
		}
		b.radius = size
		for k := range b.modes {
			b.modes[k].amplitude *= size
		}
		r, _, _ := b.outline(theta)
		b.centre = plus(through, -r, vector{math.Cos(theta), math.Sin(theta)})
		return b
	}
}

// climb returns the nearest angle at which |κ| is greatest.
func (b *blob) climb(theta float64) float64 {
	best := math.Abs(b.curvature(theta))
	for step := 0.05; math.Abs(step) > 1e-4; {
		if next := math.Abs(b.curvature(theta + step)); next > best {
			theta, best = theta+step, next
		} else {
			step *= -0.6
		}
	}
	return theta
}

package patch

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// nodeSet has a bit for each of a patch's nodes.
type nodeSet [3]uint64

func (s *nodeSet) add(k int)      { s[k/64] |= 1 << (k % 64) }
func (s *nodeSet) has(k int) bool { return s[k/64]>>(k%64)&1 != 0 }

// pattern holds the normal equations of a fill for one set of missing nodes.
// Where that set has a mirror symmetry, as beside an edge, even and odd terms do
// not meet. The terms are ordered so that the matrix then falls into blocks.
type pattern struct {
	unknown nodeSet
	order   []int     // the term in each row
	first   []int     // the first column of each row's block
	normal  []float64 // the lower triangle
	opening []float64 // its factor with the ridges of a fill's first round
	opens   bool      // that factor exists
}

func (f *Filler) patternOf(unknown nodeSet) *pattern {
	for k := range f.patterns {
		if f.patterns[k].unknown == unknown {
			return &f.patterns[k]
		}
	}
	d, p := f.design, &f.patterns[f.oldest]
	f.oldest, p.unknown = (f.oldest+1)%len(f.patterns), unknown
	mirrored := 1<<d.dims - 1
	for axis, images := range d.images {
		for k, image := range images {
			if unknown.has(k) != unknown.has(image) {
				mirrored &^= 1 << axis
			}
		}
	}
	row := 0
	for class := range mirrored + 1 {
		first := row
		for t, power := range d.powers[:d.terms] {
			if parity(power)&mirrored != class {
				continue
			}
			p.order[row], p.first[row] = t, first
			for k, term := range d.byTerm[t] {
				if f.weighted[k] = d.weights[k] * term; unknown.has(k) {
					f.weighted[k] = 0
				}
			}
			for col := first; col <= row; col++ {
				p.normal[row*d.terms+col] = floats.Dot(f.weighted, d.byTerm[p.order[col]])
			}
			row++
		}
	}
	p.opens = p.factorize(p.opening, d, ridgesFor(openingNoise, 1))
	return p
}

// factorize writes the Cholesky factor of the normal matrix, with the square of
// its degree's ridge added to each term. The diagonal is stored inverted.
func (p *pattern) factorize(factor []float64, d *fillDesign, ridges [degree + 1]float64) bool {
	n := d.terms
	for col, last := 0, -1; col < n; col++ {
		for last+1 < n && p.first[last+1] <= col {
			last++
		}
		first, ridge := p.first[col], ridges[degreeOf(d.powers[p.order[col]])]
		own := factor[col*n+first : col*n+col]
		pivot := p.normal[col*n+col] + ridge*ridge - dot(own, own)
		if !(pivot > 0) {
			return false
		}
		inverse := 1 / math.Sqrt(pivot)
		factor[col*n+col] = inverse
		// Three rows at a time, since one sum alone would wait for itself.
		for row := col + 1; row <= last; row += 3 {
			i, j, k := row*n+col, min(row+1, last)*n+col, min(row+2, last)*n+col
			a, b, c := factor[i-len(own):][:len(own)], factor[j-len(own):][:len(own)], factor[k-len(own):][:len(own)]
			x, y, z := p.normal[i], p.normal[j], p.normal[k]
			for t, v := range own {
				x, y, z = x-a[t]*v, y-b[t]*v, z-c[t]*v
			}
			factor[i], factor[j], factor[k] = x*inverse, y*inverse, z*inverse
		}
	}
	return true
}

// forward solves factor·x = b.
func (p *pattern) forward(factor, x, b []float64) {
	n := len(x)
	for row, first := range p.first {
		x[row] = (b[row] - dot(factor[row*n+first:row*n+row], x[first:])) * factor[row*n+row]
	}
}

// backward solves factorᵀ·x = b in place.
func (p *pattern) backward(factor, x []float64) {
	n := len(x)
	for row := n - 1; row >= 0; row-- {
		x[row] *= factor[row*n+row]
		for col := p.first[row]; col < row; col++ {
			x[col] -= x[row] * factor[row*n+col]
		}
	}
}

// dot takes as much of b as a has. Most lists are so short that assembly would not repay its call.
func dot(a, b []float64) (sum float64) {
	if b = b[:len(a)]; len(a) > 12 {
		return floats.Dot(a, b)
	}
	for k, v := range a {
		sum += v * b[k]
	}
	return sum
}

package optimize

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"hkappa/internal/kernel"
	"hkappa/internal/network/mlp"
)

// curvatures returns a symmetric matrix with eigenvalues from 1 to 1/30, on random axes.
func curvatures(random *rand.Rand, n int) mlp.Matrix {
	var qr mat.QR
	axes := mat.NewDense(n, n, nil)
	axes.Apply(func(int, int, float64) float64 { return random.NormFloat64() }, axes)
	qr.Factorize(axes)
	qr.QTo(axes)
	m := matrix(n, n)
	for k := range n * n * n {
		r, c, axis := k/n/n, k/n%n, k%n
		m.Row(r)[c] += float32(axes.At(r, axis) * axes.At(c, axis) * math.Pow(30, -float64(axis)/float64(n-1)))
	}
	return m
}

// The gradient left·W·right has a valley that Adam can only crawl along.
func TestSoapFollowsAnObliqueValley(t *testing.T) {
	const rows, cols, steps = 9, 13, 2000
	distanceLeft := func(newOptimizer func(weights, mean, square []mlp.Matrix) optimizer) float64 {
		random := rand.New(rand.NewPCG(1, 1))
		left, right := curvatures(random, rows), curvatures(random, cols)
		w, half, gradient := matrix(rows, cols), matrix(rows, cols), matrix(rows, cols)
		for k := range rows * cols {
			w.Row(k / cols)[k%cols] = random.Float32() - 0.5
		}
		o := newOptimizer([]mlp.Matrix{w}, []mlp.Matrix{matrix(rows, cols)}, []mlp.Matrix{matrix(rows, cols)})
		for step := 1; step <= steps; step++ {
			kernel.Multiply(half, left.AsIs(), w, kernel.Store)
			kernel.Multiply(gradient, half.AsIs(), right, kernel.Store)
			o.begin(step, 0.01*(1-float64(step)/steps))
			o.update(0, gradient)
		}
		return mat.Norm(mat.NewVecDense(len(w.Data), widened(w.Data)), 2)
	}
	byAdam := distanceLeft(func(w, mean, square []mlp.Matrix) optimizer { return newAdam(w, mean, square, 0) })
	bySoap := distanceLeft(func(w, mean, square []mlp.Matrix) optimizer { return newSoap(w, mean, square, 0) })
	if !(bySoap < byAdam/1000) {
		t.Errorf("SOAP ends %.2e from the minimum, and Adam %.2e", bySoap, byAdam)
	}
}

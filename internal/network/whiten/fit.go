package whiten

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// blockRows keeps a block of a hundred features in the second-level cache.
	blockRows = 1024
	// noiseFloor is the share of the largest variance below which a
	// component holds only the rounding of float32 features.
	noiseFloor = 1e-12
)

// An Accumulator gathers first and second moments in constant memory. The
// result depends on the rows' order, but not on jobs or on how they were cut.
type Accumulator struct {
	jobs     int
	rows     int
	shift    []float64   // the first row; subtracting it avoids cancellation
	block    [][]float64 // shifted rows not yet summed, by feature
	sums     []float64
	products [][]float64 // lower triangle
}

// NewAccumulator returns an Accumulator that uses up to jobs goroutines.
func NewAccumulator(features, jobs int) *Accumulator {
	a := &Accumulator{jobs: max(1, min(jobs, features)), shift: make([]float64, features), sums: make([]float64, features)}
	for i := range features {
		a.block = append(a.block, make([]float64, 0, blockRows))
		a.products = append(a.products, make([]float64, i+1))
	}
	return a
}

// Add counts the given rows of columns, which holds one slice for each feature.
func (a *Accumulator) Add(columns [][]float32, rows []int) {
	for len(rows) > 0 {
		part := rows[:min(len(rows), blockRows-len(a.block[0]))]
		for i, column := range columns {
			if a.rows == 0 {
				a.shift[i] = float64(column[part[0]])
			}
			block, shift := a.block[i], a.shift[i]
			for _, row := range part {
				block = append(block, float64(column[row])-shift)
			}
			a.block[i] = block
		}
		a.rows, rows = a.rows+len(part), rows[len(part):]
		if len(a.block[0]) == blockRows {
			a.sumBlock()
		}
	}
}

func (a *Accumulator) sumBlock() {
	var workers sync.WaitGroup
	for job := range a.jobs {
		workers.Go(func() {
			for i := job; i < len(a.block); i += a.jobs {
				a.sums[i] += floats.Sum(a.block[i])
				for j := range a.products[i] {
					a.products[i][j] += floats.Dot(a.block[i], a.block[j])
				}
			}
		})
	}
	workers.Wait()
	for i := range a.block {
		a.block[i] = a.block[i][:0]
	}
}

// Fit returns the transform with every component that has variance, largest
// first, each with its largest entry positive. As in scikit-learn, Std divides
// by n and Variance by n − 1, and a constant feature has Std 1.
func (a *Accumulator) Fit() (*Transform, error) {
	if a.rows < 2 {
		return nil, fmt.Errorf("a PCA needs at least 2 rows, not %d", a.rows)
	}
	a.sumBlock()
	n, features := float64(a.rows), len(a.sums)
	scatter := func(i, j int) float64 { return a.products[i][j] - a.sums[i]*a.sums[j]/n }
	t := &Transform{Center: make([]float64, features)} // z-scores are already centred
	covariance := mat.NewSymDense(features, nil)
	for i := range features {
		t.Mean = append(t.Mean, a.shift[i]+a.sums[i]/n)
		t.Std = append(t.Std, cmp.Or(math.Sqrt(max(0, scatter(i, i))/n), 1))
		for j := range i + 1 {
			covariance.SetSym(i, j, scatter(i, j)/(t.Std[i]*t.Std[j]*(n-1)))
		}
	}
	if err := t.findComponents(covariance); err != nil {
		return nil, err
	}
	return t, t.Validate()
}

func (t *Transform) findComponents(covariance *mat.SymDense) error {
	var eigen mat.EigenSym
	if !eigen.Factorize(covariance, true) {
		return errors.New("the PCA did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	variances := eigen.Values(nil) // ascending
	for k, variance := range slices.Backward(variances) {
		if variance <= noiseFloor*variances[len(variances)-1] {
			break
		}
		component := mat.Col(nil, k, &vectors)
		if -floats.Min(component) > floats.Max(component) {
			floats.Scale(-1, component)
		}
		t.Components, t.Variance = append(t.Components, component), append(t.Variance, variance)
	}
	if len(t.Components) == 0 {
		return errors.New("every feature is constant, so there is no PCA to fit")
	}
	return nil
}

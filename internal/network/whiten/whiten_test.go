package whiten

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// correlated returns columns that share a random part, far from the origin.
func correlated(features, rows int) [][]float32 {
	random := rand.New(rand.NewPCG(1, 2))
	columns := make([][]float32, features)
	for range rows {
		shared := random.NormFloat64()
		for i := range columns {
			columns[i] = append(columns[i], float32(1000+float64(i-2)*shared+random.NormFloat64()))
		}
	}
	return columns
}

func fit(columns [][]float32, jobs, chunk int) (*Transform, error) {
	rows := make([]int, len(columns[0]))
	for i := range rows {
		rows[i] = i
	}
	a := NewAccumulator(len(columns), jobs)
	for part := range slices.Chunk(rows, chunk) {
		a.Add(columns, part)
	}
	return a.Fit()
}

func TestExactAnswerWithConstantAndDependentFeatures(t *testing.T) {
	got, err := fit([][]float32{{1, 3, 1, 3}, {7, 7, 7, 7}, {0, 8, 0, 8}, {-1, -1, 1, 1}}, 1, 4)
	if err != nil || len(got.Components) != 2 {
		t.Fatalf("got %v, %v", got, err)
	}
	half := math.Sqrt(0.5)
	for _, pair := range [][2][]float64{
		{got.Mean, {2, 7, 4, 0}},
		{got.Std, {1, 1, 4, 1}},
		{got.Variance, {8.0 / 3, 4.0 / 3}},
		{got.Components[0], {half, 0, half, 0}},
		{got.Components[1], {0, 0, 0, 1}},
	} {
		if !floats.EqualApprox(pair[0], pair[1], 1e-12) {
			t.Errorf("got %v, want %v", pair[0], pair[1])
		}
	}
}

func TestOutputIsWhite(t *testing.T) {
	const features, rows = 6, 3000
	columns := correlated(features, rows)
	transform, err := fit(columns, 2, 700)
	if err != nil {
		t.Fatal(err)
	}
	white, x := mat.NewDense(rows, features, nil), make([]float64, features)
	for row := range rows {
		for i, column := range columns {
			x[i] = float64(column[row])
		}
		transform.Apply(white.RawRowView(row), x)
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, white, nil)
	identity := mat.NewDiagDense(features, slices.Repeat([]float64{1}, features))
	if !mat.EqualApprox(&covariance, identity, 1e-10) || math.Abs(mat.Sum(white)) > 1e-7 {
		t.Errorf("sum %v, covariance\n%v", mat.Sum(white), mat.Formatted(&covariance))
	}
}

func TestJobsAndBatchesDoNotChangeABit(t *testing.T) {
	columns := correlated(9, 2500)
	want, _ := fit(columns, 1, 2500)
	if got, err := fit(columns, 4, 33); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestDegenerateDataAreRefused(t *testing.T) {
	for _, columns := range [][][]float32{{{}}, {{1}}, {{1, 1}, {2, 2}}} {
		if got, err := fit(columns, 1, 1); err == nil {
			t.Errorf("%v gave %v", columns, got)
		}
	}
}

func TestValidate(t *testing.T) {
	for i, spoil := range []func(*Transform){
		func(t *Transform) { t.Std[1] = 0 },
		func(t *Transform) { t.Variance[0] = -1 },
		func(t *Transform) { t.Mean[0] = math.NaN() },
		func(t *Transform) { t.Center = nil },
		func(t *Transform) { t.Components[1] = t.Components[1][1:] },
		func(t *Transform) { t.Truncate(0) },
	} {
		transform, _ := fit(correlated(3, 10), 1, 10)
		if spoil(transform); transform.Validate() == nil {
			t.Errorf("fault %d passed", i)
		}
	}
}

func BenchmarkFit100Features(b *testing.B) {
	columns := correlated(100, 100_000)
	for b.Loop() {
		if _, err := fit(columns, 1, 1<<15); err != nil {
			b.Fatal(err)
		}
	}
}

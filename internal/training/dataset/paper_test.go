package dataset

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hkappa/internal/curvature/paper"
	"hkappa/internal/network/whiten"
	"hkappa/internal/parallel"
	"hkappa/internal/training/stratify"
)

// every returns the samples of every n-th unit.
func every(n, units int, generate func(seed uint64, unit int) []Sample) []Sample {
	parts := make([][]Sample, (units-n/2+n-1)/n)
	parallel.Each(2, len(parts), func(_, k int) { parts[k] = generate(1, n/2+k*n) })
	return slices.Concat(parts...)
}

func column[T float32 | float64](samples []Sample, value func(Sample) float32) []T {
	values := make([]T, len(samples))
	for k, s := range samples {
		values[k] = T(value(s))
	}
	return values
}

func exactOf(s Sample) float32 { return s.Exact }

func featureOf(f int) func(Sample) float32 { return func(s Sample) float32 { return s.Features[f] } }

// The figures are those of the authors' data for η = 7, which hold half as many
// circle rows as Algorithm 2 gives. One unit in 19 stands for the whole set.
func TestFingerprintsMatchTheAuthors(t *testing.T) {
	const stride = 19
	check := func(what string, got, want, share float64) {
		t.Helper()
		if !(math.Abs(got-want) <= share*math.Abs(want)) {
			t.Errorf("%s is %.4g, not within %g%% of %.4g", what, got, 100*share, want)
		}
	}
	circles := every(stride, CircleDefaults.Units(), CircleDefaults.GenerateCircularDataSet)
	sines := every(stride, SineDefaults.Units(), SineDefaults.GenerateSinusoidalDataSet)
	var all []Sample
	for k, keep := range stratify.Balance(column[float32](sines, exactOf), 100, 2.0/3, 1) {
		if keep {
			all = append(all, sines[k])
		}
	}
	check("the number of radii", float64(CircleDefaults.Units()), 499, 0)
	check("the number of sine fields", float64(SineDefaults.Units()), 12654, 0)
	check("the number of circle rows", stride*float64(len(circles)), 982e3, 0.03)
	check("the number of sine rows", stride*float64(len(sines)), 1.80e6, 0.03)
	check("the number of balanced sine rows", stride*float64(len(all)), 0.99e6, 0.05)
	for four := range slices.Chunk(circles, 4) {
		all = append(all, four[:2]...)
	}

	columns, rows := make([][]float32, paper.Size), make([]int, len(all))
	for f := range columns {
		columns[f] = column[float32](all, featureOf(f))
	}
	for k := range rows {
		rows[k] = k
	}
	moments := whiten.NewAccumulator(paper.Size, 1)
	moments.Add(columns, rows)
	pca, err := moments.Fit()
	if err != nil {
		t.Fatal(err)
	}
	const mm, centre, pp, nx, numeric = 0, 4, 8, 13, 27
	check("the mean of φ₀₀", pca.Mean[centre], -0.069, 0.1) // its sampling error is 3%
	for f, want := range map[int]float64{mm: -1.384, pp: 1.054, nx: 0.630, numeric: -0.309} {
		check("a feature's mean", pca.Mean[f], want, 0.02)
	}
	check("the deviation of φ₀₀", pca.Std[centre], 0.517, 0.02)
	check("the deviation of numerical hκ", pca.Std[numeric], 0.172, 0.02)
	for k, want := range []float64{17.43, 6.55, 2.14, 1.11, 0.43} {
		check("a PCA variance", pca.Variance[k], want, 0.04)
	}
	misses := column[float64](all, func(s Sample) float32 { return max(s.Features[numeric]-s.Exact, s.Exact-s.Features[numeric]) })
	check("the baseline's MAE", stat.Mean(misses, nil), 1.98e-2, 0.04)
	check("the baseline's RMSE", math.Sqrt(stat.MomentAbout(2, misses, 0, nil)), 3.09e-2, 0.04)
	check("the baseline's MaxAE", slices.Max(misses), 1.54e-1, 0.06)
}

func TestSamplesAreInStandardFormWithTheirTwins(t *testing.T) {
	for _, samples := range [][]Sample{CircleDefaults.GenerateCircularDataSet(1, 3), SineDefaults.GenerateSinusoidalDataSet(1, 700)} {
		if len(samples) == 0 {
			t.Fatal("no samples")
		}
		const m0, zeroM, nx, ny = 1, 3, 13, 22
		for pair := range slices.Chunk(samples, 2) {
			a, b := pair[0].Features, pair[1].Features
			if pair[0].Exact >= 0 || a[nx] < 0 || a[ny] < 0 || pair[0].Exact != pair[1].Exact || a[nx] != b[ny] || a[m0] != b[zeroM] {
				t.Fatalf("%v are not twins in standard form", pair)
			}
		}
	}
}

func TestRedistancingAroundDrawnNodesEqualsTheWholeBand(t *testing.T) {
	whole := SineDefaults
	whole.WholeBand = true
	for _, unit := range []int{5, 4000, 12000} {
		got, want := SineDefaults.GenerateSinusoidalDataSet(1, unit), whole.GenerateSinusoidalDataSet(1, unit)
		if len(got) == 0 || len(got) != len(want) {
			t.Fatalf("unit %d has %d rows, want %d", unit, len(got), len(want))
		}
		for k := range got {
			for f, v := range got[k].Features {
				if !(math.Abs(float64(v-want[k].Features[f])) < 2e-5) {
					t.Fatalf("unit %d, row %d: feature %d is %g, want %g", unit, k, f, v, want[k].Features[f])
				}
			}
		}
	}
}

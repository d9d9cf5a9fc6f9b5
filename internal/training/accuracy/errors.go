package accuracy

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hkappa/internal/curvature"
)

// Errors compare estimates with exact values.
type Errors struct {
	MAE, MaxAE, RMSE float64
	// The least-squares line of the estimates on the exact values, and their correlation.
	Slope, Intercept, Correlation float64
}

// Compare returns the errors of estimates.
func Compare(exact, estimates []float64) Errors {
	n := float64(len(exact))
	e := Errors{
		MAE:         floats.Distance(exact, estimates, 1) / n,
		MaxAE:       floats.Distance(exact, estimates, math.Inf(1)),
		RMSE:        floats.Distance(exact, estimates, 2) / math.Sqrt(n),
		Correlation: stat.Correlation(exact, estimates, nil),
	}
	e.Intercept, e.Slope = stat.LinearRegression(exact, estimates, nil, false)
	return e
}

// HK lists the points' hκ.
func HK(points []curvature.Point) []float64 {
	values := make([]float64, len(points))
	for k, p := range points {
		values[k] = p.HK
	}
	return values
}

package accuracy_test

import (
	"math"
	"testing"

	"hkappa/internal/training/accuracy"
)

func TestCompare(t *testing.T) {
	e := accuracy.Compare([]float64{-1, 0, 1, 2}, []float64{-1, 1, 3, 5})
	within(t, "MAE", e.MAE, 1.5, 1e-12)
	within(t, "MaxAE", e.MaxAE, 3, 1e-12)
	within(t, "RMSE", e.RMSE, math.Sqrt(3.5), 1e-12)
	within(t, "the slope", e.Slope, 2, 1e-12)
	within(t, "the intercept", e.Intercept, 1, 1e-12)
	within(t, "the correlation", e.Correlation, 1, 1e-12)
}

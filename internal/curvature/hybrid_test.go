package curvature

import (
	"math"
	"testing"
)

func TestMLCurvatureBlendsAndRestoresTheSign(t *testing.T) {
	const estimate, reflected = -0.001, -0.003
	for _, c := range []struct{ numerical, want float64 }{{0.004, 0.004}, {0.0055, 0.0065}, {0.007, 0.009}, {0.3, 0.302}} {
		for _, sign := range []float64{1, -1} {
			if got := mlCurvature(sign*c.numerical, estimate, reflected); math.Abs(got-sign*c.want) > 1e-15 {
				t.Errorf("a numerical hκ of %g gives %g, want %g", sign*c.numerical, got, sign*c.want)
			}
		}
	}
}

package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSiLUAgreesWithItsDefinition(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, _, cols int) {
			z, slopes := guardedOutput[float32](t, random, rows, cols), guardedOutput[float32](t, random, rows, cols)
			for r := range rows {
				for c := range cols {
					z.Row(r)[c] *= []float32{0, 1e-30, 1, 1, 5, 100, 1e9}[random.IntN(7)]
				}
			}
			var want, wantSlopes []float64
			for _, v := range values(z) {
				sigmoid := 1 / (1 + math.Exp(-v))
				want, wantSlopes = append(want, v*sigmoid), append(wantSlopes, sigmoid*(1+v*(1-sigmoid)))
			}
			alone := guardedOutput[float32](t, random, rows, cols)
			for r := range rows {
				copy(alone.Row(r), z.Row(r))
			}
			SiLU(z, slopes)
			SiLUValues(alone)
			mustHaveSameBits(t, "values alone", values(alone), values(z))
			mustBeClose(t, "values", values(z), want, 1e-7, 5e-7)
			mustBeClose(t, "slopes", values(slopes), wantSlopes, 3e-6, 0)
		})
	})
}

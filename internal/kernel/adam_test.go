package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func randomAdam(t *testing.T, random *rand.Rand, rows, cols int) Adam {
	m := func(rows int) Matrix[float32] { return guardedOutput[float32](t, random, rows, cols) }
	s := Adam{m(rows), m(rows), m(rows), m(1)}
	for r := range rows {
		for c, v := range s.Square.Row(r) {
			s.Square.Row(r)[c] = 0.1 + v*v
		}
	}
	return s
}

func (s *Adam) values() []float64 { return values(s.Weights, s.Mean, s.Square) }

func (s *Adam) clone() Adam { return Adam{clone(s.Weights), clone(s.Mean), clone(s.Square), s.Decay} }

func TestAdamAgreesWithItsDefinition(t *testing.T) {
	const beta1, beta2, rate, epsilon, keep = 0.8, 0.9, 0.3, 0.01, 0.7
	var step AdamStep
	step.Set(beta1, beta2, rate, epsilon, keep)
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, _, cols int) {
			s, gradient := randomAdam(t, random, rows, cols), guardedMatrix[float32](t, random, rows, cols)
			want, n := s.values(), rows*cols
			w, m, v := want[:n], want[n:2*n], want[2*n:]
			for k, g := range values(gradient) {
				g += float64(s.Decay.Data[k%cols]) * w[k]
				m[k], v[k] = beta1*m[k]+(1-beta1)*g, beta2*v[k]+(1-beta2)*g*g
				w[k] = keep*w[k] - rate*m[k]/(math.Sqrt(v[k])+epsilon)
			}
			s.Update(gradient, &step)
			mustBeClose(t, fmt.Sprint(rows, "×", cols), s.values(), want, 1e-6, 1e-6)
		})
	})
}

func TestDescendIsMultiplyAndUpdate(t *testing.T) {
	var step AdamStep
	step.Set(0.9, 0.999, 0.1, 1e-7, 1)
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, depth, cols int) {
			a, _ := leftFactor[float32](t, random, rows, depth)
			b, gradient := guardedMatrix[float32](t, random, depth, cols), NewMatrix[float32](rows, cols)
			fused := randomAdam(t, random, rows, cols)
			apart := fused.clone()
			fused.Descend(a, b, &step)
			Multiply(gradient, a, b, Store)
			apart.Update(gradient, &step)
			mustHaveSameBits(t, fmt.Sprint(rows, "×", depth, "×", cols), fused.values(), apart.values())
		})
	})
}

// The first step is rate·sign(g) for any gradient well above epsilon, and no
// gradient, however small, may give NaN.
func TestAdamTakesGradientsOfAnySize(t *testing.T) {
	const epsilon = 1e-12
	var step AdamStep
	step.Set(0, 0, 1, epsilon, 1)
	EachSet(t, func(t *testing.T, _ *rand.Rand) {
		m := func() Matrix[float32] { return NewMatrix[float32](1, 64) }
		s, gradient := Adam{m(), m(), m(), m()}, m()
		var want []float64
		for c := range gradient.Cols {
			g := float32(math.Pow(10, float64(c-48)))
			gradient.Data[c], want = g, append(want, -float64(g)/(float64(g)+epsilon))
		}
		s.Update(gradient, &step)
		mustBeClose(t, "weights", values(s.Weights), want, 2e-6, 0)
	})
}

// Denormal weights or moments would slow late epochs many times over.
func TestDecayLeavesNoDenormals(t *testing.T) {
	var step AdamStep
	step.Set(0.5, 0.5, 0.1, 1, 0.5)
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		s, none := randomAdam(t, random, 2, 9), NewMatrix[float32](2, 9)
		for c := range s.Decay.Cols {
			s.Decay.Data[c] = 0.1
		}
		for range 300 {
			s.Update(none, &step)
			for _, v := range s.values() {
				if v != 0 && !(math.Abs(v) >= 0x1p-126) {
					t.Fatalf("%g is denormal", v)
				}
			}
		}
		mustBeClose(t, "state", s.values(), make([]float64, 3*2*9), 1e-17, 0)
		if tiny := math.Float32frombits(1 + random.Uint32N(9)); math.Float32bits(tiny+tiny) == 0 {
			t.Error("the processor was left flushing denormals")
		}
	})
}

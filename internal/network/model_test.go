package network

import (
	"math"
	"math/rand/v2"
	"testing"

	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
)

func TestCompileFoldsThePreprocessingIn(t *testing.T) {
	m := Model{
		Features: []string{"a", "b", "c"},
		Transform: &whiten.Transform{
			Mean: []float64{1, -2, 0.5}, Std: []float64{2, 0.1, 1}, Center: []float64{0.1, 0, -0.2},
			Components: [][]float64{{0.6, 0.8, 0}, {0, 0, 1}}, Variance: []float64{3, 0.2},
		},
		Network: mlp.New(2, 9, 2, 1, mlp.SiLU, rand.New(rand.NewPCG(1, 1))),
	}
	if err := m.Validate(); err != nil {
		t.Fatal(err)
	}
	var whitened [2]float64
	m.Transform.Apply(whitened[:], []float64{0.25, -1.75, 2})
	plain, folded := mlp.NewPass(m.Network), mlp.NewPass(m.Compile())
	copy(plain.Input(0), []float32{float32(whitened[0]), float32(whitened[1])})
	copy(folded.Input(0), []float32{0.25, -1.75, 2})
	if got, want := folded.Forward(1).Data[0], plain.Forward(1).Data[0]; want == 0 || math.Abs(float64(got/want-1)) > 1e-4 {
		t.Errorf("the compiled network gives %g, want %g", got, want)
	}
}

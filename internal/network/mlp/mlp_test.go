package mlp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"hkappa/internal/kernel"
)

// plainOutput is a network's definition.
func plainOutput(n *Network, inputs []float32) float64 {
	var signals []float64
	for _, v := range inputs {
		signals = append(signals, float64(v))
	}
	for l, layer := range n.Layers {
		sums := make([]float64, layer.Rows)
		for r := range sums {
			for c, v := range append(signals, 1) {
				sums[r] += float64(layer.Row(r)[c]) * v
			}
			if hidden := l < len(n.Layers)-1; hidden && n.Activation == ReLU {
				sums[r] = max(sums[r], 0)
			} else if hidden {
				sums[r] /= 1 + math.Exp(-sums[r])
			}
		}
		signals = sums
	}
	return signals[0]
}

// randomPass has biases, and inputs for all its samples.
func randomPass(random *rand.Rand, inputs, width int, activation Activation) *Pass {
	n := New(inputs, width, 3, 1, activation, random)
	for _, layer := range n.Layers {
		for r := range layer.Rows {
			layer.Row(r)[layer.Cols-1] = random.Float32() - 0.5
		}
	}
	p := NewTrainingPass(n)
	for s := range Capacity {
		for k := range inputs {
			p.Input(s)[k] = float32(random.NormFloat64())
		}
	}
	return p
}

func eachKernelAndActivation(t *testing.T, test func(*testing.T, *rand.Rand, Activation)) {
	// The fastest comes last, and so stays in use.
	for _, name := range slices.Backward(kernel.Available()) {
		if err := kernel.Use(name); err != nil {
			t.Fatal(err)
		}
		for _, activation := range []Activation{ReLU, SiLU} {
			t.Run(name+" "+string(activation), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 1)), activation) })
		}
	}
}

func TestForwardAgreesWithTheDefinition(t *testing.T) {
	eachKernelAndActivation(t, func(t *testing.T, random *rand.Rand, activation Activation) {
		for _, width := range []int{1, 15, 16, 70} {
			p := randomPass(random, 1+random.IntN(40), width, activation)
			for _, samples := range []int{1, Capacity, 37} {
				for s, got := range p.Forward(samples).Row(0) {
					if want := plainOutput(p.network, p.Input(s)); !(math.Abs(float64(got)-want) < 2e-6) {
						t.Fatalf("width %d, sample %d of %d: got %g, want %g", width, s, samples, got, want)
					}
				}
			}
		}
	})
}

func TestBackwardAgreesWithFiniteDifferences(t *testing.T) {
	eachKernelAndActivation(t, func(t *testing.T, random *rand.Rand, activation Activation) {
		p := randomPass(random, 5, 17, activation)
		// The smaller batch must not see what the larger left behind.
		for _, samples := range []int{Capacity, 7} {
			slopes, gradient := make([]float32, samples), p.network.Zeros()
			for s := range slopes {
				slopes[s] = random.Float32() - 0.5
			}
			p.Forward(samples)
			p.Backward([][]float32{slopes}, func(l int, errors kernel.Operand[float32], inputs Matrix) {
				kernel.Multiply(gradient[l], errors, inputs, kernel.Store)
			})
			lossAt := func(w *float32, value float32) (loss float64) {
				defer func(before float32) { *w = before }(*w)
				*w = value
				for s, slope := range slopes {
					loss += float64(slope) * plainOutput(p.network, p.Input(s))
				}
				return loss
			}
			for l, layer := range p.network.Layers {
				for k := 0; k < layer.Rows*layer.Cols; k += 7 {
					r, c := k/layer.Cols, k%layer.Cols
					w := &layer.Row(r)[c]
					above, below := *w+1e-6, *w-1e-6
					want := (lossAt(w, above) - lossAt(w, below)) / float64(above-below)
					if got := float64(gradient[l].Row(r)[c]); !(math.Abs(got-want) < 2e-6) {
						t.Fatalf("%d samples, layer %d, weight %d, %d: got %g, want %g", samples, l, r, c, got, want)
					}
				}
			}
		}
	})
}

func TestNewIsGlorotUniformWithoutBiases(t *testing.T) {
	n := New(18, 130, 4, 1, ReLU, rand.New(rand.NewPCG(1, 1)))
	if n.Parameters() != 53691 {
		t.Errorf("the paper's network has %d parameters", n.Parameters())
	}
	for l, layer := range n.Layers {
		limit := float32(math.Sqrt(6 / float64(layer.Rows+layer.Cols-1)))
		weights := Flatten([]Matrix{layer.Corner(layer.Rows, layer.Cols-1)})
		if lo, hi := slices.Min(weights)/limit, slices.Max(weights)/limit; lo < -1 || lo > -0.9 || hi < 0.9 || hi > 1 || layer.Row(0)[layer.Cols-1] != 0 {
			t.Errorf("layer %d runs from %g to %g of its limit, or has a bias", l, lo, hi)
		}
	}
}

func TestUnflattenTakesExactlyWhatFlattenGave(t *testing.T) {
	n := New(3, 4, 2, 1, ReLU, rand.New(rand.NewPCG(1, 1)))
	values, copied := Flatten(n.Layers), n.Zeros()
	if Unflatten(copied, values[1:]) || Unflatten(copied, append(values, 0)) || !Unflatten(copied, values) || !slices.Equal(Flatten(copied), values) {
		t.Error("the round trip failed, or a wrong count passed")
	}
}

func TestPruningDropsOnlyDeadUnits(t *testing.T) {
	eachKernelAndActivation(t, func(t *testing.T, random *rand.Rand, activation Activation) {
		p := randomPass(random, 4, 9, activation)
		layers := p.network.Layers
		silence := func(layer, unit int, in, out bool) {
			for c := 0; in && c < layers[layer].Cols-1; c++ {
				layers[layer].Row(unit)[c] = 1e-20
			}
			for r := 0; out && r < layers[layer+1].Rows; r++ {
				layers[layer+1].Row(r)[unit] = -1e-20
			}
		}
		silence(0, 2, true, true)
		silence(2, 8, true, true)
		silence(1, 3, true, false) // its bias still counts
		pruned := p.network.Pruned()
		if rows := []int{pruned.Layers[0].Rows, pruned.Layers[1].Rows, pruned.Layers[2].Rows}; !slices.Equal(rows, []int{8, 9, 8}) {
			t.Errorf("the layers keep %v units", rows)
		}
		for s := range Capacity {
			if got, want := plainOutput(pruned, p.Input(s)), plainOutput(p.network, p.Input(s)); !(math.Abs(got-want) < 1e-15) {
				t.Fatalf("got %g, want %g", got, want)
			}
		}
	})
}

package modelfile

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"hkappa/internal/curvature"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
	"hkappa/internal/training/optimize"
	"hkappa/internal/training/shape"
)

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want an error with %q", err, phrase)
	}
}

// randomModel takes the paper's features.
func randomModel(seed uint64, components, width, layers int) *network.Model {
	random, features := rand.New(rand.NewPCG(seed, 0)), network.PaperFeatures()
	positive := func(n int) (values []float64) {
		for range n {
			values = append(values, 0.1+random.Float64())
		}
		return values
	}
	n := len(features)
	t := &whiten.Transform{Mean: positive(n), Std: positive(n), Center: positive(n), Variance: positive(components)}
	for range components {
		t.Components = append(t.Components, positive(n))
	}
	return &network.Model{Features: features, Transform: t, Network: mlp.New(components, width, layers, 1, mlp.ReLU, random)}
}

// forAnyModel checks a property on models of many sizes.
func forAnyModel(t *testing.T, property func(*rapid.T, *network.Model)) {
	must(t, flag.Set("rapid.seed", "1"))
	rapid.Check(t, func(t *rapid.T) {
		property(t, randomModel(rapid.Uint64().Draw(t, "seed"), rapid.IntRange(1, 28).Draw(t, "components"),
			rapid.IntRange(1, 33).Draw(t, "width"), rapid.IntRange(1, 4).Draw(t, "layers")))
	})
}

func reread(t rapid.TB, meta stream.Meta, weights *stream.Batch) (*Stored, error) {
	var data bytes.Buffer
	w := stream.NewWriter(&data, meta, false)
	must(t, w.Write(weights))
	must(t, w.Finish())
	return OpenOrRead("-", &data)
}

func TestStreamRoundTrip(t *testing.T) {
	forAnyModel(t, func(t *rapid.T, m *network.Model) {
		want := &Stored{
			Model: m, History: stream.History{{Tool: "trainmlp"}},
			Training: Training{TrainRows: 7, Test: optimize.Errors{MAE: 0.1}, Curve: optimize.Curve{{Rate: 1e-3}}},
		}
		want.Eta, want.Steps = rapid.IntRange(0, 11).Draw(t, "eta"), rapid.IntRange(0, 20).Draw(t, "steps")
		meta, weights := want.Stream()
		if got, err := reread(t, meta, weights); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestUnusableStreamsAreExplained(t *testing.T) {
	meta, weights := (&Stored{Model: randomModel(1, 2, 3, 1)}).Stream()
	described := func(activation mlp.Activation, shapes ...[2]int) stream.Meta {
		return meta.With(network.KeyArchitecture, network.Architecture{Features: network.PaperFeatures(), Activation: activation, Shapes: shapes})
	}
	for phrase, meta := range map[string]stream.Meta{
		"do not describe a network":   {},
		"hkappa.network is not valid": meta.With(network.KeyArchitecture, "text"),
		"0 components":                meta.Without(network.KeyTransform),
		"need 17 weights":             described(mlp.ReLU, [2]int{4, 3}, [2]int{1, 5}),
		"widths run from":             described(mlp.ReLU, [2]int{1 << 40, 1 << 40}),
		"hidden layers":               described(mlp.ReLU, make([][2]int, 99)...),
		"layer 1 takes 3 inputs":      described(mlp.ReLU, [2]int{1, 4}, [2]int{3, 3}),
		`"tanh" is unknown`:           described("tanh", [2]int{3, 3}, [2]int{1, 4}),
	} {
		_, err := reread(t, meta, weights)
		wantError(t, err, phrase)
	}
	_, err := reread(t, meta, new(stream.Batch).Add(weightColumn, []float64{1, math.Inf(1)}))
	wantError(t, err, "row 2")
}

func TestWrongFeaturesHaveNoMethod(t *testing.T) {
	m := randomModel(1, 2, 3, 1)
	m.Features[0], m.Features[1] = m.Features[1], m.Features[0]
	_, err := curvature.FromModel(m)
	wantError(t, err, "wrong features")
}

func TestEmbeddedModelsAreWhatTheirNamesSay(t *testing.T) {
	check := func(method curvature.Method, dims, eta int) {
		stored, err := Embedded(curvature.ModelName(method, dims, eta))
		must(t, err)
		if got, err := curvature.FromModel(stored.Model); got.Method != method || got.Dims != dims || stored.Eta != eta {
			t.Errorf("the model for %s, eta %d, is one for %s, eta %d (%v)", method, eta, got.Method, stored.Eta, err)
		}
		if history := stored.History.String(); !strings.Contains(history, "trainmlp") || strings.Contains(history, "...") {
			t.Errorf("the model for %s, eta %d, does not record how it was made: %s", method, eta, history)
		}
	}
	for dims := 2; dims <= 3; dims++ {
		check(curvature.Auto, dims, 0)
		check(curvature.Stable, dims, 0)
	}
	for eta := shape.MinEta; eta <= shape.MaxEta; eta++ {
		check(curvature.Paper, 2, eta)
	}
}

func TestNearestEta(t *testing.T) {
	for _, c := range []struct {
		h     float64
		eta   int
		exact bool
	}{{1.0 / 128, 7, true}, {float64(float32(0.00048828)), 11, true}, {0.01, 7, false}, {0.012, 6, false}, {1, 6, false}, {0x1p-14, 11, false}} {
		if eta, exact := curvature.NearestEta(c.h); eta != c.eta || exact != c.exact {
			t.Errorf("spacing %g: got %d, %v", c.h, eta, exact)
		}
	}
}

// use does with a model that was accepted all that the tools do.
func use(t *testing.T, m *network.Model) {
	_, _ = curvature.FromModel(m) // either answer is right
	if inputs := m.Compile().Inputs(); inputs != len(m.Features) {
		t.Errorf("it takes %d inputs for %d features", inputs, len(m.Features))
	}
}

// The fuzzer varies a stream's content: checksums would refuse its varied bytes.
func FuzzStream(f *testing.F) {
	meta, _ := (&Stored{Model: randomModel(1, 2, 3, 1)}).Stream()
	f.Add(meta.Keys[network.KeyArchitecture], meta.Keys[network.KeyTransform], meta.Keys[keyTraining], uint8(13))
	f.Add(`{"features":["a"],"activation":"silu","shapes":[[1,2],[1,2]]}`,
		`{"mean":[0],"std":[1],"components":[[1]],"center":[0],"variance":[1]}`, `{}`, uint8(4))
	f.Fuzz(func(t *testing.T, architecture, transform, training string, weights uint8) {
		meta := stream.Meta{Keys: map[string]string{network.KeyArchitecture: architecture, network.KeyTransform: transform, keyTraining: training}}
		if stored, err := reread(t, meta, new(stream.Batch).Add(weightColumn, make([]float32, weights))); err == nil {
			use(t, stored.Model)
		}
	})
}

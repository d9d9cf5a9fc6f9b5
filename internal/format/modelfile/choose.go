package modelfile

import (
	"embed"
	"fmt"
	"io"
	"math"
	"slices"

	"hkappa/internal/curvature"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/training/shape"
)

//go:embed embedded/*.arrows
var embedded embed.FS

// Embedded returns our own model for a learned method. The paper's method has
// one for each η from shape.MinEta to shape.MaxEta; auto ignores η.
func Embedded(method curvature.Method, eta int) (*Stored, error) {
	name := "auto.arrows"
	if method == curvature.Paper {
		name = fmt.Sprintf("paper%d.arrows", eta)
	}
	return Read(stream.Source{Name: "embedded " + name, Open: func() (io.ReadCloser, error) { return embedded.Open("embedded/" + name) }})
}

// EmbeddedSolver returns a method with its Embedded model, if it needs one.
func EmbeddedSolver(method curvature.Method, eta int) (curvature.Solver, error) {
	if !method.Learned() {
		return curvature.Solver{Method: method}, nil
	}
	stored, err := Embedded(method, eta)
	if err != nil {
		return curvature.Solver{}, err
	}
	return curvature.Solver{Method: method, Network: stored.Compile()}, nil
}

// NearestEta returns the η of the embedded model that suits a spacing best,
// and whether that is the model's own spacing.
func NearestEta(h float64) (eta int, exact bool) {
	wanted := -math.Log2(h)
	eta = int(min(max(math.Round(wanted), shape.MinEta), shape.MaxEta))
	return eta, math.Abs(wanted-float64(eta)) < 1e-5
}

// MethodOf returns the method whose features a model takes.
func MethodOf(m *network.Model) (curvature.Method, error) {
	switch {
	case slices.Equal(m.Features, samples.PaperFeatures()):
		return curvature.Paper, nil
	case slices.Equal(m.Features, samples.AutoFeatures()):
		return curvature.Auto, nil
	}
	return "", fmt.Errorf("the model has the wrong features: its %d, from %q on, are neither the paper's nor auto's; "+
		"train it on all the columns of gencircle and gensine, or of genrandom", len(m.Features), m.Features[0])
}

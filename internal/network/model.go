// Package network joins a network with its preprocessing, reads stored models,
// and holds our own.
package network

import (
	"errors"
	"fmt"
	"math"

	"hkappa/internal/kernel"
	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
)

// Model estimates the error of a numerical curvature from a node's features.
type Model struct {
	Features   []string
	Transform  *whiten.Transform
	Network    *mlp.Network
	Eta, Steps int // of the training data; 0 if unknown or irrelevant
}

// Validate reports why a model that was read cannot be used, if so.
func (m *Model) Validate() error {
	if m.Transform == nil || len(m.Network.Layers) < 2 {
		return errors.New("it lacks its preprocessing or its layers")
	}
	if err := m.Transform.Validate(); err != nil {
		return err
	}
	if len(m.Transform.Mean) != len(m.Features) {
		return fmt.Errorf("its preprocessing takes %d features, not %d", len(m.Transform.Mean), len(m.Features))
	}
	if a := m.Network.Activation; a != mlp.ReLU && a != mlp.SiLU {
		return fmt.Errorf("its activation %q is unknown", a)
	}
	signals := len(m.Transform.Components)
	for l, layer := range m.Network.Layers {
		if layer.Cols != signals+1 {
			return fmt.Errorf("layer %d takes %d inputs but is given %d", l+1, layer.Cols-1, signals)
		}
		signals = layer.Rows
	}
	if signals > 2 {
		return fmt.Errorf("it has %d outputs, not one or two", signals)
	}
	if !m.Network.Finite() {
		return errors.New("a weight is NaN or infinite")
	}
	return nil
}

// Whitening returns a transform as a layer: a row for each component, with its
// offset in the last column.
func Whitening(t *whiten.Transform) kernel.Matrix[float64] {
	features := len(t.Mean)
	layer := kernel.NewMatrix[float64](len(t.Components), features+1)
	for k, component := range t.Components {
		row, deviation := layer.Row(k), math.Sqrt(t.Variance[k])
		for f, weight := range component {
			row[f] = weight / (deviation * t.Std[f])
			row[features] -= row[f]*t.Mean[f] + weight*t.Center[f]/deviation
		}
	}
	return layer
}

// Compile returns a network that takes the raw features: the preprocessing is
// linear, so it folds into the first layer.
func (m *Model) Compile() *mlp.Network {
	network, whitening := m.Network.Pruned(), Whitening(m.Transform)
	first := network.Layers[0]
	weights := kernel.NewMatrix[float64](first.Rows, first.Cols-1)
	for r := range first.Rows {
		for c := range weights.Row(r) {
			weights.Row(r)[c] = float64(first.Row(r)[c])
		}
	}
	product := kernel.NewMatrix[float64](first.Rows, whitening.Cols)
	kernel.Multiply64(product, weights.AsIs(), whitening)
	folded := kernel.NewMatrix[float32](first.Rows, whitening.Cols)
	for r := range first.Rows {
		product.Row(r)[whitening.Cols-1] += float64(first.Row(r)[first.Cols-1])
		for c, w := range product.Row(r) {
			folded.Row(r)[c] = float32(w)
		}
	}
	network.Layers[0] = folded
	// Products of tiny weights are denormal, which slows the plain kernels.
	for _, layer := range network.Layers {
		for k, w := range layer.Data {
			if math.Abs(float64(w)) < 1e-15 {
				layer.Data[k] = 0
			}
		}
	}
	return network
}

// PaperFeatures returns the paper's 28 inputs in order: the stencils of phi,
// nx and ny, each from mm to pp, and then hk_numeric.
func PaperFeatures() []string {
	var names []string
	for _, quantity := range []string{"phi_", "nx_", "ny_"} {
		for _, node := range []string{"mm", "m0", "mp", "0m", "00", "0p", "pm", "p0", "pp"} {
			names = append(names, quantity+node)
		}
	}
	return append(names, "hk_numeric")
}

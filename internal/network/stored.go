package network

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"hkappa/internal/kernel"
	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
)

//go:embed embedded/*.arrows
var embedded embed.FS

// EmbeddedStream returns the stream of one of our own models. The C library
// embeds them gzipped, to stay small.
func EmbeddedStream(name string) ([]byte, error) {
	const gzipMagic = "\x1f\x8b"
	data, err := embedded.ReadFile("embedded/" + name + ".arrows")
	if !bytes.HasPrefix(data, []byte(gzipMagic)) {
		return data, err
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(unpacked)
}

// Embedded returns that model.
func Embedded(name string) (*Model, error) {
	data, err := EmbeddedStream(name)
	if err != nil {
		return nil, err
	}
	return Decode(data)
}

// Architecture is the metadata that gives the weights their shape.
type Architecture struct {
	Features   []string       `json:"features"`
	Activation mlp.Activation `json:"activation"`
	Shapes     [][2]int       `json:"shapes"` // outputs, inputs + 1
}

// The keys of a model stream's metadata, without their prefix.
const (
	KeyArchitecture = "network"
	KeyTransform    = "transform"
)

// Limits on a network, far above any that trains in reasonable time.
const (
	MaxWidth  = 4096
	MaxLayers = 32
)

// Assemble returns the model that a stream's metadata and weights describe.
func Assemble(keys map[string]string, weights []float32) (*Model, error) {
	transform, err := whiten.Parse(cmp.Or(keys[KeyTransform], "{}"))
	if err != nil {
		return nil, fmt.Errorf("metadata %s is not valid: %w", keyPrefix+KeyTransform, err)
	}
	m := &Model{Transform: transform}
	var a Architecture
	for _, field := range []struct {
		key  string
		into any
	}{{KeyArchitecture, &a}, {"eta", &m.Eta}, {"steps", &m.Steps}} {
		if text, found := keys[field.key]; found {
			if err := json.Unmarshal([]byte(text), field.into); err != nil {
				return nil, fmt.Errorf("metadata %s is not valid: %w", keyPrefix+field.key, err)
			}
		}
	}
	if a.Shapes == nil {
		return nil, errors.New("its metadata do not describe a network; use the output of trainmlp as it is")
	}
	layers, err := shapeLayers(a.Shapes, weights)
	if err != nil {
		return nil, err
	}
	m.Features, m.Network = a.Features, &mlp.Network{Activation: a.Activation, Layers: layers}
	return m, m.Validate()
}

// shapeLayers checks the shapes against the weights before it allocates anything.
func shapeLayers(shapes [][2]int, weights []float32) ([]mlp.Matrix, error) {
	if len(shapes) > MaxLayers+1 {
		return nil, fmt.Errorf("it has more than the limit of %d hidden layers", MaxLayers)
	}
	needed := 0
	for _, shape := range shapes {
		if shape[0] < 1 || shape[0] > MaxWidth || shape[1] < 2 || shape[1] > MaxWidth+1 {
			return nil, fmt.Errorf("a layer is %d × %d, but widths run from 1 to %d", shape[0], shape[1], MaxWidth)
		}
		needed += shape[0] * shape[1]
	}
	if needed != len(weights) {
		return nil, fmt.Errorf("its layers need %d weights, but it holds %d", needed, len(weights))
	}
	layers := make([]mlp.Matrix, len(shapes))
	for l, shape := range shapes {
		layers[l] = kernel.NewMatrix[float32](shape[0], shape[1])
	}
	mlp.Unflatten(layers, weights)
	return layers, nil
}

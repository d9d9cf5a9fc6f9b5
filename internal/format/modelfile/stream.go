// Package modelfile stores models: as our stream, in the layout of the paper's
// authors, and inside the tools.
package modelfile

import (
	"errors"
	"fmt"
	"io"
	"os"

	"hkappa/internal/format/stream"
	"hkappa/internal/kernel"
	"hkappa/internal/network"
	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
	"hkappa/internal/training/optimize"
)

// Stored is a model with the record of its making, which a model in the
// authors' layout lacks.
type Stored struct {
	*network.Model
	Training Training
	History  stream.History
}

// Training says how a training went.
type Training struct {
	TrainRows      int             `json:"train_rows"`
	ValidationRows int             `json:"validation_rows"`
	TestRows       int             `json:"test_rows"`
	Test           optimize.Errors `json:"test"`
	Curve          optimize.Curve  `json:"curve"`
}

// architecture is the metadata that gives the weights their shape.
type architecture struct {
	Features   []string       `json:"features"`
	Activation mlp.Activation `json:"activation"`
	Shapes     [][2]int       `json:"shapes"` // outputs, inputs + 1
}

const (
	weightColumn = "weight"
	keyNetwork   = "network"
	keyTransform = "transform"
	keyTraining  = "training"
)

// Limits on a network, far above any that trains in reasonable time.
const (
	MaxWidth  = 4096
	MaxLayers = 32
)

// Stream returns the model as the metadata and rows of a stream.
func (s *Stored) Stream() (stream.Meta, *stream.Batch) {
	network := architecture{Features: s.Features, Activation: s.Network.Activation}
	for _, layer := range s.Network.Layers {
		network.Shapes = append(network.Shapes, [2]int{layer.Rows, layer.Cols})
	}
	meta := stream.Meta{Kind: stream.Model, History: s.History}.
		With(keyNetwork, network).With(keyTransform, s.Transform).With(keyTraining, s.Training)
	if s.Eta != 0 {
		meta = meta.With(stream.KeyEta, s.Eta)
	}
	if s.Steps != 0 {
		meta = meta.With(stream.KeySteps, s.Steps)
	}
	return meta, new(stream.Batch).Add(weightColumn, mlp.Flatten(s.Network.Layers))
}

// OpenOrRead is Open, except that the path "-" reads a stream from stdin.
func OpenOrRead(path string, stdin io.Reader) (*Stored, error) {
	if path == "-" {
		return Read(stream.From("standard input", stdin))
	}
	return Open(path)
}

// Open reads a model stream or a folder in the authors' layout.
func Open(path string) (*Stored, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return readFolder(path)
	}
	return Read(stream.FileSource(path))
}

// Read reads a model stream.
func Read(source stream.Source) (*Stored, error) {
	meta, weights, err := ReadColumn(source, stream.Model, weightColumn)
	if err != nil {
		return nil, err
	}
	stored, err := assemble(meta, weights)
	if err != nil {
		return nil, fmt.Errorf("%s: the model cannot be used: %w", source.Name, err)
	}
	return stored, nil
}

// ReadColumn reads a whole stream that is one column of finite numbers.
func ReadColumn(source stream.Source, kind stream.Kind, name string) (meta stream.Meta, values []float32, err error) {
	r, err := stream.NewReader(kind, source)
	if err != nil {
		return meta, nil, err
	}
	err = r.Each(func(b *stream.Batch) error {
		column, err := b.Finite32s(name)
		values = append(values, column...)
		return err
	})
	return r.Meta(), values, err
}

func assemble(meta stream.Meta, weights []float32) (*Stored, error) {
	s := &Stored{Model: &network.Model{Transform: new(whiten.Transform)}, History: meta.History}
	var network architecture
	for _, field := range []struct {
		key  string
		into any
	}{{keyNetwork, &network}, {keyTransform, s.Transform}, {keyTraining, &s.Training}, {stream.KeyEta, &s.Eta}, {stream.KeySteps, &s.Steps}} {
		if _, err := meta.Get(field.key, field.into); err != nil {
			return nil, err
		}
	}
	if network.Shapes == nil {
		return nil, errors.New("its metadata do not describe a network; use the output of trainmlp as it is")
	}
	layers, err := shapeLayers(network.Shapes, weights)
	if err != nil {
		return nil, err
	}
	s.Features, s.Network = network.Features, &mlp.Network{Activation: network.Activation, Layers: layers}
	return s, s.Validate()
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

package network

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
)

// folder is the layout of github.com/UCSB-CASL/Curvature_ECNet_2D.
type folder struct {
	scaler struct {
		Mean noNulls[float64] `json:"mean"`
		Std  noNulls[float64] `json:"std"`
	}
	pca struct {
		Components noNulls[[]float64] `json:"components"`
		Mean       noNulls[float64]   `json:"mean"`
		Variance   noNulls[float64]   `json:"variance"`
		Whiten     *bool              `json:"whiten"`
	}
	network struct {
		InputShape []float64     `json:"input_shape"`
		Hidden     []folderLayer `json:"hidden_layers"`
		Output     folderLayer   `json:"output"`
	}
}

type folderLayer struct {
	Shape   [2]float64 `json:"shape"`   // some writers spell 130 as 130.0
	Weights []string   `json:"weights"` // base64 chunks of little-endian float32
}

// noNulls is a list of numbers, or of lists of them. Package json would read a null as 0.
type noNulls[T any] []T

func (n *noNulls[T]) UnmarshalJSON(text []byte) error {
	if bytes.Contains(text, []byte("null")) {
		return errors.New("a null stands where numbers belong")
	}
	return json.Unmarshal(text, (*[]T)(n))
}

type folderFile struct {
	name    string
	content any
}

func (f *folder) files() []folderFile {
	return []folderFile{{"k_std_scaler.json", &f.scaler}, {"k_pca_scaler.json", &f.pca}, {"k_nnet.json", &f.network}}
}

// maxJSONBytes holds a hundred times the paper's network.
const maxJSONBytes = 32 << 20

// ReadFolder reads a model in the authors' layout.
func ReadFolder(path string) (*Model, error) {
	var f folder
	for _, file := range f.files() {
		if err := readJSON(filepath.Join(path, file.name), file.content); err != nil {
			return nil, err
		}
	}
	m, err := f.model()
	if err != nil {
		return nil, fmt.Errorf("%s: the model cannot be used: %w", path, err)
	}
	return m, nil
}

func readJSON(path string, into any) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%w; a model folder holds k_nnet.json, k_pca_scaler.json and k_std_scaler.json", err)
	}
	defer file.Close()
	limited := &io.LimitedReader{R: file, N: maxJSONBytes}
	text, err := io.ReadAll(transform.NewReader(limited, unicode.BOMOverride(transform.Nop)))
	if limited.N == 0 {
		return fmt.Errorf("%s: larger than the limit of %d MiB; use the model's stream", path, maxJSONBytes>>20)
	}
	if err == nil {
		err = json.Unmarshal(text, into)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		err = fmt.Errorf("line %d: %w", 1+bytes.Count(text[:syntax.Offset], []byte("\n")), err)
	}
	if err != nil {
		return fmt.Errorf("%s: not the JSON of a model: %w", path, err)
	}
	return nil
}

func (f *folder) model() (*Model, error) {
	var shapes [][2]int
	var raw []byte
	for _, layer := range append(f.network.Hidden, f.network.Output) {
		shapes = append(shapes, [2]int{int(layer.Shape[0]), int(layer.Shape[1])})
		before := len(raw)
		for _, chunk := range layer.Weights {
			var err error
			if raw, err = base64.StdEncoding.AppendDecode(raw, []byte(chunk)); err != nil {
				return nil, fmt.Errorf("the weights of layer %d: %w", len(shapes), err)
			}
		}
		if size := len(raw) - before; size == 0 || float64(size) != 4*layer.Shape[0]*layer.Shape[1] {
			return nil, fmt.Errorf("layer %d has the shape %v but %d bytes of float32 weights", len(shapes), layer.Shape, size)
		}
	}
	weights := make([]float32, len(raw)/4)
	if _, err := binary.Decode(raw, binary.LittleEndian, weights); err != nil {
		return nil, err
	}
	layers, err := shapeLayers(shapes, weights)
	if err != nil {
		return nil, err
	}
	if f.pca.Whiten == nil {
		return nil, errors.New(`its PCA does not state "whiten", true or false`)
	}
	if !*f.pca.Whiten {
		f.pca.Variance = slices.Repeat([]float64{1}, len(f.pca.Components))
	}
	m := &Model{
		Features:  PaperFeatures(),
		Transform: &whiten.Transform{Mean: f.scaler.Mean, Std: f.scaler.Std, Components: f.pca.Components, Center: f.pca.Mean, Variance: f.pca.Variance},
		Network:   &mlp.Network{Activation: mlp.ReLU, Layers: layers},
	}
	return m, m.Validate()
}

// FolderFiles returns a model's files in the authors' layout, by name.
func FolderFiles(m *Model) (map[string][]byte, error) {
	if !slices.Equal(m.Features, PaperFeatures()) || m.Network.Activation != mlp.ReLU {
		return nil, errors.New("the authors' layout holds only ReLU networks on the paper's 28 features; train on gencircle and gensine")
	}
	files := map[string][]byte{}
	for _, file := range newFolder(m).files() {
		text, err := json.MarshalIndent(file.content, "", "    ")
		if err != nil {
			return nil, err
		}
		files[file.name] = append(text, '\n')
	}
	return files, nil
}

func newFolder(m *Model) *folder {
	f, t := new(folder), m.Transform
	f.scaler.Mean, f.scaler.Std = t.Mean, t.Std
	f.pca.Components, f.pca.Mean, f.pca.Variance, f.pca.Whiten = t.Components, t.Center, t.Variance, new(true)
	var layers []folderLayer
	for l, layer := range m.Network.Layers {
		const chunkBytes = 768 // 1024 characters, without padding
		var raw bytes.Buffer
		_ = binary.Write(&raw, binary.LittleEndian, mlp.Flatten(m.Network.Layers[l:l+1])) // a Buffer takes any []float32
		encoded := folderLayer{Shape: [2]float64{float64(layer.Rows), float64(layer.Cols)}}
		for chunk := range slices.Chunk(raw.Bytes(), chunkBytes) {
			encoded.Weights = append(encoded.Weights, base64.StdEncoding.EncodeToString(chunk))
		}
		layers = append(layers, encoded)
	}
	last := len(layers) - 1
	f.network.InputShape, f.network.Hidden, f.network.Output = []float64{float64(m.Network.Inputs())}, layers[:last], layers[last]
	return f
}

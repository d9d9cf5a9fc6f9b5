// Package samples defines the samples stream: its columns and metadata.
package samples

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/network/whiten"
)

// Names of columns.
const (
	Numeric       = "hk_numeric"
	Exact         = "hk_exact"
	Scale         = "scale"
	State         = "state"
	Split         = "split"
	FeaturePrefix = "feat_"
)

// A Subset is one of the parts that the split column names.
type Subset uint8

// The subsets.
const (
	Train Subset = iota
	Validation
	Test
)

var subsetNames = [...]string{"train", "validation", "test"}

func (s Subset) String() string { return subsetNames[s] }

// A Layout says which columns of a table are the features.
type Layout struct {
	Paper    bool // the paper's features, rather than feat_*
	Features []string
}

// ErrNoFeatures is the cause when a table has no feature of either family.
var ErrNoFeatures = errors.New("there are no feature columns (phi_mm … ny_pp, or " + FeaturePrefix + "*); use samples from gencircle, gensine or genrandom")

// Recognize finds the family of samples by their columns, and checks that
// none is missing.
func Recognize(b *stream.Batch) (Layout, error) {
	layout := Layout{Features: slices.DeleteFunc(b.Names(), func(name string) bool {
		return !strings.HasPrefix(name, FeaturePrefix)
	})}
	paper := network.PaperFeatures()
	stencils := paper[:len(paper)-1]
	switch {
	case len(layout.Features) > 0:
	case slices.ContainsFunc(stencils, b.Has):
		layout = Layout{Paper: true, Features: paper}
	default:
		return layout, b.Errorf("%w", ErrNoFeatures)
	}
	_, err := layout.Read(b)
	return layout, err
}

// Columns holds one batch's numbers, all of them finite.
type Columns struct {
	Features       [][]float32
	Numeric, Exact []float32
	Scale          []float32 // nil if absent
}

// Read checks a batch and views its numbers as float32.
func (l Layout) Read(b *stream.Batch) (c Columns, err error) {
	read := func(name string) (values []float32) {
		if err == nil {
			values, err = b.Finite32s(name)
		}
		return values
	}
	for _, name := range l.Features {
		c.Features = append(c.Features, read(name))
	}
	c.Numeric, c.Exact = read(Numeric), read(Exact)
	if l.hasScale(b) {
		c.Scale = read(Scale)
	}
	return c, err
}

func (l Layout) hasScale(b *stream.Batch) bool { return !l.Paper && b.Has(Scale) }

// BySubset holds row numbers, indexed by Subset.
type BySubset [len(subsetNames)][]int

// SubsetRows lists a batch's rows by the Subset that they are in.
func SubsetRows(b *stream.Batch) (rows BySubset, err error) {
	if !b.Has(Split) {
		return rows, b.Errorf("column %q is missing; pass the samples through split first", Split)
	}
	labels, err := b.Strings(Split)
	for row, label := range labels {
		subset := slices.Index(subsetNames[:], label)
		if subset < 0 {
			return rows, b.RowErrorf(row, "column %q holds %q, not train, validation or test", Split, label)
		}
		rows[subset] = append(rows[subset], row)
	}
	return rows, err
}

// DefaultEta is the resolution whose defaults serve when none is known.
const DefaultEta = 7

// Eta returns the stream's eta, else the flag's, else 0. The flag is 0 if it
// was not given, and must not contradict the stream.
func Eta(meta stream.Meta, flag int) (int, error) {
	eta := flag
	if _, err := meta.Get(stream.KeyEta, &eta); err != nil {
		return 0, err
	}
	if flag != 0 && flag != eta {
		return 0, fmt.Errorf("the samples are for eta %d, but `eta=` is %d; leave it out", eta, flag)
	}
	return eta, nil
}

// storedPCA is the value of stream.KeyPCA.
type storedPCA struct {
	Features []string `json:"features"`
	*whiten.Transform
}

// WithTransform returns metadata that carry a transform of these features.
func (l Layout) WithTransform(meta stream.Meta, t *whiten.Transform) stream.Meta {
	return meta.With(stream.KeyPCA, storedPCA{l.Features, t})
}

// Transform returns the metadata's transform, or nil if there is none.
func (l Layout) Transform(meta stream.Meta) (*whiten.Transform, error) {
	stored := storedPCA{Transform: new(whiten.Transform)}
	if found, err := meta.Get(stream.KeyPCA, &stored); !found {
		return nil, err
	}
	if !slices.Equal(stored.Features, l.Features) || len(stored.Mean) != len(l.Features) {
		return nil, errors.New("the stream's PCA was fitted on other features than it now has; run fitpca again")
	}
	return stored.Transform, stored.Validate()
}

package stream

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v14/arrow"
)

// Kind says what a stream's rows are.
type Kind string

// The kinds of stream.
const (
	Any        Kind = "" // asked for: whatever comes; read: not stated
	Samples    Kind = "samples"
	Field      Kind = "field"
	Curvature  Kind = "curvature"
	Model      Kind = "model"
	Checkpoint Kind = "checkpoint"
	Table      Kind = "table"
)

// FormatVersion is the version that we write, and the newest that we read.
const FormatVersion = 1

// Keys that several stages share.
const (
	KeyEta   = "eta"
	KeySteps = "steps"
	KeyPCA   = "pca"
	KeyGrid  = "grid"
)

const keyPrefix = "hkappa."

// Meta is a stream's metadata. All of it is missing from a foreign stream.
type Meta struct {
	Kind    Kind
	Version int // as read; a Writer always writes FormatVersion
	History History
	Keys    map[string]string // JSON values; see With and Get
}

// With returns a copy in which key holds value. It panics if value has no
// JSON form, as with NaN.
func (m Meta) With(key string, value any) Meta {
	text, err := json.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("metadata %q: %v", key, err))
	}
	keys := map[string]string{}
	maps.Copy(keys, m.Keys)
	keys[key] = string(text)
	m.Keys = keys
	return m
}

// Without returns a copy that lacks key.
func (m Meta) Without(key string) Meta {
	m.Keys = maps.Clone(m.Keys)
	delete(m.Keys, key)
	return m
}

// Get decodes the value of key into a pointer, if the key is there.
func (m Meta) Get(key string, into any) (found bool, err error) {
	text, found := m.Keys[key]
	if !found {
		return false, nil
	}
	if err := json.Unmarshal([]byte(text), into); err != nil {
		return false, fmt.Errorf("metadata %s is not valid: %w", keyPrefix+key, err)
	}
	return true, nil
}

func (m Meta) encode() arrow.Metadata {
	if len(m.History) > 0 {
		m = m.With("history", m.History)
	}
	pairs := map[string]string{keyPrefix + "version": strconv.Itoa(FormatVersion)}
	if m.Kind != Any {
		pairs[keyPrefix+"kind"] = string(m.Kind)
	}
	for key, value := range m.Keys {
		pairs[keyPrefix+key] = value
	}
	keys := slices.Sorted(maps.Keys(pairs))
	return arrow.NewMetadata(keys, convert(keys, func(key string) string { return pairs[key] }))
}

func decodeMeta(pairs arrow.Metadata) (Meta, error) {
	m := Meta{Keys: map[string]string{}}
	for i, key := range pairs.Keys() {
		if name, ours := strings.CutPrefix(key, keyPrefix); ours {
			m.Keys[name] = pairs.Values()[i]
		}
	}
	if _, err := m.Get("version", &m.Version); err != nil {
		return m, err
	}
	if m.Version > FormatVersion {
		return m, fmt.Errorf("the stream has format version %d, newer than this program's %d; upgrade hkappa", m.Version, FormatVersion)
	}
	m.Kind = Kind(Printable(m.Keys["kind"]))
	_, err := m.Get("history", &m.History)
	return m.Without("version").Without("kind").Without("history"), err
}

// merge describes concatenated streams. Eta and steps hold for all if the
// streams that state them agree; any other key, only if all state the same.
func merge(parts []Meta) Meta {
	if len(parts) == 1 {
		return parts[0]
	}
	merged := Meta{Keys: map[string]string{}}
	var histories []History
	for _, part := range parts {
		merged.Kind = cmp.Or(merged.Kind, part.Kind)
		merged.Version = max(merged.Version, part.Version)
		maps.Copy(merged.Keys, part.Keys)
		histories = append(histories, part.History)
	}
	maps.DeleteFunc(merged.Keys, func(key, value string) bool {
		return slices.ContainsFunc(parts, func(part Meta) bool {
			stated, found := part.Keys[key]
			return stated != value && (found || key != KeyEta && key != KeySteps)
		})
	})
	merged.History = Merge(histories...)
	return merged
}

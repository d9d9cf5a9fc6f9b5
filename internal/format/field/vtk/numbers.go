package vtk

import (
	"bytes"
	"fmt"
	"io"
	"math"

	"hkappa/internal/format/field/stored"
)

// numbers are an array's values, of which the file is known to hold enough.
// Text and bits are read in another type than the declared one.
type numbers struct {
	count          int
	declared, held stored.Type
	open           func() io.Reader
}

func (n numbers) into(v stored.View, combine func(old, read float64) float64) error {
	return v.Merge(n.open(), n.held, combine)
}

// asciiNumbers takes count numbers, and no more. It multiplies each by scale
// and rounds it, unless scale is 1.
func asciiNumbers(text []byte, count int, declared stored.Type, scale float64) (numbers, error) {
	s := scanner{rest: text}
	if s.words(count); s.err != nil {
		return numbers{}, s.err
	}
	if len(s.token()) > 0 {
		return numbers{}, errSurplus(count)
	}
	return numbers{count, declared, stored.Float64, func() io.Reader {
		s, values, done := scanner{rest: text}, make([]float64, min(count, 1024)), 0
		return stored.Refill(func() ([]byte, error) {
			part := values[:min(len(values), count-done)]
			for k := range part {
				word, ok := s.token(), false
				if part[k], ok = stored.ParseNumber(stored.Text(word)); !ok {
					return nil, fmt.Errorf("value %d, %.30q, is not a number; save the file again", done+k+1, word)
				}
				if scale != 1 {
					part[k] = math.Round(scale * part[k])
				}
			}
			done += len(part)
			return stored.Bytes(part), nil
		})
	}}, nil
}

// binarySize returns the bytes that count numbers take in a file, which packs booleans.
func binarySize(t stored.Type, count int) int {
	if t.Class == stored.Bool {
		return (count + 7) / 8
	}
	return count * t.Size
}

// binaryNumbers takes count numbers from a block of the given size.
func binaryNumbers(size int, open func() io.Reader, count int, t stored.Type) (numbers, error) {
	if needed := binarySize(t, count); size < needed {
		return numbers{}, stored.Short(needed, size, "bytes")
	} else if size > needed {
		return numbers{}, errSurplus(count)
	}
	if t.Class == stored.Bool {
		return numbers{count, t, t, func() io.Reader { return stored.Bits(open()) }}, nil
	}
	return numbers{count, t, t, open}, nil
}

func opener(data []byte) func() io.Reader { return func() io.Reader { return bytes.NewReader(data) } }

func errSurplus(count int) error {
	return fmt.Errorf("there are more values than the %d of the grid; correct the dimensions, or save the file again", count)
}

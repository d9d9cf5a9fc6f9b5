package stream

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
	"github.com/apache/arrow/go/v14/arrow/bitutil"
	"github.com/apache/arrow/go/v14/arrow/memory"
)

func (c Column) arrowType() arrow.DataType {
	switch data := c.Data.(type) {
	case []float32:
		return arrow.PrimitiveTypes.Float32
	case []float64:
		return arrow.PrimitiveTypes.Float64
	case []int32:
		return arrow.PrimitiveTypes.Int32
	case []int64:
		return arrow.PrimitiveTypes.Int64
	case []string:
		return arrow.BinaryTypes.String
	case [][]byte:
		return arrow.BinaryTypes.Binary
	case foreign:
		return data.DataType()
	}
	panic(fmt.Sprintf("column %q cannot hold a %T", c.Name, c.Data))
}

// toArrow views a column as an array; only text and bytes are copied.
func (c Column) toArrow() arrow.Array {
	validity, nullCount := c.validity()
	buffers := []*memory.Buffer{validity}
	add := func(raw ...[]byte) { buffers = append(buffers, convert(raw, memory.NewBufferBytes)...) }
	switch data := c.Data.(type) {
	case []float32:
		add(arrow.Float32Traits.CastToBytes(data))
	case []float64:
		add(arrow.Float64Traits.CastToBytes(data))
	case []int32:
		add(arrow.Int32Traits.CastToBytes(data))
	case []int64:
		add(arrow.Int64Traits.CastToBytes(data))
	case []string:
		if slices.ContainsFunc(data, func(s string) bool { return !utf8.ValidString(s) }) {
			data = convert(data, func(s string) string { return strings.ToValidUTF8(s, "\uFFFD") })
		}
		add(pack(data))
	case [][]byte:
		add(pack(data))
	case foreign:
		return data.Array
	}
	return array.MakeFromData(array.NewData(c.arrowType(), c.Len(), buffers, nil, nullCount, 0))
}

func (c Column) validity() (bitmap *memory.Buffer, nullCount int) {
	if c.nulls == nil {
		return nil, 0
	}
	bits := make([]byte, (len(c.nulls)+7)/8)
	for row, null := range c.nulls {
		if null {
			nullCount++
		} else {
			bitutil.SetBit(bits, row)
		}
	}
	return memory.NewBufferBytes(bits), nullCount
}

func pack[T string | []byte](values []T) (offsets, content []byte) {
	ends := make([]int32, len(values)+1)
	for i, v := range values {
		if int(ends[i])+len(v) > maxBatchBytes {
			panic(errBatchTooLarge)
		}
		ends[i+1] = ends[i] + int32(len(v))
	}
	content = make([]byte, ends[len(values)])
	for i, v := range values {
		copy(content[ends[i]:], v)
	}
	return arrow.Int32Traits.CastToBytes(ends), content
}

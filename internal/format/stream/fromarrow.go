package stream

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
)

// foreign is the data of a column whose type has no slice of ours.
type foreign struct{ arrow.Array }

func isNumeric(t arrow.DataType) bool {
	switch coded := t.(type) {
	case *arrow.DictionaryType:
		t = coded.ValueType
	case *arrow.RunEndEncodedType:
		t = coded.Encoded()
	}
	return arrow.IsInteger(t.ID()) || arrow.IsFloating(t.ID()) || t.ID() == arrow.FLOAT16 || arrow.IsDecimal(t.ID())
}

// numbers returns the values as []float64, or nil if they are not numbers.
func (f foreign) numbers() any {
	switch a := f.Array.(type) {
	case *array.Int8:
		return widen(a.Int8Values())
	case *array.Int16:
		return widen(a.Int16Values())
	case *array.Int32:
		return widen(a.Int32Values())
	case *array.Int64:
		return widen(a.Int64Values())
	case *array.Uint8:
		return widen(a.Uint8Values())
	case *array.Uint16:
		return widen(a.Uint16Values())
	case *array.Uint32:
		return widen(a.Uint32Values())
	case *array.Uint64:
		return widen(a.Uint64Values())
	case *array.Float16:
		return gather(a, func(row int) float64 { return halfToFloat(a.Value(row).Uint16()) })
	case *array.Float32:
		return widen(a.Float32Values())
	case *array.Float64:
		return a.Float64Values()
	case *array.Decimal128:
		return gather(a, func(row int) float64 { return unscale(a.Value(row).BigInt(), a.DataType()) })
	case *array.Decimal256:
		return gather(a, func(row int) float64 { return unscale(a.Value(row).BigInt(), a.DataType()) })
	case *array.RunEndEncoded:
		if values, ok := (foreign{a.Values()}).numbers().([]float64); ok {
			return gather(a, func(row int) float64 { return values[a.GetPhysicalIndex(row)] })
		}
	case *array.Dictionary:
		if values, ok := (foreign{a.Dictionary()}).numbers().([]float64); ok {
			return gather(a, func(row int) float64 { return values[a.GetValueIndex(row)] })
		}
	}
	return nil
}

func widen[T number | int8 | int16 | uint8 | uint16 | uint32 | uint64](values []T) []float64 {
	return convert(values, func(v T) float64 { return float64(v) })
}

// unscale rounds a decimal once.
func unscale(digits *big.Int, t arrow.DataType) float64 {
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", digits, -int(t.(arrow.DecimalType).GetScale())), 64) // out of range it is ±Inf
	return value
}

// halfToFloat decodes a float16. Arrow's own method gets subnormals wrong.
func halfToFloat(bits uint16) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// gather lists an array's values, with the zero value for a null.
func gather[T any](a arrow.Array, value func(row int) T) []T {
	values := make([]T, a.Len())
	for row := range values {
		if a.IsValid(row) {
			values[row] = value(row)
		}
	}
	return values
}

// emptyArray has no rows. Arrow's MakeArrayOfNull fails for unions, list views and run ends.
func emptyArray(t arrow.DataType) arrow.Array {
	switch t.ID() {
	case arrow.DICTIONARY, arrow.EXTENSION: // whose builders know fewer types
		return array.MakeArrayOfNull(newBudget(), t, 0)
	}
	return array.NewBuilder(newBudget(), t).NewArray()
}

// take joins the runs of consecutive rows, which works for nested types too.
func (f foreign) take(rows []int) (taken foreign, err error) {
	defer recoverAs(&err, "invalid Arrow data")
	if a, ok := f.Array.(*array.Dictionary); ok {
		indices, err := foreign{a.Indices()}.take(rows)
		if err != nil {
			return foreign{}, err
		}
		return foreign{array.NewDictionaryArray(a.DataType(), indices.Array, a.Dictionary())}, nil
	}
	if len(rows) == 0 {
		return foreign{emptyArray(f.DataType())}, nil
	}
	var runs []arrow.Array
	for start, end := 0, 1; start < len(rows); end++ {
		if end == len(rows) || rows[end] != rows[end-1]+1 {
			runs = append(runs, array.NewSlice(f.Array, int64(rows[start]), int64(rows[end-1]+1)))
			start = end
		}
	}
	joined, err := array.Concatenate(runs, newBudget())
	return foreign{joined}, err
}

// fromArrow views an array as a column. It panics if the array is invalid.
func fromArrow(name string, a arrow.Array) Column {
	checkSizes(a.Data())
	c := Column{Name: name, Data: sliceOf(a)}
	isNull, some := a.IsNull, a.NullN() > 0
	if d, ok := a.(*array.Dictionary); ok {
		values := fromArrow(name, d.Dictionary())
		isNull = func(row int) bool { return d.IsNull(row) || values.IsNull(d.GetValueIndex(row)) }
		some = some || values.nulls != nil
		if words, ok := values.Data.([]string); ok {
			c.Data = gather(d, func(row int) string { return words[d.GetValueIndex(row)] })
		}
	}
	if runs, ok := a.(*array.RunEndEncoded); ok {
		isNull = func(row int) bool { return runs.Values().IsNull(runs.GetPhysicalIndex(row)) }
		some = runs.Values().NullN() > 0
	}
	if f, ok := c.Data.(foreign); ok {
		f.checkReferences()
	}
	if some {
		c.nulls = make([]bool, a.Len())
		for row := range c.nulls {
			c.nulls[row] = a.DataType().ID() == arrow.NULL || isNull(row)
		}
	}
	return c
}

func sliceOf(a arrow.Array) any {
	switch a := a.(type) {
	case *array.Float32:
		return a.Float32Values()
	case *array.Float64:
		return a.Float64Values()
	case *array.Int32:
		return a.Int32Values()
	case *array.Int64:
		return a.Int64Values()
	case *array.String:
		return gather(a, a.Value)
	case *array.LargeString:
		return gather(a, a.Value)
	case *array.Binary:
		return gather(a, a.Value)
	case *array.LargeBinary:
		return gather(a, a.Value)
	}
	a.Retain() // the Arrow reader releases it with its record
	return foreign{a}
}

// checkReferences panics now, while the reader can report it, if an index or
// offset points outside its target. Arrow v14 has no validation of its own.
func (f foreign) checkReferences() {
	t := f.DataType()
	if _, flat := t.(arrow.FixedWidthDataType); t.ID() == arrow.NULL || flat && t.ID() != arrow.DICTIONARY {
		return
	}
	for row := range f.Len() {
		f.ValueStr(row)
	}
}

// checkSizes panics if an array claims more values than its buffers hold.
func checkSizes(data arrow.ArrayData) {
	if data.Len() < 0 || data.Len() > maxBatchBytes {
		panic("a column has an impossible length")
	}
	specs := data.DataType().Layout().Buffers
	if arrow.IsUnion(data.DataType().ID()) { // its layout leaves out the place of a validity bitmap
		specs = append([]arrow.BufferSpec{arrow.SpecAlwaysNull()}, specs...)
	}
	for i, spec := range specs {
		need := 0
		switch {
		case spec.Kind == arrow.KindFixedWidth:
			need = data.Len() * spec.ByteWidth
		case spec.Kind == arrow.KindBitmap && (i > 0 || data.NullN() != 0):
			need = (data.Len() + 7) / 8
		}
		if need > 0 && (data.Buffers()[i] == nil || data.Buffers()[i].Len() < need) {
			panic("a column claims more values than it holds")
		}
	}
	for _, child := range data.Children() {
		checkSizes(child)
	}
}

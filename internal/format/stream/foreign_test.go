package stream

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
	"github.com/apache/arrow/go/v14/arrow/ipc"
	"github.com/apache/arrow/go/v14/arrow/memory"
)

// foreignRecord has three rows of types that we never write ourselves.
func foreignRecord(t testing.TB) arrow.Record {
	types := arrow.PrimitiveTypes
	var fields []arrow.Field
	var columns []arrow.Array
	add := func(name string, dataType arrow.DataType, values string) {
		column, _, err := array.FromJSON(memory.DefaultAllocator, dataType, strings.NewReader(values))
		must(t, err)
		fields, columns = append(fields, arrow.Field{Name: name, Type: dataType, Nullable: true}), append(columns, column)
	}
	add("half", arrow.FixedWidthTypes.Float16, `[1, 2, 3]`)
	add("u8", types.Uint8, `[1, 2, 3]`)
	add("coded", &arrow.DictionaryType{IndexType: types.Int8, ValueType: types.Int16}, `[1, 2, 3]`)
	add("label", &arrow.DictionaryType{IndexType: types.Int8, ValueType: arrow.BinaryTypes.String}, `["a", "b", "a"]`)
	add("large", arrow.BinaryTypes.LargeString, `["a", "b", "a"]`)
	add("holes", types.Float64, `[1, null, 3]`)
	add("flag", arrow.FixedWidthTypes.Boolean, `[true, false, null]`)
	add("list", arrow.ListOf(types.Int32), `[[1], [], [2, 3]]`)
	add("struct", arrow.StructOf(arrow.Field{Name: "k", Type: arrow.BinaryTypes.String}), `[{"k": "x"}, {"k": "y"}, {"k": "z"}]`)
	add("none", arrow.Null, `[null, null, null]`)
	return array.NewRecord(arrow.NewSchema(fields, nil), columns, 3)
}

var foreignRows = []string{`1,1,1,a,a,1,true,[1],{"k":"x"},;`, `2,2,2,b,b,,false,[],{"k":"y"},;`, `3,3,3,a,a,3,,[2,3],{"k":"z"},;`}

func foreignStream(t testing.TB, record arrow.Record, options ...ipc.Option) []byte {
	var out bytes.Buffer
	w := ipc.NewWriter(&out, append(options, ipc.WithSchema(record.Schema()))...)
	must(t, w.Write(record))
	must(t, w.Close())
	return out.Bytes()
}

func foreignFile(t testing.TB, record arrow.Record, options ...ipc.Option) []byte {
	file, err := os.Create(filepath.Join(t.TempDir(), "table.feather"))
	must(t, err)
	defer file.Close()
	w, err := ipc.NewFileWriter(file, append(options, ipc.WithSchema(record.Schema()))...)
	must(t, err)
	must(t, w.Write(record))
	must(t, w.Close())
	data, err := os.ReadFile(file.Name())
	must(t, err)
	return data
}

func TestForeignStreamsAndFilesReadAlike(t *testing.T) {
	record := foreignRecord(t)
	for _, options := range [][]ipc.Option{nil, {ipc.WithZstd()}, {ipc.WithLZ4()}} {
		for _, data := range [][]byte{foreignStream(t, record, options...), foreignFile(t, record, options...)} {
			got, err := decode(Samples, data)
			if err != nil || got.rows != strings.Join(foreignRows, "") || got.meta.Kind != Any {
				t.Errorf("got %v, %v", got, err)
			}
		}
	}
	_, err := decode(Any, foreignFile(t, record), foreignFile(t, record))
	wantError(t, err, "joined to another")
}

func TestForeignColumnsReadAsAsked(t *testing.T) {
	b := firstBatch(t, foreignStream(t, foreignRecord(t)))
	for _, name := range []string{"half", "u8", "coded"} {
		if got, err := b.Finite32s(name); err != nil || !slices.Equal(got, []float32{1, 2, 3}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	for _, name := range []string{"label", "large"} {
		if got, err := b.Strings(name); err != nil || !slices.Equal(got, []string{"a", "b", "a"}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
	_, err := b.Float64s("holes")
	wantError(t, err, `row 2: column "holes" holds a null`)
	if got, err := b.Float64sOrNaN("holes"); err != nil || got[0] != 1 || !math.IsNaN(got[1]) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestHalfToFloat(t *testing.T) {
	for bits, want := range map[uint16]float64{0x0001: 0x1p-24, 0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504, 0xfc00: math.Inf(-1)} {
		if got := halfToFloat(bits); got != want {
			t.Errorf("%#x: got %v, want %v", bits, got, want)
		}
	}
}

func TestForeignColumnsSurviveSelection(t *testing.T) {
	b := firstBatch(t, foreignStream(t, foreignRecord(t)))
	for _, rows := range [][]int{{}, {1}, {0, 2}, {1, 2, 0}} {
		taken, err := b.Take(rows)
		must(t, err)
		got, err := decode(Any, encode(t, Meta{}, false, taken, taken))
		if want := strings.Repeat(strings.Join(take(foreignRows, rows), ""), 2); err != nil || got.rows != want {
			t.Errorf("rows %v: got %s, %v; want %s", rows, got.rows, err, want)
		}
	}
}

func TestAnotherProgramMayChangeOurStream(t *testing.T) {
	r, err := ipc.NewReader(bytes.NewReader(encode(t, smallMeta, false, smallBatch())))
	must(t, err)
	record, err := r.Read()
	must(t, err)
	record.Column(0).(*array.Float32).Float32Values()[0] = 9.5
	got, err := decode(Samples, foreignStream(t, record))
	if err != nil || got.rows != "9"+smallRows[1:] || got.meta.Keys[KeyEta] != "7" {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestNestedColumnsDoNotStopATable(t *testing.T) {
	types := arrow.PrimitiveTypes
	members := []arrow.Field{{Name: "a", Type: types.Int32, Nullable: true}, {Name: "b", Type: types.Float64, Nullable: true}}
	for _, c := range []struct {
		dataType arrow.DataType
		values   string
	}{
		{arrow.DenseUnionOf(members, []arrow.UnionTypeCode{0, 1}), `[[0, 1], [1, 2.5], [0, 3]]`},
		{arrow.SparseUnionOf(members, []arrow.UnionTypeCode{3, 7}), `[[3, 1], [7, 2.5], [3, 3]]`},
		{arrow.ListViewOf(types.Int32), `[[1], [], [2, 3]]`},
		{arrow.LargeListViewOf(types.Int32), `[[1], [], [2, 3]]`},
		{arrow.RunEndEncodedOf(types.Int32, types.Float64), `[1, 1, 3]`},
		{arrow.MapOf(arrow.BinaryTypes.String, types.Int32), `[[{"key": "a", "value": 1}], [], []]`},
	} {
		other, _, err := array.FromJSON(memory.DefaultAllocator, c.dataType, strings.NewReader(c.values))
		must(t, err)
		schema := arrow.NewSchema([]arrow.Field{{Name: "other", Type: c.dataType, Nullable: true}, {Name: "u8", Type: types.Uint8}}, nil)
		data := foreignStream(t, array.NewRecord(schema, []arrow.Array{other, foreignRecord(t).Column(1)}, 3))
		r, err := NewReader(Any, From("input", bytes.NewReader(data)))
		must(t, err)
		b, err := r.Next()
		must(t, err)
		if got, err := b.Float64s("u8"); err != nil || !slices.Equal(got, []float64{1, 2, 3}) {
			t.Errorf("%s: got %v, %v", c.dataType, got, err)
		}
		for _, rows := range [][]int{{}, {0, 2}} {
			taken, err := b.Take(rows)
			if arrow.IsUnion(c.dataType.ID()) && len(rows) > 0 { // which Arrow cannot join
				wantError(t, err, "drop the column first")
				continue
			}
			must(t, err)
			if got, err := decode(Any, encode(t, Meta{}, false, taken)); err != nil || strings.Count(got.rows, ";") != len(rows) {
				t.Errorf("%s: rows %v came back as %s, %v", c.dataType, rows, got.rows, err)
			}
		}
	}
}

// withoutOpenings frames a stream's messages as before Arrow 0.15.
func withoutOpenings(data []byte) (legacy []byte) {
	for len(data) > 0 {
		size := prefixSize + int(binary.LittleEndian.Uint32(data[len(Opening):]))
		if size > prefixSize {
			size += int(rootTable(data[prefixSize:size]).getInt64(messageBodyLength))
		}
		legacy, data = append(legacy, data[len(Opening):size]...), data[size:]
	}
	return legacy
}

func TestOlderFraming(t *testing.T) {
	modern := foreignStream(t, foreignRecord(t))
	legacy := withoutOpenings(modern)
	if got, err := decode(Any, legacy, modern, legacy); err != nil || got.rows != strings.Repeat(strings.Join(foreignRows, ""), 3) || !Sniff(legacy[:SniffSize]) {
		t.Errorf("got %v, %v", got, err)
	}
	for size := range len(legacy) {
		if _, err := decode(Any, legacy[:size]); err == nil {
			t.Fatalf("a cut at %d of %d bytes passed", size, len(legacy))
		}
	}
}

func TestDecimalsAndRunsAreNumbers(t *testing.T) {
	for _, dataType := range []arrow.DataType{&arrow.Decimal128Type{Precision: 20, Scale: 3}, &arrow.Decimal256Type{Precision: 50, Scale: 3},
		arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int32, arrow.PrimitiveTypes.Float32)} {
		column, _, err := array.FromJSON(memory.DefaultAllocator, dataType, strings.NewReader(`["-0.125", "12.5", "12.5", null]`))
		must(t, err)
		b := firstBatch(t, foreignStream(t, array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "phi", Type: dataType, Nullable: true}}, nil), []arrow.Array{column}, 4)))
		if got, err := b.Float64sOrNaN("phi"); err != nil || !b.Columns[0].IsNumeric() || fmt.Sprint(got) != "[-0.125 12.5 12.5 NaN]" {
			t.Errorf("%s: got %v, %v", dataType, got, err)
		}
	}
}

package test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
	"github.com/apache/arrow/go/v14/arrow/ipc"
	"github.com/apache/arrow/go/v14/arrow/memory"
)

// table is a fixture as another program holds it, free to change it.
type table struct {
	fields   []arrow.Field
	columns  []arrow.Array
	metadata map[string]string
}

func rewrite(t *testing.T, fixture string, edit func(*table), options ...ipc.Option) []byte {
	r, err := ipc.NewReader(bytes.NewReader(read(t, fixtures, fixture)))
	must(t, err)
	record, err := r.Read()
	must(t, err)
	edited := table{r.Schema().Fields(), slices.Clone(record.Columns()), r.Schema().Metadata().ToMap()}
	edit(&edited)
	metadata := arrow.MetadataFrom(edited.metadata)
	schema := arrow.NewSchema(edited.fields, &metadata)
	var out bytes.Buffer
	w := ipc.NewWriter(&out, append(options, ipc.WithSchema(schema))...)
	must(t, w.Write(array.NewRecord(schema, edited.columns, -1)))
	must(t, w.Close())
	return out.Bytes()
}

func unchanged(*table) {}

// spoil makes the first column float64, and has add supply its third value.
func spoil(add func(*array.Float64Builder)) func(*table) {
	return func(edited *table) {
		column := array.NewFloat64Builder(memory.DefaultAllocator)
		column.AppendValues([]float64{0, 0}, nil)
		add(column)
		column.AppendEmptyValues(edited.columns[0].Len() - 3)
		edited.fields[0].Type, edited.columns[0] = arrow.PrimitiveTypes.Float64, column.NewArray()
	}
}

// feed gives a tool its input as a file, while an older result exists.
func feed(t *testing.T, u use, folder, before string, input []byte) outcome {
	t.Helper()
	write(t, input, folder, "input")
	o := shell(folder, "rm -rf out; "+before+u.String()+" input -o out")
	if left := list(t, folder); o.status != 0 && len(left) > 1 {
		t.Errorf("%v\nit left %q", o, left)
	}
	return o
}

func TestBadInputIsExplained(t *testing.T) {
	eachUse(t, readsInput, func(t *testing.T, u use, folder string) {
		refuses := func(input []byte, phrases ...string) {
			t.Helper()
			wantFailure(t, feed(t, u, folder, "", input), u, 1, append(phrases, "input: ")...)
		}
		refuses(nil, "empty")
		refuses([]byte("a line of prose\n"))
		refuses(rewrite(t, u.input, func(e *table) { e.metadata["hkappa.version"] = "99" }), "version 99", "upgrade")
		wantFailure(t, shell(folder, u.String()+" absent -o out"), u, 1, "absent: no such file")
		wantFailure(t, shell(folder, ": | "+u.String()+" -o out"), u, 1, "standard input: ", "empty")
		if u.tool == "arrowcat" { // which takes any one table
			refuses(append(read(t, fixtures, "field.arrows"), read(t, fixtures, "model.arrows")...), "a model stream, where a field")
			return
		}
		refuses(read(t, fixtures, "curvature.arrows"), "this is a curvature stream")
		var first string
		lacking := rewrite(t, u.input, func(e *table) { first, e.fields[0].Name = e.fields[0].Name, "other" })
		refuses(lacking, first)
		refuses(rewrite(t, u.input, spoil((*array.Float64Builder).AppendNull)), "row 3", first, "null")
		refuses(rewrite(t, u.input, spoil(func(b *array.Float64Builder) { b.Append(math.NaN()) })), "row 3", first, "NaN")
		if u.input == "samples.arrows" {
			coarser := rewrite(t, u.input, func(e *table) { e.metadata["hkappa.eta"] = "6" })
			refuses(append(read(t, fixtures, u.input), coarser...), "mixed eta")
		}
	})
}

// Package stream tries every byte and bit. Here the tools must pass its verdict on.
func TestDamagedStreamsFail(t *testing.T) {
	eachUse(t, readsInput, func(t *testing.T, u use, folder string) {
		whole, random := read(t, fixtures, u.input), rand.New(rand.NewPCG(1, 2))
		for _, at := range []int{1, 4, 8, 300, len(whole) / 2, len(whole) - 9, len(whole) - 8, len(whole) - 4, len(whole) - 1} {
			wantFailure(t, feed(t, u, folder, "", whole[:at]), u, 1, "input: ")
			flipped := slices.Clone(whole)
			flipped[at] ^= 1 << random.IntN(8)
			wantFailure(t, feed(t, u, folder, "", flipped), u, 1, "input: ")
		}
	})
}

func TestRewrittenStreamsPass(t *testing.T) {
	eachUse(t, readsInput, func(t *testing.T, u use, folder string) {
		must(t, feed(t, u, folder, "", rewrite(t, u.input, unchanged, ipc.WithLZ4())).err())
	})
}

const memoryLimit = "ulimit -v 4000000; "

func needMemoryLimit(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces ulimit -v")
	}
}

func TestFalseSizesAreRefusedInLittleMemory(t *testing.T) {
	needMemoryLimit(t)
	eachUse(t, readsInput, func(t *testing.T, u use, folder string) {
		must(t, shell(folder, memoryLimit+u.script("-o out")).err())
		claims := slices.Concat(falseArrowSizes(t, u.input), falseArraySizes())
		if u.input == "model.arrows" {
			claims = append(claims, rewrite(t, u.input, func(e *table) {
				e.metadata["hkappa.network"] = `{"shapes": [` + strings.Repeat("[4096, 4097],", 32) + "[1, 4097]]}"
			}))
		}
		for _, input := range claims {
			wantFailure(t, feed(t, u, folder, memoryLimit, input), u, 1, "input: ")
		}
	})
}

// falseArrowSizes returns streams without checksums that overstate a header, a body or an unpacked buffer.
func falseArrowSizes(t *testing.T, fixture string) (claims [][]byte) {
	order := binary.LittleEndian
	data := rewrite(t, fixture, unchanged, ipc.WithZstd())
	batch := 8 + int(order.Uint32(data[4:]))
	body := batch + 8 + int(order.Uint32(data[batch+4:]))
	bodySize := batch + bytes.Index(data[batch:body], order.AppendUint64(nil, uint64(len(data)-8-body)))
	overstate := func(at int, size []byte) {
		claims = append(claims, slices.Concat(data[:at], size, data[at+len(size):]))
	}
	overstate(4, order.AppendUint32(nil, 60<<20))
	overstate(4, order.AppendUint32(nil, math.MaxInt32))
	for _, size := range []uint64{1000 << 20, 1 << 40} {
		overstate(bodySize, order.AppendUint64(nil, size))
		overstate(body, order.AppendUint64(nil, size))
	}
	return claims
}

func falseArraySizes() (claims [][]byte) {
	for _, n := range []int{30_000, 2_000_000_000} {
		header := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", n, n)
		claims = append(claims,
			fmt.Appendf(nil, "\x93NUMPY\x01\x00\x76\x00%-117s\n12345678", header),
			fmt.Appendf(nil, "# vtk DataFile Version 3.0\nfield\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS %d %d 1\n"+
				"POINT_DATA %d\nSCALARS phi double\nLOOKUP_TABLE default\n1 -1\n", n, n, n*n))
	}
	return claims
}

func TestWorkThatMemoryCannotHoldIsRefused(t *testing.T) {
	needMemoryLimit(t)
	t.Parallel()
	for _, command := range []string{"genshape rose --eta 14 --format npy", `trainmlp --width 4096 --schedule fast "$FIXTURES/samples.arrows"`} {
		if o := shell(t.TempDir(), memoryLimit+command+" -o out"); o.status != 1 || !regexp.MustCompile(`needs about \d{4} MB of memory`).MatchString(o.stderr) {
			t.Error(o)
		}
	}
}

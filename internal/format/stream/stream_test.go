package stream

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var smallMeta = Meta{Kind: Samples, History: History{{Tool: "gen", Version: "1", Settings: map[string]string{"seed": "1"}}}}.With(KeyEta, 7)

func smallBatch() *Batch {
	return new(Batch).Add("a", []float32{1.5, -2}).Add("b", []float64{0.1, 1e300}).Add("i", []int32{3, -4}).
		Add("n", []int64{1 << 60, 0}).Add("s", []string{"é", ""}).Add("raw", [][]byte{{0, 255}, {7}})
}

const smallRows = "1.5,0.1,3,1152921504606846976,é,00ff;-2,1e+300,-4,0,,07;"

func encode(t testing.TB, meta Meta, compress bool, batches ...*Batch) []byte {
	t.Helper()
	var out bytes.Buffer
	w := NewWriter(&out, meta, compress)
	for _, b := range batches {
		must(t, w.Write(b))
	}
	must(t, w.Finish())
	return out.Bytes()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err error, part string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), part) {
		t.Errorf("got error %v, want one with %q", err, part)
	}
}

// contents is all that can be learnt from an input.
type contents struct {
	meta          Meta
	columns, rows string
}

func decode(kind Kind, parts ...[]byte) (contents, error) {
	r, err := NewReader(kind, From("in", bytes.NewReader(slices.Concat(parts...))))
	if err != nil {
		return contents{}, err
	}
	var got contents
	for _, c := range r.Columns().Columns {
		got.columns += c.Name + ":" + c.Type() + " "
	}
	err = r.Each(func(b *Batch) error {
		got.rows += rowsText(b)
		return nil
	})
	got.meta = r.Meta()
	return got, err
}

func rowsText(b *Batch) string {
	var text []byte
	for row := range b.Len() {
		for _, c := range b.Columns {
			text = append(c.AppendText(text, row), ',')
		}
		text[len(text)-1] = ';'
	}
	return string(text)
}

func firstBatch(t testing.TB, data []byte) *Batch {
	t.Helper()
	r, err := NewReader(Any, From("in", bytes.NewReader(data)))
	must(t, err)
	b, err := r.Next()
	must(t, err)
	return b
}

func TestRoundTrip(t *testing.T) {
	for _, compress := range []bool{false, true} {
		got, err := decode(Samples, encode(t, smallMeta, compress, smallBatch(), smallBatch()))
		must(t, err)
		meta := smallMeta
		meta.Version = FormatVersion
		want := contents{meta, "a:float32 b:float64 i:int32 n:int64 s:utf8 raw:binary ", smallRows + smallRows}
		if !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func counting(rows int) *Batch {
	values := make([]int64, rows)
	for i := range values {
		values[i] = int64(i)
	}
	return new(Batch).Add("n", values)
}

func TestBytesDoNotDependOnBatches(t *testing.T) {
	whole := counting(2*BatchRows + 5)
	want := encode(t, Meta{}, false, whole)
	for _, size := range []int{7, BatchRows, BatchRows + 1} {
		var parts []*Batch
		for from := 0; from < whole.Len(); from += size {
			parts = append(parts, whole.slice(from, min(from+size, whole.Len())))
		}
		if !bytes.Equal(encode(t, Meta{}, false, parts...), want) {
			t.Errorf("batches of %d rows give other bytes", size)
		}
	}
}

func TestWriterDoesNotFinishAfterFailure(t *testing.T) {
	var out bytes.Buffer
	w := NewWriter(&out, Meta{}, false)
	must(t, w.Write(counting(BatchRows)))
	wantError(t, w.Write(smallBatch()), "differ")
	wantError(t, w.Finish(), "differ")
	_, err := decode(Any, out.Bytes())
	wantError(t, err, "cut short")
}

func TestSpoolReplaysFromDisk(t *testing.T) {
	const rows = scratchMemory/8 + BatchRows
	r, err := NewReader(Any, From("in", bytes.NewReader(encode(t, Meta{}, false, counting(rows)))))
	must(t, err)
	spool, err := r.Spool(func(*Batch) error { return nil })
	must(t, err)
	defer spool.Close()
	var got []int64
	must(t, spool.Each(func(b *Batch) error {
		values, err := numericColumn[int64](b, "n")
		got = append(got, values...)
		return err
	}))
	if spool.kept.file == nil || !slices.Equal(got, counting(rows).Columns[0].Data.([]int64)) {
		t.Errorf("file %v; %d rows of %d, or other values", spool.kept.file, len(got), rows)
	}
}

func TestConcatenationMergesMetadata(t *testing.T) {
	first := smallMeta.With(KeySteps, 10).With(KeyPCA, 1).With("same", "x")
	second := Meta{History: History{{Tool: "b", Args: []string{"it's"}}, {Tool: "c", Settings: map[string]string{"on": "true"}}}}.
		With(KeySteps, 20).With("same", "x")
	got, err := decode(Any, encode(t, first, false, smallBatch()), encode(t, second, true, smallBatch()),
		encode(t, Meta{}.With("same", "x"), false, smallBatch()))
	must(t, err)
	if got.rows != strings.Repeat(smallRows, 3) || got.meta.Kind != Samples || fmt.Sprint(got.meta.Keys) != `map[eta:7 same:"x"]` {
		t.Errorf("got %v", got)
	}
	const want = `{ gen --seed 1; b 'it'\''s' | c --on; ...; } | split`
	if history := got.meta.History.Then(Step{Tool: "split"}).String(); history != want {
		t.Errorf("got %s, want %s", history, want)
	}
}

func TestLaterStreamsTakeTheFirstColumns(t *testing.T) {
	first := encode(t, Meta{}, false, new(Batch).Add("a", []float32{1}).Add("b", []int32{2}).Add("only", []string{"x"}))
	second := encode(t, Meta{}, false, new(Batch).Add("extra", []int32{9}).Add("b", []float64{4}).Add("a", []float64{0.1}))
	r, err := NewReader(Any, From("one", bytes.NewReader(first)), From("two", bytes.NewReader(second)))
	must(t, err)
	var notes string
	r.Note = func(format string, args ...any) { notes += fmt.Sprintf(format, args...) }
	_, err = r.Next()
	must(t, err)
	b, err := r.Next()
	must(t, err)
	if rowsText(b) != "0.1,4,;" || !strings.Contains(notes, `two: leaving out column "extra"`) {
		t.Errorf("rows %s, notes %s", rowsText(b), notes)
	}
	_, err = b.Strings("only")
	wantError(t, err, `two: column "only" is missing`)
	if _, err := r.Next(); err != io.EOF {
		t.Errorf("got %v, want EOF", err)
	}
}

func TestEachFaultHasItsMessage(t *testing.T) {
	good := encode(t, smallMeta, false, smallBatch())
	mark := []byte(FailureMark("gensine"))
	for want, parts := range map[string][][]byte{
		"in: the input is empty":            nil,
		"not an Arrow stream":               {[]byte("x,y,phi\n1,2,3\n")},
		"a field stream, where a samples":   {encode(t, Meta{Kind: Field}, false, smallBatch())},
		"mixed eta: a stream for eta 8":     {good, encode(t, smallMeta.With(KeyEta, 8), false, smallBatch())},
		"format version 2, newer":           {encode(t, smallMeta.With("version", 2), false, smallBatch())},
		"hkappa.history is not valid":       {encode(t, Meta{}.With("history", 2), false, smallBatch())},
		"earlier stage failed (gensine)":    {good, mark},
		"in: an earlier stage failed":       {mark, good},
		"stage failed (gensine), so":        {good, []byte(Opening), mark, good},
		"failed (gensine), so this input":   {good[:len(good)-prefixSize], mark},
		"the stream is cut short":           {good, []byte(Opening), good},
		"cut short; the program":            {good[:len(good)-prefixSize], good},
		"its checksum or framing is wrong":  {good[:len(good)-prefixSize], make([]byte, 4), good},
		"what follows its end":              {good, {0}},
		`two columns are named "a"`:         {encode(t, Meta{}, false, &Batch{Columns: []Column{{Name: "a", Data: []int32{}}, {Name: "a", Data: []int32{}}}})},
		`column "a" holds utf8, not number`: {good, encode(t, Meta{}, false, new(Batch).Add("a", []string{"1"}))},
	} {
		_, err := decode(Samples, parts...)
		wantError(t, err, want)
	}
}

func TestAccessorsCheckValues(t *testing.T) {
	b := firstBatch(t, encode(t, Meta{}, false, smallBatch().Add("nan", []float32{0, float32(math.NaN())})))
	_, err := b.Finite32s("nan")
	wantError(t, err, `in: row 2: column "nan" holds NaN`)
	_, err = b.Finite32s("b")
	wantError(t, err, "holds +Inf")
	_, err = b.Float64s("z")
	wantError(t, err, `column "z" is missing; the columns are a, b,`)
	_, err = b.Strings("a")
	wantError(t, err, "not text")
}

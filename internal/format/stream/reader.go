package stream

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/ipc"
)

// ErrEmpty is the cause when a source holds no bytes at all.
var ErrEmpty = errors.New("the input is empty; check the stage or file that should supply it")

// A Source is an input that is opened when its turn comes.
type Source struct {
	Name string
	Open func() (io.ReadCloser, error)
}

// From makes a Source of an open reader.
func From(name string, in io.Reader) Source {
	return Source{name, func() (io.ReadCloser, error) { return io.NopCloser(in), nil }}
}

// A Reader reads its sources, and the streams concatenated in each, as one
// table with the columns of the first. Its errors name the source.
// The input is known to be whole only when Next has returned io.EOF.
type Reader struct {
	// Note, if set, is told of columns that only a later stream has.
	Note func(format string, args ...any)

	kind    Kind
	eta     string
	parts   []Meta
	columns *Batch
	rows    int
	err     error

	waiting    []Source
	name       string
	source     io.Closer
	in         *bufio.Reader
	fileCopy   scratch
	sourceRows int

	frames  *deframer
	records *ipc.Reader
	memory  budget
}

// NewReader reads the first schema. It refuses a stream that states another
// kind than the one given, unless that is Any.
func NewReader(kind Kind, sources ...Source) (*Reader, error) {
	const spares = 16
	r := &Reader{kind: kind, waiting: sources, memory: budget{spare: make(chan []byte, spares)}}
	if err := r.nextStream(); err != nil {
		return nil, r.stop(err)
	}
	return r, nil
}

// Meta returns the merged metadata of the streams seen so far.
func (r *Reader) Meta() Meta { return merge(r.parts) }

// Columns returns a batch with the table's columns and no rows.
func (r *Reader) Columns() *Batch {
	return &Batch{Columns: append([]Column(nil), r.columns.Columns...), source: r.columns.source}
}

// Rows returns the number of rows read so far.
func (r *Reader) Rows() int { return r.rows }

// Next returns the next batch, which has rows and is the caller's to keep.
func (r *Reader) Next() (*Batch, error) {
	for r.err == nil {
		b, err := r.nextRecord()
		if err == io.EOF {
			err = r.nextStream()
		}
		if err != nil {
			r.err = r.stop(err)
		} else if b != nil && b.Len() > 0 {
			r.rows, r.sourceRows = r.rows+b.Len(), r.sourceRows+b.Len()
			if b, r.err = conform(b, r.columns); r.err == nil {
				return b, nil
			}
		}
	}
	return nil, r.err
}

// Recycle takes back a column's values, which nothing may use any more. Fresh
// memory costs more than reading does. It may be called while Next runs.
func (r *Reader) Recycle(values []float64) {
	select {
	case r.memory.spare <- arrow.Float64Traits.CastToBytes(values):
	default:
	}
}

// Each visits every remaining batch, and closes the reader.
func (r *Reader) Each(visit func(*Batch) error) error {
	defer r.Close()
	for {
		b, err := r.Next()
		if err == io.EOF {
			return nil
		}
		if err == nil {
			err = visit(b)
		}
		if err != nil {
			return err
		}
	}
}

// Close closes the current source. Reading to the end does that too.
func (r *Reader) Close() {
	if r.source != nil {
		r.source.Close()
	}
	r.fileCopy.close()
	r.source, r.in = nil, nil
}

func (r *Reader) stop(err error) error {
	r.Close()
	if err == io.EOF {
		return err
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

func (r *Reader) nextRecord() (b *Batch, err error) {
	defer recoverAs(&err, "invalid Arrow data")
	r.memory.left = maxBatchBytes
	if !r.records.Next() {
		return nil, cmp.Or(r.frames.err, explain(r.records.Err()), io.EOF)
	}
	record := r.records.Record()
	if record.NumRows() > maxBatchRows {
		return nil, errBatchTooLarge
	}
	b = &Batch{source: r.name, firstRow: r.sourceRows}
	for i, a := range record.Columns() {
		if int64(a.Len()) != record.NumRows() {
			return nil, errors.New("invalid Arrow data: columns differ in length")
		}
		b.Columns = append(b.Columns, fromArrow(record.ColumnName(i), a))
	}
	return b, nil
}

// explain rewords an error of Arrow's reader.
func explain(err error) error {
	if err == nil {
		return nil
	}
	return reword("invalid Arrow data", strings.TrimPrefix(err.Error(), "arrow/ipc: unknown error while reading: "))
}

// nextStream reads the next schema, or returns io.EOF after the last source.
func (r *Reader) nextStream() (err error) {
	defer recoverAs(&err, "invalid Arrow schema")
	if err := r.findStream(); err != nil {
		return err
	}
	start, _ := r.in.Peek(len(Opening))
	r.frames = &deframer{in: r.in, legacy: !strings.HasPrefix(Opening, string(start))}
	if r.records, err = ipc.NewReaderFromMessageReader(r.frames, ipc.WithAllocator(&r.memory)); err != nil {
		return cmp.Or(r.frames.err, explain(err))
	}
	meta, err := decodeMeta(r.records.Schema().Metadata())
	if err != nil {
		return err
	}
	if err := r.admit(meta); err != nil {
		return err
	}
	return r.admitColumns(r.records.Schema())
}

// findStream leaves r.in at the start of a stream.
func (r *Reader) findStream() error {
	fresh := false
	if r.in == nil || atEnd(r.in) {
		if err := r.nextSource(); err != nil {
			return err
		}
		fresh = true
	}
	start, err := r.in.Peek(len(fileMagic))
	switch {
	case err != nil && err != io.EOF:
		return err
	case len(start) == 0:
		return ErrEmpty
	case bytes.HasPrefix(start, []byte(Opening)), strings.HasPrefix(Opening, string(start)):
		return nil
	case string(start) == fileMagic:
		return r.openFile()
	}
	if start, _ = r.in.Peek(SniffSize); isLegacy(start) {
		return nil
	}
	if fresh {
		return failureOr(r.in, errors.New("this is not an Arrow stream or file; give it the Arrow output of an earlier stage, not CSV or another format"))
	}
	return failureOr(r.in, errors.New("the stream is damaged: what follows its end is not another stream"))
}

func atEnd(in *bufio.Reader) bool {
	_, err := in.Peek(1)
	return err == io.EOF
}

func (r *Reader) nextSource() error {
	r.Close()
	if len(r.waiting) == 0 {
		return io.EOF
	}
	next := r.waiting[0]
	r.waiting, r.name, r.sourceRows = r.waiting[1:], next.Name, 0
	source, err := next.Open()
	if err != nil {
		return err
	}
	r.source, r.in = source, bufio.NewReader(source)
	return nil
}

func (r *Reader) openFile() error {
	var copied scratch
	_, err := io.Copy(&copied, r.in)
	r.fileCopy.close()
	r.fileCopy = copied
	if err != nil {
		return err
	}
	stream, err := fileAsStream(copied.reader())
	r.in = bufio.NewReader(stream)
	return err
}

func (r *Reader) admit(meta Meta) error {
	if r.kind != Any && meta.Kind != Any && meta.Kind != r.kind {
		return fmt.Errorf("this is a %s stream, where a %s stream is needed; check the order of the stages", meta.Kind, r.kind)
	}
	eta := Printable(meta.Keys[KeyEta])
	if r.eta != "" && eta != "" && eta != r.eta {
		return fmt.Errorf("mixed eta: a stream for eta %s follows one for eta %s; give every stage the same `eta=`", eta, r.eta)
	}
	r.kind, r.eta = cmp.Or(r.kind, meta.Kind), cmp.Or(r.eta, eta)
	r.parts = append(r.parts, meta)
	return nil
}

func (r *Reader) admitColumns(schema *arrow.Schema) error {
	columns := &Batch{source: r.name}
	for _, field := range schema.Fields() {
		if len(schema.FieldIndices(field.Name)) > 1 {
			return fmt.Errorf("two columns are named %q; rename one", field.Name)
		}
		if r.columns != nil && !r.columns.Has(field.Name) && r.Note != nil {
			r.Note("%s: leaving out column %q, which the first stream lacks", r.name, field.Name)
		}
		columns.Columns = append(columns.Columns, fromArrow(field.Name, emptyArray(field.Type)))
	}
	r.columns = cmp.Or(r.columns, columns)
	return nil
}

package stream

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"reflect"
	"slices"

	"github.com/apache/arrow/go/v14/arrow"
	"github.com/apache/arrow/go/v14/arrow/array"
	"github.com/apache/arrow/go/v14/arrow/ipc"
)

// BatchRows is the size of the batches that we write. It is large because
// Arrow sets up a new 5 MiB compressor for each.
const BatchRows = 1 << 15

// A Writer writes one stream. It regroups rows into batches of one size, so
// the bytes do not depend on how the caller cut them. Only Finish writes the
// end marker: a stream that is abandoned reads as cut short.
type Writer struct {
	out      *bufio.Writer
	meta     Meta
	compress bool
	schema   *arrow.Schema
	records  *ipc.Writer
	pending  *Batch
	ending   bool
	err      error
}

// NewWriter returns a Writer whose columns will be those of the first batch,
// which may have no rows. With compress, it uses zstd.
func NewWriter(out io.Writer, meta Meta, compress bool) *Writer {
	return &Writer{out: bufio.NewWriterSize(out, 64<<10), meta: meta, compress: compress}
}

// Write adds rows. The caller may reuse the batch's slices afterwards.
func (w *Writer) Write(b *Batch) error {
	if w.err == nil {
		w.err = w.write(b)
	}
	return w.err
}

// Finish completes the stream, unless a Write has failed.
func (w *Writer) Finish() error {
	if w.err == nil {
		w.err = w.finish()
	}
	return w.err
}

// WriteLast is Write and Finish. Unlike Write, it need not copy the last rows.
func (w *Writer) WriteLast(b *Batch) error {
	w.ending = true
	return cmp.Or(w.Write(b), w.Finish())
}

func (w *Writer) write(b *Batch) (err error) {
	defer recoverAs(&err, "cannot write Arrow data")
	if w.records == nil {
		w.start(b)
	}
	if err := w.check(b); err != nil || b.Len() == 0 {
		return err
	}
	if b.plain() {
		return w.regroup(b)
	}
	if err := w.emitPending(); err != nil {
		return err
	}
	return w.emit(b)
}

func (w *Writer) finish() (err error) {
	defer recoverAs(&err, "cannot write Arrow data")
	if w.records == nil {
		w.start(new(Batch))
	}
	if err := w.emitPending(); err != nil {
		return err
	}
	if err := w.records.Close(); err != nil {
		return err
	}
	return w.out.Flush()
}

func (w *Writer) start(first *Batch) {
	metadata := w.meta.encode()
	w.schema = arrow.NewSchema(convert(first.Columns, func(c Column) arrow.Field {
		return arrow.Field{Name: c.Name, Type: c.arrowType(), Nullable: true}
	}), &metadata)
	options := []ipc.Option{ipc.WithSchema(w.schema)}
	if w.compress {
		options = append(options, ipc.WithZstd())
	}
	w.records = ipc.NewWriterWithPayloadWriter(framer{w.out}, options...)
}

func (w *Writer) check(b *Batch) error {
	fits := slices.EqualFunc(b.Columns, w.schema.Fields(), func(c Column, field arrow.Field) bool {
		return c.Name == field.Name && c.Len() == b.Len() && arrow.TypeEqual(c.arrowType(), field.Type)
	})
	if !fits {
		return fmt.Errorf("columns %q differ in length, or from the first batch's", b.Names())
	}
	return nil
}

func (w *Writer) regroup(b *Batch) (err error) {
	if w.pending == nil {
		w.pending = &Batch{Columns: convert(b.Columns, func(c Column) Column {
			return Column{Name: c.Name, Data: reflect.Zero(reflect.TypeOf(c.Data)).Interface()}
		})}
	}
	for from := 0; from < b.Len() && err == nil; {
		part := b.slice(from, min(b.Len(), from+BatchRows-w.pending.Len()))
		from += part.Len()
		if part.Len() == BatchRows || w.ending && w.pending.Len() == 0 {
			err = w.emit(part)
		} else if w.pending.extend(part); w.pending.Len() == BatchRows {
			err = w.emitPending()
		}
	}
	return err
}

func (w *Writer) emitPending() error {
	full := w.pending
	if full == nil || full.Len() == 0 {
		return nil
	}
	w.pending = full.slice(0, 0)
	return w.emit(full)
}

func (w *Writer) emit(b *Batch) error {
	err := w.records.Write(array.NewRecord(w.schema, convert(b.Columns, Column.toArrow), int64(b.Len())))
	// Flush reports a failed write in the words of the output, not Arrow's.
	if err := w.out.Flush(); err != nil {
		return err
	}
	return err
}

package cli

import (
	"bytes"
	"io"
	"strings"

	"hkappa/internal/format/stream"
)

// A Sink takes a table, batch by batch. The first batch, which may have no
// rows, sets the columns. Call Finish only when all went well.
type Sink interface {
	Write(*stream.Batch) error
	Finish() error
}

// Table returns the sink for the tool's output: Arrow, CSV or text.
func (e *Env) Table(meta stream.Meta) Sink {
	switch e.Format {
	case CSV:
		return NewCSV(e.out)
	case Text:
		return e.newText()
	}
	_ = e.Promise() // the first Write meets the same error
	return stream.NewWriter(e.out, meta, e.Compress)
}

// WriteTable writes a table that is one batch.
func (e *Env) WriteTable(meta stream.Meta, b *stream.Batch) error {
	sink := e.Table(meta)
	if arrow, ok := sink.(*stream.Writer); ok {
		return arrow.WriteLast(b)
	}
	if err := sink.Write(b); err != nil {
		return err
	}
	return sink.Finish()
}

const csvBuffer = 64 << 10

type csvSink struct {
	out     io.Writer
	text    []byte
	started bool
}

// NewCSV returns a sink that writes CSV with a header line.
func NewCSV(out io.Writer) Sink { return &csvSink{out: out} }

func (s *csvSink) Write(b *stream.Batch) error {
	numeric := make([]bool, len(b.Columns))
	for i, c := range b.Columns {
		numeric[i] = c.IsNumeric()
		if !s.started {
			start := len(s.text)
			s.text = append(protect(append(s.text, c.Name...), start), separator(i, b))
		}
	}
	s.started = true
	for row := range b.Len() {
		for i := range b.Columns {
			start := len(s.text)
			if s.text = b.Columns[i].AppendText(s.text, row); !numeric[i] {
				s.text = protect(s.text, start)
			}
			s.text = append(s.text, separator(i, b))
		}
		if len(s.text) >= csvBuffer {
			if err := s.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *csvSink) Finish() error { return s.flush() }

func (s *csvSink) flush() error {
	_, err := s.out.Write(s.text)
	s.text = s.text[:0]
	return err
}

func separator(column int, b *stream.Batch) byte {
	if column == len(b.Columns)-1 {
		return '\n'
	}
	return ','
}

// protect keeps the cell at text[start:] one cell of text: it is quoted if
// need be, and gets an apostrophe if a spreadsheet would run it as a formula.
func protect(text []byte, start int) []byte {
	cell := text[start:]
	formula := len(cell) > 0 && strings.IndexByte("=+-@\t\r", cell[0]) >= 0
	if !formula && !bytes.ContainsAny(cell, ",;\"\t\r\n") {
		return text
	}
	quoted := strings.ReplaceAll(string(cell), `"`, `""`)
	if formula {
		quoted = "'" + quoted
	}
	return append(text[:start], `"`+quoted+`"`...)
}

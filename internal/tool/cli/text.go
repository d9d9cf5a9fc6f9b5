package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/term"

	"hkappa/internal/format/stream"
)

const (
	pageRows     = 1000 // rows that are aligned together
	terminalRows = 100  // a longer table is abridged on a terminal,
	previewRows  = 10   // to this many rows
	columnGap    = 2
)

// textSink writes aligned columns for people to read.
type textSink struct {
	out     io.Writer
	width   int // of the terminal; 0 if the whole table is wanted
	numeric []bool
	page    [][]string
	rows    int
}

func (e *Env) newText() Sink {
	s := &textSink{out: e.out}
	if e.abridge {
		s.width = terminalWidth(e.out.direct)
	}
	return s
}

func terminalWidth(terminal io.Writer) int {
	if width, _, err := term.GetSize(int(terminal.(*os.File).Fd())); err == nil && width > 0 {
		return width
	}
	return 80
}

func (s *textSink) Write(b *stream.Batch) error {
	if s.numeric == nil {
		var names []string
		for _, c := range b.Columns {
			names, s.numeric = append(names, stream.Printable(c.Name)), append(s.numeric, c.IsNumeric())
		}
		s.page = append(s.page, names)
	}
	s.rows += b.Len()
	for row := 0; row < b.Len() && (s.width == 0 || len(s.page) <= terminalRows); row++ {
		cells := make([]string, len(b.Columns))
		for i, c := range b.Columns {
			cells[i] = readable(c, row)
		}
		if s.page = append(s.page, cells); len(s.page) == pageRows {
			if _, err := s.flush(0); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *textSink) Finish() error {
	if s.width == 0 || s.rows <= terminalRows {
		_, err := s.flush(0)
		return err
	}
	s.page = s.page[:1+previewRows]
	shown, err := s.flush(s.width)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(s.out, "(%d of %d rows, %d of %d columns; for all, use -o FILE, a pipe or --format csv)\n",
		previewRows, s.rows, shown, len(s.numeric))
	return err
}

// flush writes the page's columns that fit in limit, or all if that is 0.
func (s *textSink) flush(limit int) (shown int, err error) {
	widths := s.columnWidths(limit)
	var text strings.Builder
	for _, cells := range s.page {
		var line strings.Builder
		for i, width := range widths {
			if !s.numeric[i] {
				width = -width
			}
			fmt.Fprintf(&line, "%*s%*s", width, cells[i], columnGap, "")
		}
		text.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	s.page = s.page[:0]
	_, err = io.WriteString(s.out, text.String())
	return len(widths), err
}

func (s *textSink) columnWidths(limit int) []int {
	var widths []int
	used := 0
	for i := range s.numeric {
		width := 0
		for _, cells := range s.page {
			width = max(width, utf8.RuneCountInString(cells[i]))
		}
		if used += width + columnGap; limit > 0 && used > limit && i > 0 {
			break
		}
		widths = append(widths, width)
	}
	return widths
}

func readable(c stream.Column, row int) string {
	if c.IsNull(row) {
		return "null"
	}
	switch data := c.Data.(type) {
	case []float32:
		return fmt.Sprintf("%.5g", data[row])
	case []float64:
		return fmt.Sprintf("%.5g", data[row])
	case [][]byte:
		return fmt.Sprintf("(%d bytes)", len(data[row]))
	}
	return stream.Printable(string(c.AppendText(nil, row)))
}

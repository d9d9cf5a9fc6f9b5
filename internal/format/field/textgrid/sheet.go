package textgrid

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"hkappa/internal/format/field/stored"
)

// sheet is a text's rectangle of cells, not yet known to be a matrix or a table.
type sheet struct {
	names   []string // nil without a header
	width   int
	values  []float64 // row after row
	columns []column
	first   []string // the first row as written
	blank   []int    // the rows with no cell filled in
	blocks  []block
	notes   []string

	numbered      bool // the header numbers its columns
	headerRepeats bool
	corner        line // the first row, if its first cell is a word
}

// column keeps the first cell of each spelling, for messages.
type column [word + 1]cell

type cell struct {
	line int // 0 if there is no such cell
	text string
}

func (c *column) has(s spelling) bool { return c[s].line > 0 }

func (c *column) numeric() bool {
	return c.has(plain) || c.has(decimalPoint) || c.has(decimalComma) || c.has(boolean)
}

func (s *sheet) rows() int { return len(s.values) / s.width }

func (s *sheet) column(k int) []float64 {
	values := make([]float64, s.rows())
	for row := range values {
		values[row] = s.values[row*s.width+k]
	}
	return values
}

// readSheet takes the line with the given number for a comment.
func readSheet(text string, sizesLine int) (*sheet, error) {
	count := strings.Count(text, lineEnd(text)) + 1
	if err := stored.Afford(32 * count); err != nil {
		return nil, err
	}
	lines := make([]line, 0, count)
	for l := range eachLine(text) {
		l.comment = l.comment || l.number == sizesLine
		lines = append(lines, l)
	}
	start, sep, err := findData(lines)
	if err != nil {
		return nil, err
	}
	above, data := lines[:start], lines[start:]
	if sep == '\t' && !tabsRegular(data) {
		sep = ' '
	}
	s := &sheet{first: sep.split(nil, data[0].text), blocks: []block{{}}}
	s.width = len(s.first)
	s.columns = make([]column, s.width)
	top := s.labelledCorner(above, sep)
	if top != nil {
		s.first, s.corner = top, above[len(above)-1]
	} else if err := s.readHeader(above, sep, data[0].number); err != nil {
		return nil, err
	}
	data = s.dropFooter(data)
	cells := min((len(data)+1)*s.width, len(text))
	if err := stored.Afford(8 * cells); err != nil {
		return nil, err
	}
	s.values = make([]float64, 0, cells)
	if top != nil {
		s.addRow(s.corner.number, top)
	}
	return s, s.readRows(data, sep)
}

// A fraction cut off at a comma leaves "-0" or leading zeros.
var halfNumber = regexp.MustCompile(`^(-0|0[0-9]+)$`)

func (s *sheet) readRows(data []line, sep separator) error {
	least := s.width
	if s.first[s.width-1] == "" { // a separator after the last cell is optional
		least--
	}
	var cells []string
	for k, l := range data {
		if k > 0 && l.number > data[k-1].number+1 {
			s.begin(unlabelled)
		}
		if l.comment {
			s.begin(labelOf(l.text))
			continue
		}
		cells = sep.split(cells[:0], l.text)
		filled := len(trimEmpty(cells))
		switch {
		case isTitle(l.text) && (filled != s.width || strings.Contains(l.text, "=") || s.names == nil && startsWithWord(cells[0])):
			s.begin(labelOf(l.text))
			continue
		case filled == 0:
			s.blank = append(s.blank, s.rows())
		case s.names != nil && slices.Equal(cells[:filled], trimEmpty(s.names)):
			s.begin(unlabelled) // files joined with their headers
			s.headerRepeats = true
			continue
		case sep == ',' && s.names == nil && !strings.Contains(l.text, ".") && s.width%2 == 0 && slices.ContainsFunc(cells, halfNumber.MatchString):
			return fmt.Errorf("line %d: %w", l.number, errCommas)
		case len(cells) < least || filled > s.width:
			return fmt.Errorf("ragged rows: line %d has %d cells, but line %d has %d; give every row the same number, with NaN where there is no value",
				l.number, len(cells), data[0].number, s.width)
		}
		if len(s.values)+s.width > cap(s.values) {
			if err := stored.Afford(16 * len(s.values)); err != nil {
				return err
			}
		}
		s.addRow(l.number, cells[:filled])
	}
	return nil
}

func (s *sheet) addRow(number int, cells []string) {
	for k := range s.width {
		value, spelled, text := math.NaN(), empty, ""
		if k < len(cells) {
			text = cells[k]
			value, spelled = parseCell(text)
		}
		if c := &s.columns[k]; !c.has(spelled) && len(cells) > 0 {
			c[spelled] = cell{number, text}
		}
		s.values = append(s.values, value)
	}
}

// check refuses words, and a mixture of decimal marks, in the columns in use.
func (s *sheet) check(used ...int) error {
	var first column
	for _, k := range used {
		for spelled, c := range s.columns[k] {
			if c.line > 0 && (first[spelled].line == 0 || c.line < first[spelled].line) {
				first[spelled] = c
			}
		}
	}
	point, comma := first[decimalPoint], first[decimalComma]
	switch {
	case first.has(word):
		return fmt.Errorf("line %d: %.40q is not a number; write it with digits and one decimal mark only, or as NaN if there is no value", first[word].line, first[word].text)
	case point.line > 0 && comma.line > 0:
		return fmt.Errorf("line %d has %q and line %d has %q, so it is unclear which mark is the decimal one; use one, without thousands separators",
			point.line, point.text, comma.line, comma.text)
	case comma.line > 0:
		s.notes = append(s.notes, fmt.Sprintf("commas within cells are read as decimal marks (%q on line %d)", comma.text, comma.line))
	}
	return nil
}

// drop removes the given rows, which ascend. A block begins in the place of each.
func (s *sheet) drop(rows []int) {
	kept, from := s.values[:0], 0
	for _, row := range rows {
		kept, from = append(kept, s.values[from:row*s.width]...), (row+1)*s.width
		s.blocks = append(s.blocks, block{row: row})
	}
	s.values = append(kept, s.values[from:]...)
	for k := range s.blocks {
		before, _ := slices.BinarySearch(rows, s.blocks[k].row)
		s.blocks[k].row -= before
	}
	slices.SortStableFunc(s.blocks, func(a, b block) int { return a.row - b.row })
}

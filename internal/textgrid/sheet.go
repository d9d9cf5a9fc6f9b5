package textgrid

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"hkappa/internal/lattice"
	"hkappa/internal/raster"
)

// sheet is a text's rectangle of cells, not yet known to be a matrix or a table.
type sheet struct {
	names   []string // nil without a header
	width   int
	values  []float64 // row after row
	columns []column
	first   []string // the first row as written
	blank   []int    // the rows with no cell filled in
	notes   []string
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

func readSheet(text string) (*sheet, error) {
	lines := splitLines(text)
	start, sep, err := findData(lines)
	if err != nil {
		return nil, err
	}
	above, data := lines[:start], lines[start:]
	if sep == '\t' && !tabsRegular(data) {
		sep = ' '
	}
	s := &sheet{first: sep.split(nil, data[0].text)}
	s.width = len(s.first)
	s.columns = make([]column, s.width)
	if err := s.readHeader(above, sep, data[0].number); err != nil {
		return nil, err
	}
	data = s.dropFooter(data)
	s.values = make([]float64, 0, min(len(data)*s.width, len(text)))
	return s, s.readRows(data, sep)
}

// findData returns the first line of data. Below a header that names the
// coordinates it may have words; otherwise only a row's label may be one.
func findData(lines []line) (start int, sep separator, err error) {
	const longestPreamble = 10000
	named := false
	for k, l := range lines[:min(len(lines), longestPreamble)] {
		sep, numbers, words := separatorOf(l.text)
		if !l.comment && numbers >= 2 && (words == 0 || named && !strings.Contains(l.text, "=")) {
			// Empty rows just above belong to a matrix with NaN beyond a band.
			for k > 0 && !named && sep != ' ' && strings.Trim(lines[k-1].text, string(sep)) == "" && !lines[k-1].comment {
				k--
			}
			return k, sep, nil
		}
		named = named || !l.comment && coordinateHeader(l.text, 0) != nil
	}
	for _, l := range slices.Backward(lines) {
		if !l.comment && coordinateHeader(l.text, 0) == nil {
			return 0, 0, fmt.Errorf("no line is a row of two or more numbers (line %d is %.40q); a text field is a matrix, or a table of x, y, phi", l.number, l.text)
		}
	}
	return 0, 0, errors.New("the file has no rows of numbers; check the step that wrote it")
}

// tabsRegular tells tabs that separate cells from tabs that only align them.
func tabsRegular(data []line) bool {
	tabs := strings.Count(data[0].text, "\t")
	return !slices.ContainsFunc(data, func(l line) bool {
		return !l.comment && strings.Count(l.text, "\t") != tabs && strings.Contains(l.text, "\t")
	})
}

var headerPrefix = regexp.MustCompile(`(?i)^\s*(variables\s*=|columns\s*:)`)

func headerCells(text string, sep separator) []string {
	text = headerPrefix.ReplaceAllString(text, "")
	if sep == ' ' {
		text = lattice.Units.ReplaceAllString(text, "")
	}
	return sep.split(nil, text)
}

// coordinateHeader returns the names on a line that names the coordinates,
// split into width cells if some separator does that.
func coordinateHeader(text string, width int) (names []string) {
	for _, sep := range []separator{' ', ',', '\t', '|', ';'} {
		if cells := headerCells(text, sep); lattice.NamesCoordinates(cells) && (names == nil || len(names) != width) {
			names = cells
		}
	}
	return names
}

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// readHeader looks for the columns' names in the lines above the data.
func (s *sheet) readHeader(above []line, sep separator, dataLine int) error {
	filled := len(trimEmpty(s.first))
	for _, l := range slices.Backward(above) {
		if numbers, words := sep.census(l.text); !l.comment && numbers > words && numbers+words == filled {
			return fmt.Errorf("line %d, %.40q, is partly numbers; correct it if it is data, or start it with # if it is a title", l.number, l.text)
		}
		names := trimEmpty(coordinateHeader(l.text, s.width))
		switch {
		case names == nil:
		case filled <= len(names) && len(names) <= s.width:
			s.names = append(names, make([]string, s.width-len(names))...)
			return nil
		case l.comment || !lattice.NamesCoordinates(names[:min(3, len(names))]): // a title that mentions x and y
		case sep == ',' && filled > len(names) && !strings.Contains(strings.Join(s.first, ""), "."):
			return fmt.Errorf("line %d has %d cells under %d names: %w", dataLine, filled, len(names), errCommas)
		default:
			return fmt.Errorf("ragged rows: line %d has %d cells, but the header on line %d has %d names; give each column one name and one value", dataLine, filled, l.number, len(names))
		}
	}
	if len(above) > 0 {
		if last := above[len(above)-1]; !last.comment && len(headerCells(last.text, sep)) == s.width {
			s.names = headerCells(last.text, sep)
		}
	}
	return nil
}

// dropFooter leaves out closing lines that hold no data, such as "End of file".
func (s *sheet) dropFooter(data []line) []line {
	for ; len(data) > 1; data = data[:len(data)-1] {
		last := data[len(data)-1]
		if last.comment {
			continue
		}
		sep, _, _ := separatorOf(last.text)
		cells := trimEmpty(sep.split(nil, last.text))
		if len(cells) == 0 || len(cells) == s.width && sep != ' ' || !startsWithWord(cells[0]) {
			break
		}
		if numbers, words := sep.census(last.text); numbers > words {
			break
		}
		s.notes = append(s.notes, fmt.Sprintf("line %d, %.40q, is taken for a footer and left out", last.number, last.text))
	}
	return data
}

var leadingWord = regexp.MustCompile(`^\pL\pL`)

func startsWithWord(cell string) bool {
	_, spelled := parseCell(cell)
	return spelled == word && leadingWord.MatchString(cell)
}

// A fraction cut off at a comma leaves "-0" or leading zeros.
var halfNumber = regexp.MustCompile(`^(-0|0[0-9]+)$`)

func (s *sheet) readRows(data []line, sep separator) error {
	least := s.width
	if s.first[s.width-1] == "" { // a separator after the last cell is optional
		least--
	}
	var cells []string
	for _, l := range data {
		if l.comment {
			continue
		}
		cells = sep.split(cells[:0], l.text)
		filled := len(trimEmpty(cells))
		switch {
		case filled == 0:
			s.blank = append(s.blank, s.rows())
		case s.names != nil && slices.Equal(cells[:filled], trimEmpty(s.names)):
			continue // files joined with their headers
		case sep == ',' && s.names == nil && !strings.Contains(l.text, ".") && s.width%2 == 0 && slices.ContainsFunc(cells, halfNumber.MatchString):
			return fmt.Errorf("line %d: %w", l.number, errCommas)
		case len(cells) < least || filled > s.width:
			return fmt.Errorf("ragged rows: line %d has %d cells, but line %d has %d; give every row the same number, with NaN where there is no value",
				l.number, len(cells), data[0].number, s.width)
		}
		if len(s.values)+s.width > cap(s.values) {
			if err := raster.Afford(16 * len(s.values)); err != nil {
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

// without returns the values, less the given rows, which ascend.
func (s *sheet) without(rows []int) []float64 {
	kept, from := s.values[:0], 0
	for _, row := range rows {
		kept, from = append(kept, s.values[from:row*s.width]...), (row+1)*s.width
	}
	return append(kept, s.values[from:]...)
}

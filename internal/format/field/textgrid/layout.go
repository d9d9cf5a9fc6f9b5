package textgrid

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"hkappa/internal/format/field/pointlist"
)

// longestPreamble is the most lines that may precede the data.
const longestPreamble = 10000

// findData returns the first line of data. Below a header that names the
// coordinates it may have words; otherwise only a row's label may be one.
func findData(lines []line) (start int, sep separator, err error) {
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

// Basilisk numbers its columns: "1:x 2:y 3:f".
var columnNumber = regexp.MustCompile(`(^|[\s,;])\d+: ?`)

func isNumbered(header string) bool { return strings.HasPrefix(strings.TrimSpace(header), "1:") }

func headerCells(text string, sep separator) []string {
	if text = headerPrefix.ReplaceAllString(text, ""); isNumbered(text) {
		text = columnNumber.ReplaceAllString(text, "$1")
	}
	if sep == ' ' {
		text = pointlist.Units.ReplaceAllString(text, "")
	}
	return sep.split(nil, text)
}

// coordinateHeader returns the names on a line that names the coordinates,
// split into width cells if some separator does that.
func coordinateHeader(text string, width int) (names []string) {
	for _, sep := range []separator{' ', ',', '\t', '|', ';'} {
		if cells := headerCells(text, sep); pointlist.NamesCoordinates(cells) && (names == nil || len(names) != width) {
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

var numberStart = regexp.MustCompile(`^[-+(]?\.?[0-9]`)

// resemblesData keeps a mistyped first row from passing for a title.
func resemblesData(cells []string, width int) bool {
	return len(cells) == width && 2*len(slices.DeleteFunc(cells, numberStart.MatchString)) < width
}

func errPartlyNumbers(l line) error {
	return fmt.Errorf("line %d, %.40q, is partly numbers; correct it if it is data, or start it with # if it is a title", l.number, l.text)
}

// labelledCorner returns the line above the data, with its first cell emptied,
// if that is a word such as x/y and coordinates follow it.
func (s *sheet) labelledCorner(above []line, sep separator) []string {
	if len(above) == 0 || above[len(above)-1].comment {
		return nil
	}
	cells := sep.split(nil, above[len(above)-1].text)
	if len(cells) != s.width || s.width < 4 || numberStart.MatchString(cells[0]) || spreadsheetError.MatchString(cells[0]) {
		return nil
	}
	positions := make([]float64, s.width-1)
	for k := range positions {
		positions[k], _ = parseCell(cells[k+1])
	}
	if _, err := pointlist.Line('y', positions); err != nil {
		return nil
	}
	return append([]string{""}, cells[1:]...)
}

// readHeader looks for the columns' names in the lines above the data.
func (s *sheet) readHeader(above []line, sep separator, dataLine int) error {
	filled := len(trimEmpty(s.first))
	for _, l := range slices.Backward(above) {
		if !l.comment && !isNumbered(l.text) && resemblesData(trimEmpty(sep.split(nil, l.text)), filled) {
			return errPartlyNumbers(l)
		}
		names := trimEmpty(coordinateHeader(l.text, s.width))
		switch {
		case names == nil:
		case filled <= len(names) && len(names) <= s.width:
			s.names, s.numbered = append(names, make([]string, s.width-len(names))...), isNumbered(l.text)
			return nil
		case l.comment || !pointlist.NamesCoordinates(names[:min(3, len(names))]): // a title that mentions x and y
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
		s.noteFooter(last)
	}
	return data
}

func (s *sheet) noteFooter(l line) {
	s.notes = append(s.notes, fmt.Sprintf("line %d, %.40q, is taken for a footer and left out", l.number, l.text))
}

var leadingWord = regexp.MustCompile(`^\pL\pL`)

func startsWithWord(cell string) bool {
	_, spelled := parseCell(cell)
	return spelled == word && leadingWord.MatchString(cell)
}

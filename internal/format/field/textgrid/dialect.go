package textgrid

import (
	"bytes"
	"errors"
	"iter"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"hkappa/internal/format/field/stored"
)

// ToUTF8 converts UTF-16 and UTF-32, and drops a byte-order mark. It leaves
// other bytes alone: numbers are spelled alike in every code page.
func ToUTF8(file []byte) []byte {
	starts := func(mark string) bool { return bytes.HasPrefix(file, []byte(mark)) }
	zeroAt := func(k int) bool { // as in ASCII text that was saved as UTF-16
		return len(file) >= 4 && file[k]|file[k+2] == 0 && file[1-k] != 0 && file[3-k] != 0
	}
	// The decoders replace what is invalid, and so never fail.
	switch {
	case starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff"):
		file, _ = utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Bytes(file)
	case starts("\xff\xfe") || zeroAt(1):
		file, _ = textunicode.UTF16(textunicode.LittleEndian, textunicode.UseBOM).NewDecoder().Bytes(file)
	case starts("\xfe\xff") || zeroAt(0):
		file, _ = textunicode.UTF16(textunicode.BigEndian, textunicode.UseBOM).NewDecoder().Bytes(file)
	}
	for starts(byteOrderMark) {
		file = file[len(byteOrderMark):]
	}
	return file
}

const byteOrderMark = "\ufeff"

// line is a line that is not blank, without its comment marks.
type line struct {
	number  int
	text    string
	comment bool
}

func lineEnd(text string) string {
	if strings.Contains(strings.TrimSpace(text), "\n") {
		return "\n"
	}
	return "\r"
}

func eachLine(text string) iter.Seq[line] {
	return func(yield func(line) bool) {
		number := 0
		for text := range strings.SplitSeq(text, lineEnd(text)) {
			number++
			text = strings.TrimRight(strings.TrimPrefix(text, byteOrderMark), "\r\n\x1a")
			trimmed := strings.TrimFunc(text, isPadding)
			if trimmed == "" {
				continue
			}
			l := line{number, cutComment(text), startsComment(trimmed)}
			if l.comment {
				l.text = strings.TrimLeft(trimmed, "#%!/ \t")
			}
			if !yield(l) {
				return
			}
		}
	}
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|NUM!|REF!|NULL!|NAME\?)`)

func startsComment(text string) bool {
	return strings.IndexByte("#%!`", text[0]) >= 0 && !spreadsheetError.MatchString(text) || strings.HasPrefix(text, "//")
}

func cutComment(text string) string {
	if k := strings.Index(text, " #"); k >= 0 && startsComment(text[k+1:]) && strings.Count(text[:k], `"`)%2 == 0 {
		return text[:k]
	}
	return text
}

func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// separator is the character between cells. A space stands for any white space.
type separator byte

// split appends the line's cells to dst, without quotes and padding.
func (s separator) split(dst []string, text string) []string {
	for {
		if s == ' ' {
			if text = strings.TrimLeftFunc(text, isPadding); text == "" {
				return dst
			}
		}
		end := s.cellEnd(text)
		cell := strings.TrimFunc(text[:end], isPadding)
		if len(cell) >= 2 && cell[0] == '"' && cell[len(cell)-1] == '"' {
			cell = strings.TrimFunc(cell[1:len(cell)-1], isPadding)
		}
		if dst = append(dst, cell); end == len(text) {
			return dst
		}
		text = text[end+1:]
	}
}

func (s separator) cellEnd(text string) int {
	quoted := false
	for k := range len(text) {
		if c := text[k]; c == '"' {
			quoted = !quoted
		} else if !quoted && (c == byte(s) || s == ' ' && c == '\t') {
			return k
		}
	}
	return len(text)
}

// separatorOf returns the separator under which the line reads best as
// numbers, with the counts of its numbers and of its other words.
func separatorOf(text string) (best separator, numbers, words int) {
	best = ' '
	for _, s := range []separator{';', '|', '\t', ' ', ','} {
		n, w := s.census(text)
		// Commas win only outright: "1,5 2,5" is two numbers, and "1,5" too.
		if n+w >= 2 && (numbers+words == 0 || n-w > numbers-words && (words > 0 || s != ',')) {
			best, numbers, words = s, n, w
		}
	}
	return best, numbers, words
}

// census counts a line's numbers and other words. Empty cells count as
// numbers beside a number, since a band may leave only one in a row.
func (s separator) census(text string) (numbers, words int) {
	cells := s.split(nil, text)
	for _, cell := range cells {
		if _, spelling := parseCell(cell); spelling == word {
			words++
		} else if spelling != empty {
			numbers++
		}
	}
	if numbers == 1 && words == 0 && slices.Contains(cells, "") {
		numbers++
	}
	return numbers, words
}

// spelling is how a cell is written.
type spelling int

const (
	plain spelling = iota // a whole number, or NaN
	decimalPoint
	decimalComma
	boolean
	empty
	word
)

func parseCell(cell string) (float64, spelling) {
	if cell == "" {
		return math.NaN(), empty
	}
	spelled := plain
	if comma := strings.IndexByte(cell, ','); comma >= 0 && comma < len(cell)-1 {
		cell, spelled = cell[:comma]+"."+cell[comma+1:], decimalComma
	} else if strings.IndexByte(cell, '.') >= 0 {
		spelled = decimalPoint
	}
	switch v, ok := stored.ParseNumber(cell); {
	case ok:
		return v, spelled
	case strings.EqualFold(cell, "true") || cell == "T":
		return 1, boolean
	case strings.EqualFold(cell, "false") || cell == "F":
		return 0, boolean
	}
	return math.NaN(), word
}

var errCommas = errors.New("commas seem to mark decimals as well as to separate cells; save the file with semicolons, or with decimal points")

package tecplot

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"hkappa/internal/format/field/stored"
)

var (
	variablesRecord = regexp.MustCompile(`(?i)(?:^|[\r\n])\s*variables\s*=`)
	zoneRecord      = regexp.MustCompile(`(?i)[\r\n"]\s*zone\b`)
	nextRecord      = regexp.MustCompile(`(?i)^(zone|title|variables|filetype|text|geometry|customlabels|\w*auxdata)$`)
	setting         = regexp.MustCompile(`^(?i:auxdata\s+)?([\w.]+)\s*=\s*("[^"]*"|'[^']*'|\([^)]*\)|[^\s,]+)`)
	variableSet     = regexp.MustCompile(`\[([^\]]*)\]\s*(?:=\s*(\w+))?`)
)

// scanner reads words, which commas or white space separate.
type scanner struct{ rest string }

func isSeparator(c byte) bool { return c <= ' ' || c == ',' }

func (s *scanner) skip() {
	for s.rest != "" && (isSeparator(s.rest[0]) || s.rest[0] == '#') {
		if s.rest[0] == '#' {
			s.line()
		} else {
			s.rest = s.rest[1:]
		}
	}
}

func (s *scanner) line() string {
	end := strings.IndexAny(s.rest, "\r\n")
	if end < 0 {
		end = len(s.rest)
	}
	line := s.rest[:end]
	s.rest = s.rest[end:]
	return line
}

// peek returns the next word, with its quotes, or "" at the end.
func (s *scanner) peek() string {
	if s.skip(); s.rest != "" && (s.rest[0] == '"' || s.rest[0] == '\'') {
		if end := strings.IndexByte(s.rest[1:], s.rest[0]); end >= 0 {
			return s.rest[:end+2]
		}
	}
	end := 0
	for end < len(s.rest) && !isSeparator(s.rest[end]) && (s.rest[end] != '=' || end == 0) {
		end++
	}
	return s.rest[:end]
}

func (s *scanner) word() string {
	word := s.peek()
	s.rest = s.rest[len(word):]
	return word
}

const mostVariables = 1024

// variables reads the names after the equals sign.
func (s *scanner) variables() (names []string, err error) {
	for s.peek() != "" && !nextRecord.MatchString(s.peek()) {
		if names = append(names, strings.TrimSpace(strings.Trim(s.word(), `"'`))); len(names) > mostVariables {
			return nil, fmt.Errorf("there are more variables than the limit of %d; save only the coordinates and the field", mostVariables)
		}
	}
	return names, nil
}

// settings reads a zone's header, with the keys in capitals.
func (s *scanner) settings() map[string]string {
	settings := map[string]string{}
	for {
		s.skip()
		match := setting.FindStringSubmatch(s.rest[:min(len(s.rest), 1<<12)])
		if match == nil {
			return settings
		}
		settings[strings.ToUpper(match[1])], s.rest = strings.ToUpper(match[2]), s.rest[len(match[0]):]
	}
}

// size returns the first of some settings as a count, or 0 if none is there.
func size(settings map[string]string, keys ...string) (int, error) {
	for _, key := range keys {
		if text, found := settings[key]; found {
			n, err := strconv.Atoi(text)
			if err != nil || n < 1 || n > stored.MaxValues {
				return 0, fmt.Errorf("%s=%.20s is no count from 1 to %d; correct the zone's header", key, text, stored.MaxValues)
			}
			return n, nil
		}
	}
	return 0, nil
}

var errSet = errors.New("a list of variables, such as [1-2,4], is not valid; correct the zone's header")

// perVariable spreads a setting such as ([1-2]=NODAL, [3]=CELLCENTERED) over the
// variables. One that is listed without a value gets "*".
func perVariable(text string, variables int) ([]string, error) {
	values, sets := make([]string, variables), variableSet.FindAllStringSubmatch(text, -1)
	if sets == nil {
		copy(values, strings.FieldsFunc(text, func(r rune) bool { return r < 'A' || r > 'Z' }))
	}
	for _, set := range sets {
		for span := range strings.SplitSeq(set[1], ",") {
			from, to, isRange := strings.Cut(span, "-")
			if !isRange {
				to = from
			}
			first, _ := strconv.Atoi(strings.TrimSpace(from))
			last, _ := strconv.Atoi(strings.TrimSpace(to))
			if first < 1 || last < first || last > variables {
				return nil, errSet
			}
			for k := first - 1; k < last; k++ {
				values[k] = cmp.Or(set[2], "*")
			}
		}
	}
	return values, nil
}

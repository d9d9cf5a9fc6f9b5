package vtk

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"hkappa/internal/format/field/stored"
)

// scanner reads the words and raw bytes of a legacy file. After its first
// error it is at the end of the file.
type scanner struct {
	rest []byte
	err  error
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.rest, s.err = nil, err
	}
}

func (s *scanner) line() (line []byte) {
	line, s.rest, _ = bytes.Cut(s.rest, []byte("\n"))
	return line
}

func (s *scanner) token() []byte {
	start := 0
	for start < len(s.rest) && s.rest[start] <= ' ' {
		start++
	}
	end := start
	for end < len(s.rest) && s.rest[end] > ' ' {
		end++
	}
	token := s.rest[start:end]
	s.rest = s.rest[end:]
	return token
}

func (s *scanner) word() string { return string(s.token()) }

// accept takes the next word only if it is the keyword.
func (s *scanner) accept(keyword string) bool {
	ahead := *s
	found := strings.EqualFold(ahead.word(), keyword)
	if found {
		*s = ahead
	}
	return found
}

// words takes count words as one text.
func (s *scanner) words(count int) []byte {
	start := s.rest
	for k := range count {
		if len(s.token()) == 0 {
			s.fail(stored.Short(count, k, "values"))
			return nil
		}
	}
	return start[:len(start)-len(s.rest)]
}

func (s *scanner) take(size int) (data []byte) {
	if size > len(s.rest) {
		s.fail(stored.Short(size, len(s.rest), "bytes"))
		return nil
	}
	data, s.rest = s.rest[:size], s.rest[size:]
	return data
}

func (s *scanner) integer() int {
	word := s.word()
	n, err := strconv.ParseInt(word, 10, 32)
	if err != nil {
		s.fail(errHeaderWord(word, "a whole number below 2³¹"))
		return 0
	}
	return int(n)
}

func (s *scanner) count() int {
	n := s.integer()
	if n < 0 {
		s.fail(errHeaderWord(strconv.Itoa(n), "a count"))
	}
	return max(n, 0)
}

func (s *scanner) floats(dst []float64) {
	for k := range dst {
		word, ok := s.word(), false
		if dst[k], ok = stored.ParseNumber(word); !ok {
			s.fail(errHeaderWord(word, "a number"))
		}
	}
}

func errHeaderWord(word, expected string) error {
	return fmt.Errorf("the VTK header has %.30q where %s should be; correct it, or save the file again", word, expected)
}

// skipStrings passes over strings: one a line in text, and in binary each
// after its length, whose top two bits say how many bytes the length takes.
func (s *scanner) skipStrings(count int, binary bool) {
	s.line()
	for ; count > 0 && len(s.rest) > 0; count-- {
		if !binary {
			s.line()
			continue
		}
		length := 0
		for k, b := range s.take(8 >> (s.rest[0] >> 6)) {
			if k == 0 {
				b &= 0x3f
			}
			length = length<<8 | int(b)
		}
		s.take(length)
	}
}

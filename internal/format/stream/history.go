package stream

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

// History lists the stages that made a stream, first to last.
type History []Step

// A Step is one run of a tool or, if Merged is set, a concatenation.
type Step struct {
	Tool     string            `json:"tool,omitempty"`
	Version  string            `json:"version,omitempty"`
	Args     []string          `json:"args,omitempty"`     // arguments that are not paths
	Settings map[string]string `json:"settings,omitempty"` // by flag name, the seed among them
	Merged   []History         `json:"merged,omitempty"`
}

// Then returns a copy of the history with one more step.
func (h History) Then(step Step) History { return append(slices.Clip(h), step) }

// Merge returns the history of streams that were read one after another.
func Merge(parts ...History) History {
	if len(parts) == 1 {
		return parts[0]
	}
	if !slices.ContainsFunc(parts, func(h History) bool { return len(h) > 0 }) {
		return nil
	}
	return History{{Merged: parts}}
}

// String returns the shell pipeline that the history records, with "..." for
// an input of unknown origin.
func (h History) String() string {
	if len(h) == 0 {
		return "..."
	}
	return strings.Join(convert(h, Step.String), " | ")
}

// String returns the step's command line.
func (s Step) String() string {
	if len(s.Merged) > 0 {
		return "{ " + strings.Join(convert(s.Merged, History.String), "; ") + "; }"
	}
	words := append([]string{s.Tool}, s.Args...)
	for _, name := range slices.Sorted(maps.Keys(s.Settings)) {
		switch value := s.Settings[name]; value {
		case "true":
			words = append(words, "--"+name)
		case "false":
			words = append(words, "--"+name+"=false")
		default:
			words = append(words, "--"+name, value)
		}
	}
	return strings.Join(convert(words, shellQuote), " ")
}

func shellQuote(word string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("-_=+.,/:", r)
	}
	if word != "" && !strings.ContainsFunc(word, special) {
		return word
	}
	return "'" + strings.ReplaceAll(Printable(word), "'", `'\''`) + "'"
}

// Printable replaces the characters that could steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

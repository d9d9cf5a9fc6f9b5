package arrowcat

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"hkappa/internal/format/stream"
)

const (
	maxWords      = 12  // distinct strings that are counted in a column
	maxValueWidth = 100 // a longer metadata value is described, not shown
)

func summarize(out io.Writer, r *stream.Reader) error {
	columns := r.Columns().Columns
	tallies := make([]tally, len(columns))
	err := r.Each(func(b *stream.Batch) error {
		for i, c := range b.Columns {
			if err := tallies[i].add(c); err != nil {
				return b.Errorf("%w", err)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	describeMeta(table, r.Meta(), r.Rows())
	fmt.Fprint(table, "\ncolumn\ttype\tvalues\n")
	for i, c := range columns {
		fmt.Fprintf(table, "%s\t%s\t%s\n", stream.Printable(c.Name), stream.Printable(c.Type()), &tallies[i])
	}
	table.Flush()
	_, err = io.WriteString(out, text.String())
	return err
}

func describeMeta(out io.Writer, meta stream.Meta, rows int) {
	const unknown = "not stated"
	version, history := unknown, unknown
	if meta.Version != 0 {
		version = fmt.Sprint(meta.Version)
	}
	if len(meta.History) > 0 {
		history = meta.History.String()
	}
	fmt.Fprintf(out, "kind\t%s\nversion\t%s\nrows\t%d\n", cmp.Or(meta.Kind, unknown), version, rows)
	for _, key := range slices.Sorted(maps.Keys(meta.Keys)) {
		value := stream.Printable(meta.Keys[key])
		if len(value) > maxValueWidth {
			value = fmt.Sprintf("(%d bytes of JSON)", len(value))
		}
		fmt.Fprintf(out, "%s\t%s\n", stream.Printable(key), value)
	}
	fmt.Fprintf(out, "history\t%s\n", history)
	if versions := toolVersions(meta.History); len(versions) > 0 {
		fmt.Fprintf(out, "made by\thkappa %s\n", stream.Printable(strings.Join(versions, ", ")))
	}
}

func toolVersions(history stream.History) []string {
	var versions []string
	for _, step := range history {
		if step.Version != "" {
			versions = append(versions, step.Version)
		}
		for _, part := range step.Merged {
			versions = append(versions, toolVersions(part)...)
		}
	}
	slices.Sort(versions)
	return slices.Compact(versions)
}

// tally describes the values of one column.
type tally struct {
	finite, notFinite, nulls int
	low, high, sum           float64
	words                    map[string]int
	bytes                    int
}

func (t *tally) add(c stream.Column) (err error) {
	var numbers []float64
	if c.IsNumeric() {
		if numbers, err = (&stream.Batch{Columns: []stream.Column{c}}).Float64sOrNaN(c.Name); err != nil {
			return err
		}
	}
	words, _ := c.Data.([]string)
	blobs, _ := c.Data.([][]byte)
	for row := range c.Len() {
		switch {
		case c.IsNull(row):
			t.nulls++
		case numbers != nil:
			t.addNumber(numbers[row])
		case words != nil:
			t.addWord(words[row])
		case blobs != nil:
			t.bytes += len(blobs[row])
		}
	}
	return nil
}

func (t *tally) addNumber(v float64) {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		t.notFinite++
		return
	}
	if t.finite == 0 || v < t.low {
		t.low = v
	}
	if t.finite == 0 || v > t.high {
		t.high = v
	}
	t.finite, t.sum = t.finite+1, t.sum+v
}

func (t *tally) addWord(word string) {
	if t.words == nil {
		t.words = map[string]int{}
	}
	if len(t.words) <= maxWords {
		t.words[word]++
	}
}

func (t *tally) String() string {
	var parts []string
	note := func(applies bool, format string, args ...any) {
		if applies {
			parts = append(parts, stream.Printable(fmt.Sprintf(format, args...)))
		}
	}
	note(t.finite > 0, "%.6g to %.6g, mean %.6g", t.low, t.high, t.sum/float64(t.finite))
	for _, word := range slices.Sorted(maps.Keys(t.words)) {
		note(len(t.words) <= maxWords, "%.40s: %d", word, t.words[word])
	}
	note(len(t.words) > maxWords, "more than %d different", maxWords)
	note(t.bytes > 0, "%d bytes", t.bytes)
	note(t.notFinite > 0, "%d NaN or infinite", t.notFinite)
	note(t.nulls > 0, "%d null", t.nulls)
	return cmp.Or(strings.Join(parts, ", "), "-")
}

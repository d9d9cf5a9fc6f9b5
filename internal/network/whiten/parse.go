package whiten

import (
	"encoding/json"
	"strconv"
	"strings"
)

// Parse reads a transform's JSON. Package json would take several milliseconds
// over the components, so they are read here if they stand as Marshal wrote them.
func Parse(text string) (*Transform, error) {
	t := new(Transform)
	before, rest, opened := strings.Cut(text, `"components":[[`)
	rows, after, closed := strings.Cut(rest, "]]")
	if opened && closed && json.Unmarshal([]byte(before+`"components":null`+after), t) == nil {
		if t.Components = parseRows(rows); t.Components != nil {
			return t, nil
		}
	}
	return t, json.Unmarshal([]byte(text), t)
}

// parseRows returns nil unless the text is bare numbers, as in 1,2],[3,4.
func parseRows(text string) (rows [][]float64) {
	for line := range strings.SplitSeq(text, "],[") {
		row := make([]float64, 0, strings.Count(line, ",")+1)
		for number := range strings.SplitSeq(line, ",") {
			v, err := strconv.ParseFloat(number, 64)
			if err != nil {
				return nil
			}
			row = append(row, v)
		}
		rows = append(rows, row)
	}
	return rows
}

package textgrid

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"hkappa/internal/format/field/border"
	"hkappa/internal/format/field/stored"
)

func (s *sheet) matrix(request stored.Request) ([]*stored.Array, error) {
	used := s.usedColumns()
	if len(used) == 0 {
		return nil, errors.New("every cell is empty; check the step that wrote the file")
	}
	labelledRows, labelledColumns, coordinates := s.labels(used[0])
	lo, hi := used[0], used[len(used)-1]+1
	if labelledRows {
		lo++
	}
	dropped := s.blank
	if coordinates {
		s.columns[0][empty] = cell{}
	}
	if slices.ContainsFunc(s.columns[lo:hi], func(c column) bool { return c.has(empty) }) {
		// Empty cells are how this file writes NaN, so its empty margins are data too.
		s.notes = append(s.notes, "empty cells are read as NaN")
		if dropped, hi = nil, s.width; !labelledRows {
			lo = 0
		}
	} else if len(dropped) > 0 || len(used) < s.width {
		s.notes = append(s.notes, "rows and columns that are wholly empty are left out; write NaN in them if they belong to the grid")
	}
	if labelledColumns {
		dropped = append([]int{0}, dropped...)
	}
	if err := s.check(used...); err != nil {
		return nil, err
	}
	s.drop(dropped)
	rows, values := s.rows(), s.values[:0]
	for row := range slices.Chunk(s.values, s.width) {
		values = append(values, row[lo:hi]...)
	}
	if min(rows, hi-lo) < 2 {
		return nil, fmt.Errorf("the matrix is %d × %d and a field is 2D or 3D; write one line for each row of the grid", rows, hi-lo)
	}
	if _, err := stored.Count(rows, hi-lo); err != nil {
		return nil, err
	}
	a := stored.OfValues(values, rows, hi-lo)
	a.Declared, a.Notes, a.Settled = s.typeOf(values, used...), s.notes, true
	switch {
	case coordinates && border.Breaks(a):
		return stored.One(border.Strip(a, true, true, request))
	case s.corner.number > 0 && !labelledColumns:
		return nil, errPartlyNumbers(s.corner)
	case coordinates:
		a.Notef("the empty corner is read as NaN")
	}
	return s.stack(a, request)
}

// labels finds the numbering that pandas and R put around a matrix, or
// coordinates around an empty corner.
func (s *sheet) labels(left int) (rows, columns, coordinates bool) {
	top, side := s.values[:len(trimEmpty(s.first))], s.column(left)
	if len(top) > 2 && s.first[0] == "" && left == 0 && monotone(top[1:]) && monotone(side[1:]) {
		if !counts(top[1:]) || !counts(side[1:]) {
			return false, false, true
		}
		rows, columns = true, true
	} else {
		rows = s.names != nil && s.names[left] == "" && counts(side)
		// The field φ = j also starts 0, 1, 2, but goes on in whole numbers.
		fractions := slices.ContainsFunc(s.values, stored.Fractional)
		columns = s.names == nil && len(top) > 2 && counts(top) && fractions && s.first[1] == strconv.Itoa(int(top[1]))
	}
	if rows {
		s.notes = append(s.notes, "the first column only numbers the rows, and is left out")
	}
	if columns {
		s.notes = append(s.notes, "the first row only numbers the columns, and is left out")
	}
	return rows, columns, false
}

// monotone reports whether the values move one way, with no NaN among them.
func monotone(values []float64) bool {
	for k := 1; k < len(values); k++ {
		if !((values[k]-values[k-1])*(values[1]-values[0]) > 0) {
			return false
		}
	}
	return len(values) > 1
}

// counts reports whether the values are 0, 1, 2, … or 1, 2, 3, ….
func counts(values []float64) bool {
	for k, v := range values {
		if v != values[0]+float64(k) {
			return false
		}
	}
	return values[0] == 0 || values[0] == 1
}

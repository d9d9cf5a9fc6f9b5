// Package textgrid reads a field from text: a matrix, or a table of x, y and φ,
// as solvers, spreadsheets and people save them.
package textgrid

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
)

// Recognise reports whether a file could be text.
func Recognise(text []byte) bool { return bytes.IndexByte(text[:min(len(text), 4096)], 0) < 0 }

// Read reads UTF-8 text; see ToUTF8.
func Read(file stored.File) ([]*stored.Array, error) {
	if err := stored.Afford(6 * len(file.Data)); err != nil {
		return nil, err
	}
	s, err := readSheet(stored.Text(file.Data))
	if err != nil {
		return nil, err
	}
	if pointlist.NamesCoordinates(s.names) {
		c, err := pointlist.FindColumns(s.names, func(k int) bool { return s.columns[k].numeric() }, file.Request)
		if err != nil {
			return nil, err
		}
		return s.table(c)
	}
	return s.unnamed(file.Request)
}

// unnamed decides between table and matrix where no header does.
func (s *sheet) unnamed(o stored.Request) ([]*stored.Array, error) {
	const widestTable = 8
	used := s.usedColumns()
	tall := len(used) <= widestTable && s.rows() >= 4*len(used)
	listsPoints := len(used) >= 3 && s.listsPoints(used[0], used[1])
	switch {
	case o.Array != "" && len(used) >= 3:
		k, err := s.columnCalled(o.Array)
		if err != nil {
			return nil, err
		}
		return s.unnamedTable(used[0], used[1], k)
	case o.Axes != "" && !(listsPoints && len(used) == 3):
	case len(used) == 3 && (listsPoints || tall):
		r, err := s.unnamedTable(used[0], used[1], used[2])
		if err != nil {
			return nil, fmt.Errorf("read as a table of x, y, phi (if it is a matrix of 3 columns, pass `axes=`): %w", err)
		}
		return r, nil
	case listsPoints || tall:
		return nil, fmt.Errorf("%d rows of %d columns, with no header that names x and y, could be a table or a matrix; for a table add such a header, or pass `array=N` to read column N with the first two as x and y; for a matrix pass `axes=`",
			s.rows(), len(used))
	case len(used) == 3:
		s.notes = append(s.notes, "read as a matrix of 3 columns, since the first two are not the x and y of a grid; a header x,y,phi makes it a table")
	}
	return stored.One(s.matrix())
}

func (s *sheet) usedColumns() (used []int) {
	for k := range s.columns {
		if c := &s.columns[k]; c.numeric() || c.has(word) {
			used = append(used, k)
		}
	}
	return used
}

// listsPoints reports whether two columns behave as a grid's coordinates:
// each repeats its values, and the pairs do not repeat.
func (s *sheet) listsPoints(a, b int) bool {
	as, bs, pairs := map[float64]bool{}, map[float64]bool{}, map[[2]float64]bool{}
	rows := 0
	for row := range slices.Chunk(s.values, s.width) {
		if !math.IsNaN(row[a]+row[b]) && rows < 1<<18 {
			as[row[a]], bs[row[b]], pairs[[2]float64{row[a], row[b]}] = true, true, true
			rows++
		}
	}
	return rows >= 4 && len(pairs) == rows && 2*max(len(as), len(bs)) <= rows
}

func (s *sheet) columnCalled(name string) (int, error) {
	if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= s.width {
		return n - 1, nil
	}
	if s.names == nil {
		return 0, fmt.Errorf("the text has no header, so no column is called %q; give `array=` a number from 1 to %d, or for a matrix leave it out", name, s.width)
	}
	return stored.Choose(s.names, nil, name)
}

func (s *sheet) unnamedTable(x, y, phi int) ([]*stored.Array, error) {
	note := fmt.Sprintf("no header names x and y, so this is read as a table whose columns %d, %d and %d are x, y and phi", x+1, y+1, phi+1)
	return s.table(pointlist.Columns{Coordinates: []int{x, y}, Names: "xy", Phi: phi, Time: -1, Notes: []string{note}})
}

func (s *sheet) table(c pointlist.Columns) ([]*stored.Array, error) {
	s.values = s.without(s.blank)
	if err := s.check(append([]int{c.Phi}, c.Coordinates...)...); err != nil {
		return nil, err
	}
	for _, k := range c.Coordinates {
		if line := s.columns[k][empty].line; line > 0 {
			return nil, fmt.Errorf("line %d lacks a coordinate; fill it in or remove the line", line)
		}
	}
	rows, _ := c.Batch(func(k int) ([]float64, error) { return s.column(k), nil })
	c.Notes = append(c.Notes, s.notes...)
	arrays, err := c.Steps([]pointlist.Batch{rows}, s.typeOf(rows.Phi, c.Phi))
	for _, a := range arrays {
		a.Format = "text table"
	}
	return arrays, err
}

// typeOf calls text boolean if it says true and false, and integer if all its
// values are whole.
func (s *sheet) typeOf(values []float64, used ...int) stored.Type {
	switch {
	case slices.ContainsFunc(values, fractional):
		return stored.Float64
	case slices.ContainsFunc(used, func(k int) bool { return s.columns[k].has(boolean) }):
		return stored.Type{Class: stored.Bool, Size: 1}
	}
	return stored.Type{Class: stored.Int, Size: 8}
}

func fractional(v float64) bool { return math.Abs(v-math.Round(v)) > 0 }

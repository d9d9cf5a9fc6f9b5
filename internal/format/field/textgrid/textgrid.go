// Package textgrid reads a field from text: a matrix, or a table of x, y and φ,
// as solvers, spreadsheets and people save them.
package textgrid

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Options settle what the text leaves open.
type Options struct {
	Column      string // the field's column in a table: a name, or without a header a number from 1
	LinesAlongY bool   // a matrix's lines follow y rather than x
	AxesGiven   bool   // the user said so, and therefore expects a matrix
}

// Result is the field that a text holds. A matrix has unit spacing.
type Result struct {
	Field   *grid.Field
	Type    stored.Type
	Table   bool
	Indices bool // the table's coordinates are the indices i and j
	Notes   []string
}

// Parse reads UTF-8 text; see ToUTF8.
func Parse(text []byte, o Options) (*Result, error) {
	if err := stored.Afford(6 * len(text)); err != nil {
		return nil, err
	}
	s, err := readSheet(string(text))
	if err != nil {
		return nil, err
	}
	if pointlist.NamesCoordinates(s.names) {
		c, err := pointlist.FindColumns(s.names, func(k int) bool { return s.columns[k].numeric() }, o.Column)
		if err != nil {
			return nil, err
		}
		return s.table(c)
	}
	return s.unnamed(o)
}

// unnamed decides between table and matrix where no header does.
func (s *sheet) unnamed(o Options) (*Result, error) {
	const widestTable = 8
	used := s.usedColumns()
	tall := len(used) <= widestTable && s.rows() >= 4*len(used)
	listsPoints := len(used) >= 3 && s.listsPoints(used[0], used[1])
	switch {
	case o.Column != "" && len(used) >= 3:
		k, err := s.columnCalled(o.Column)
		if err != nil {
			return nil, err
		}
		return s.unnamedTable(used[0], used[1], k)
	case o.AxesGiven && !(listsPoints && len(used) == 3):
	case len(used) == 3 && (listsPoints || tall):
		r, err := s.unnamedTable(used[0], used[1], used[2])
		if err != nil {
			return nil, fmt.Errorf("read as a table of x, y, phi (if it is a matrix of 3 columns, pass --axes): %w", err)
		}
		return r, nil
	case listsPoints || tall:
		return nil, fmt.Errorf("%d rows of %d columns, with no header that names x and y, could be a table or a matrix; for a table add such a header, or pass --array N to read column N with the first two as x and y; for a matrix pass --axes",
			s.rows(), len(used))
	case len(used) == 3:
		s.notes = append(s.notes, "read as a matrix of 3 columns, since the first two are not the x and y of a grid; a header x,y,phi makes it a table")
	}
	return s.matrix(!o.LinesAlongY)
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
		return 0, fmt.Errorf("the text has no header, so no column is called %q; give --array a number from 1 to %d, or for a matrix leave it out", name, s.width)
	}
	return stored.Choose(s.names, nil, name)
}

func (s *sheet) unnamedTable(x, y, phi int) (*Result, error) {
	note := fmt.Sprintf("no header names x and y, so this is read as a table whose columns %d, %d and %d are x, y and phi", x+1, y+1, phi+1)
	return s.table(pointlist.Columns{X: x, Y: y, Phi: phi, Z: -1, Notes: []string{note}})
}

func (s *sheet) table(c pointlist.Columns) (*Result, error) {
	s.values = s.without(s.blank)
	if err := s.check(c.X, c.Y, c.Phi); err != nil {
		return nil, err
	}
	if line := cmp.Or(s.columns[c.X][empty].line, s.columns[c.Y][empty].line); line > 0 {
		return nil, fmt.Errorf("line %d lacks a coordinate; fill it in or remove the line", line)
	}
	if c.Z >= 0 {
		z := s.column(c.Z)
		if err := pointlist.CheckPlane(z[0], z); err != nil {
			return nil, err
		}
	}
	field, notes, err := pointlist.Assemble([]pointlist.Batch{{X: s.column(c.X), Y: s.column(c.Y), Phi: s.column(c.Phi)}}, nil)
	if err != nil {
		return nil, err
	}
	return &Result{field, s.typeOf(field, c.Phi), true, c.Indices, slices.Concat(c.Notes, s.notes, notes)}, nil
}

// typeOf calls text boolean if it says true and false, and integer if all its
// values are whole.
func (s *sheet) typeOf(f *grid.Field, used ...int) stored.Type {
	switch {
	case slices.ContainsFunc(f.Values, fractional):
		return stored.Float64
	case slices.ContainsFunc(used, func(k int) bool { return s.columns[k].has(boolean) }):
		return stored.Type{Class: stored.Bool, Size: 1}
	}
	return stored.Type{Class: stored.Int, Size: 8}
}

func fractional(v float64) bool { return math.Abs(v-math.Round(v)) > 0 }

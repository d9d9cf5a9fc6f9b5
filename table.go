package hkappa

import (
	"hkappa/internal/curvature"
	"hkappa/internal/grid"
)

// Column is one of a Table's. Exactly one of its three lists is not nil.
type Column struct {
	Name    string
	Float64 []float64
	Int32   []int32
	Text    []string
}

// Table is some rows, kept as columns of one length. Later releases may add columns.
type Table struct{ Columns []Column }

// Len returns the number of rows.
func (t *Table) Len() int {
	if len(t.Columns) == 0 {
		return 0
	}
	c := &t.Columns[0]
	return len(c.Float64) + len(c.Int32) + len(c.Text)
}

// Column returns the column of that name, or the zero Column.
func (t *Table) Column(name string) Column {
	for _, c := range t.Columns {
		if c.Name == name {
			return c
		}
	}
	return Column{}
}

func collect[T any](rows int, value func(row int) T) []T {
	values := make([]T, rows)
	for row := range values {
		values[row] = value(row)
	}
	return values
}

// rowsOf returns a row for each node.
func rowsOf(frame *grid.Frame, nodes []grid.Node, points []curvature.Point, principal bool) (t Table) {
	axes, h := grid.AxisNames[:frame.Dims()], frame.H()
	indices := collect(len(nodes), func(row int) grid.Index { return frame.Index(nodes[row]) })
	real := func(name string, value func(row int) float64) {
		t.Columns = append(t.Columns, Column{Name: name, Float64: collect(len(nodes), value)})
	}
	place := func(a, row int, offset float64) float64 {
		return frame.Origin[a] + (float64(indices[row][a])+offset)*frame.Spacing[a]
	}
	for a := range axes {
		t.Columns = append(t.Columns, Column{Name: "ijk"[a : a+1], Int32: collect(len(nodes), func(row int) int32 { return int32(indices[row][a]) })})
	}
	for a, axis := range axes {
		real(string(axis), func(row int) float64 { return place(a, row, 0) })
	}
	for a, axis := range axes {
		real(string(axis)+"s", func(row int) float64 { return place(a, row, points[row].Offset[a]) })
	}
	// Adding zero turns −0 into 0.
	for a, axis := range axes {
		real("n"+string(axis), func(row int) float64 { return points[row].Normal[a] + 0 })
	}
	real("kappa", func(row int) float64 { return points[row].HK/h + 0 })
	real("hk", func(row int) float64 { return points[row].HK + 0 })
	t.Columns = append(t.Columns, Column{Name: "flag", Text: collect(len(nodes), func(row int) string { return points[row].Flag.String() })})
	if principal {
		k := func(row int, side float64) float64 { return (points[row].HK + side*points[row].Spread) / (2 * h) }
		real("k1", func(row int) float64 { return k(row, 1) + 0 })
		real("k2", func(row int) float64 { return k(row, -1) + 0 })
		real("gaussian", func(row int) float64 { return k(row, 1)*k(row, -1) + 0 })
	}
	return t
}

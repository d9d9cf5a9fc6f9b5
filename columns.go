package hkappa

import (
	"slices"

	"hkappa/internal/contour"
	"hkappa/internal/curvature"
	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

// A tabulator makes the tables of one level set.
type tabulator struct {
	frame    *grid.Frame
	surface  bool // the interface is one: in 3D, or by revolution
	contours *contour.Contours
	first    int32 // the number of its first contour
	label    int32 // 0 for none
}

func collect[T any](rows int, value func(row int) T) []T {
	values := make([]T, rows)
	for row := range values {
		values[row] = value(row)
	}
	return values
}

func (t *Table) addReals(name string, rows int, value func(row int) float64) {
	t.Columns = append(t.Columns, Column{Name: name, Float64: collect(rows, value)})
}

func (t *Table) addWholes(name string, rows int, value func(row int) int32) {
	t.Columns = append(t.Columns, Column{Name: name, Int32: collect(rows, value)})
}

func (tab *tabulator) addLabel(t *Table, rows int) {
	if tab.label != 0 {
		t.Columns = append(t.Columns, Column{Name: "label", Int32: slices.Repeat([]int32{tab.label}, rows)})
	}
}

// rows returns a row for each node.
func (tab *tabulator) rows(nodes []grid.Node, points []curvature.Point, jobs int) (t Table) {
	const rowsPerBlock = 512 // whose points stay in the cache for all the columns
	frame, count := tab.frame, len(nodes)
	axes, h := grid.AxisNames[:frame.Dims()], frame.H()
	var fills []func(lo, hi int)
	real := func(name string, value func(row int) float64) {
		t.Columns = append(t.Columns, Column{Name: name, Float64: planned(&fills, count, value)})
	}
	whole := func(name string, value func(row int) int32) {
		t.Columns = append(t.Columns, Column{Name: name, Int32: planned(&fills, count, value)})
	}
	place := func(a, row int, offset float64) float64 {
		return frame.Origin[a] + (float64(t.Columns[a].Int32[row])+offset)*frame.Spacing[a]
	}
	for a := range axes {
		whole("ijk"[a:a+1], func(row int) int32 { return int32(frame.Index(nodes[row])[a]) })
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
	t.Columns = append(t.Columns, Column{Name: "flag", Text: planned(&fills, count, func(row int) string { return points[row].Flag.String() })})
	if tab.surface {
		k := func(row int, side float64) float64 { return (points[row].HK + side*points[row].Spread) / (2 * h) }
		real("k1", func(row int) float64 { return k(row, 1) + 0 })
		real("k2", func(row int) float64 { return k(row, -1) + 0 })
		real("gaussian", func(row int) float64 { return k(row, 1)*k(row, -1) + 0 })
	}
	real("kappa_error", func(row int) float64 { return points[row].Error / h })
	whole("contour", func(row int) int32 { return tab.first + tab.contours.Of[row] })
	if frame.Dims() == 2 {
		real("s", func(row int) float64 { return tab.contours.Along[row]*h + 0 })
	}
	parallel.Blocks(jobs, count, rowsPerBlock, func(_, lo, hi int) {
		for _, fill := range fills {
			fill(lo, hi)
		}
	})
	tab.addLabel(&t, count)
	return t
}

// planned returns a column's storage, and appends to fills what sets a range of its rows.
func planned[T any](fills *[]func(lo, hi int), rows int, value func(row int) T) []T {
	values := make([]T, rows)
	*fills = append(*fills, func(lo, hi int) {
		for row := lo; row < hi; row++ {
			values[row] = value(row)
		}
	})
	return values
}

// summary returns a row for each contour.
func (tab *tabulator) summary(points []curvature.Point) (t Table) {
	list, h := tab.contours.Summaries, tab.frame.H()
	real := func(name string, unit float64, value func(s *contour.Summary) float64) {
		t.addReals(name, len(list), func(k int) float64 { return value(&list[k])*unit + 0 })
	}
	rows, flagged := make([]int32, len(list)), make([]int32, len(list))
	for row, number := range tab.contours.Of {
		if rows[number]++; points[row].Flag != curvature.OK {
			flagged[number]++
		}
	}
	t.addWholes("contour", len(list), func(k int) int32 { return tab.first + int32(k) })
	t.addWholes("closed", len(list), func(k int) int32 { return map[bool]int32{true: 1}[list[k].Closed] })
	size, enclosed, unit := "length", "area", h
	if tab.surface {
		size, enclosed, unit = "area", "volume", h*h
	}
	real(size, unit, func(s *contour.Summary) float64 { return s.Size })
	real(enclosed, unit*h, func(s *contour.Summary) float64 { return s.Enclosed })
	real("kappa_min", 1/h, func(s *contour.Summary) float64 { return s.Least })
	real("kappa_mean", 1/h, func(s *contour.Summary) float64 { return s.Mean })
	real("kappa_max", 1/h, func(s *contour.Summary) float64 { return s.Greatest })
	real("turning", 1, func(s *contour.Summary) float64 { return s.Turning })
	t.addWholes("copies", len(list), func(k int) int32 { return int32(list[k].Copies) })
	t.Columns = append(t.Columns, Column{Name: "rows", Int32: rows}, Column{Name: "flagged", Int32: flagged})
	tab.addLabel(&t, len(list))
	return t
}

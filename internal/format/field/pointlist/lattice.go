// Package pointlist turns rows of x, y and φ, in any order, into a field on the
// uniform grid on which they lie. Time and memory follow the number of rows,
// however large that grid is.
package pointlist

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Batch is some rows, as three columns of one length.
type Batch struct{ X, Y, Phi []float64 }

// Assemble builds the field. It uses the recorded frame, if there is one,
// while that agrees with the coordinates; otherwise the frame is the smallest
// that holds them. The notes tell what a user might not expect.
func Assemble(batches []Batch, recorded *grid.Frame) (field *grid.Field, notes []string, err error) {
	rows := 0
	for _, b := range batches {
		rows += len(b.Phi)
	}
	if rows == 0 {
		return nil, nil, errors.New("the table has no rows; check the step that wrote it")
	}
	if err := stored.Afford(32 * rows); err != nil {
		return nil, nil, err
	}
	frame, notes, err := findFrame(batches, rows, recorded)
	if err != nil {
		return nil, nil, err
	}
	field, ordered := collect(frame, rows, points(frame, batches))
	if !ordered {
		if field, err = collectUnordered(frame, rows, points(frame, batches)); err != nil {
			return nil, nil, err
		}
	}
	if repeats := rows - len(field.Values); repeats > 0 {
		notes = append(notes, fmt.Sprintf("%d rows are duplicates, of both point and value; each point counts once", repeats))
	}
	return field, notes, nil
}

func findFrame(batches []Batch, rows int, recorded *grid.Frame) (grid.Frame, []string, error) {
	xs, errX := distinct("x", batches, func(b Batch) []float64 { return b.X })
	ys, errY := distinct("y", batches, func(b Batch) []float64 { return b.Y })
	if err := cmp.Or(errX, errY); err != nil {
		return grid.Frame{}, nil, err
	}
	var notes []string
	if r := recorded; r != nil {
		if (axis{r.Shape[0], r.Origin[0], r.Spacing[0]}).agrees(xs) && (axis{r.Shape[1], r.Origin[1], r.Spacing[1]}).agrees(ys) {
			return *r, nil, nil
		}
		notes = append(notes, "the grid in the metadata does not match the coordinates, so the coordinates decide")
	}
	x, errX := inferAxis("x", xs)
	y, errY := inferAxis("y", ys)
	if err := cmp.Or(errX, errY); err != nil {
		return grid.Frame{}, nil, err
	}
	if off := max(x.misfit(xs)/x.spacing, y.misfit(ys)/y.spacing); off > slack {
		notes = append(notes, fmt.Sprintf("the coordinates lie up to %.0f%% of a cell off a uniform grid, which is taken for rounding; --spacing gives the exact step", 100*off))
	}
	if rows == len(xs)*len(ys) && rows < x.n*y.n {
		notes = append(notes, "whole grid lines are absent from the table; they count as having no data")
	}
	return grid.Frame{Shape: grid.Index{x.n, y.n}, Origin: grid.Vector{x.origin, y.origin}, Spacing: grid.Vector{x.spacing, y.spacing}}, notes, nil
}

// distinct returns a column's different values in order. A small cache drops
// nearly all repeats before the sort.
func distinct(name string, batches []Batch, column func(Batch) []float64) ([]float64, error) {
	const cacheBits = 16
	cache := slices.Repeat([]float64{math.NaN()}, 1<<cacheBits)
	var values []float64
	row := 0
	for _, b := range batches {
		for k, v := range column(b) {
			slot := &cache[math.Float64bits(v)*0x9E3779B97F4A7C15>>(64-cacheBits)]
			if *slot == v {
				continue
			}
			if !(math.Abs(v) < 1e300) {
				return nil, fmt.Errorf("data row %d has %s = %g, which is no position; remove the row or fill it in", row+k+1, name, v)
			}
			*slot, values = v, append(values, v)
		}
		row += len(b.Phi)
	}
	slices.Sort(values)
	return slices.Compact(values), nil
}

// points yields each row's node and value.
func points(frame grid.Frame, batches []Batch) iter.Seq2[grid.Node, float64] {
	return func(yield func(grid.Node, float64) bool) {
		for _, b := range batches {
			for k, phi := range b.Phi {
				node := grid.Node{Row: int((b.X[k]-frame.Origin[0])/frame.Spacing[0] + 0.5), Col: int((b.Y[k]-frame.Origin[1])/frame.Spacing[1] + 0.5)}
				if !yield(node, phi) {
					return
				}
			}
		}
	}
}

// collect builds the field from points that ascend by i and then by j. It
// gives up at the first that does not.
func collect(frame grid.Frame, rows int, points iter.Seq2[grid.Node, float64]) (field *grid.Field, ordered bool) {
	nodes, values := new(grid.Region), make([]float64, 0, rows)
	var i, lo, hi int // the run being gathered
	for node, phi := range points {
		if node.Row != i || node.Col != hi {
			if node.Row < i || node.Row == i && node.Col < hi {
				return nil, false
			}
			nodes.Append(i, lo, hi)
			i, lo = node.Row, node.Col
		}
		hi, values = node.Col+1, append(values, phi)
	}
	nodes.Append(i, lo, hi)
	return &grid.Field{Frame: frame, Nodes: nodes, Values: values}, true
}

// collectUnordered deals the points to their rows, and sorts each row.
func collectUnordered(frame grid.Frame, rows int, points iter.Seq2[grid.Node, float64]) (*grid.Field, error) {
	type entry struct {
		j   int
		phi float64
	}
	counts := make([]int, frame.Shape[0])
	for node := range points {
		counts[node.Row]++
	}
	byRow, free := make([][]entry, frame.Shape[0]), make([]entry, rows)
	for i, count := range counts {
		byRow[i], free = free[:0], free[count:]
	}
	for node, phi := range points {
		byRow[node.Row] = append(byRow[node.Row], entry{node.Col, phi})
	}
	field := &grid.Field{Frame: frame, Nodes: new(grid.Region), Values: make([]float64, 0, rows)}
	for i, row := range byRow {
		slices.SortFunc(row, func(a, b entry) int { return a.j - b.j })
		for k, e := range row {
			if k > 0 && e.j == row[k-1].j {
				// Blocks of a parallel solver repeat their shared nodes.
				if cmp.Compare(e.phi, row[k-1].phi) == 0 {
					continue
				}
				x, y := frame.Position(float64(i), float64(e.j))
				return nil, fmt.Errorf("duplicate point (%.8g, %.8g), with the values %g and %g; keep one time step and one slice in each file", x, y, row[k-1].phi, e.phi)
			}
			field.Nodes.Append(i, e.j, e.j+1)
			field.Values = append(field.Values, e.phi)
		}
	}
	return field, nil
}

package pointlist

import (
	"errors"
	"fmt"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Batch gathers the columns in use, each of which load supplies by its number.
func (c Columns) Batch(load func(k int) ([]float64, error)) (b Batch, err error) {
	for axis, k := range c.Coordinates {
		if b.At[axis], err = load(k); err != nil {
			return b, err
		}
	}
	if c.Time >= 0 {
		if b.Time, err = load(c.Time); err != nil {
			return b, err
		}
	}
	b.Phi, err = load(c.Phi)
	return b, err
}

// Steps assembles an array for each time, or one if the table has no times. A
// column such as a time of arrival only describes the points of one field: then
// no point repeats, and the times come mixed or their rows are no fields.
func (c Columns) Steps(batches []Batch, declared stored.Type) ([]*stored.Array, error) {
	whole := func() ([]*stored.Array, error) { return c.assembleEach([][]Batch{batches}, declared) }
	if !SeveralTimes(batches) {
		return whole()
	}
	if err := stored.Afford(64 * countRows(batches)); err != nil {
		return nil, err
	}
	times, steps, mixed := splitByTime(batches)
	if times == nil {
		return whole()
	}
	arrays, err := c.assembleEach(steps, declared)
	if (err != nil || mixed) && !c.TimeGiven {
		if one, err := whole(); err == nil {
			return one, nil
		}
	}
	for k, a := range arrays {
		a.Step = fmt.Sprintf("t=%g", times[k])
	}
	return arrays, err
}

// EachBlock assembles an array from each block.
func (c Columns) EachBlock(blocks []Batch, declared stored.Type) ([]*stored.Array, error) {
	return c.assembleEach(slices.Collect(slices.Chunk(blocks, 1)), declared)
}

func (c Columns) assembleEach(steps [][]Batch, declared stored.Type) ([]*stored.Array, error) {
	arrays := make([]*stored.Array, len(steps))
	for k, step := range steps {
		a, err := Assemble(step, c.Names, nil)
		if err != nil {
			return nil, err
		}
		arrays[k] = c.Describe(a, declared)
	}
	return arrays, nil
}

// Describe adds to an assembled array what the columns say.
func (c Columns) Describe(a *stored.Array, declared stored.Type) *stored.Array {
	a.Declared, a.Revolved, a.Notes = declared, c.Revolved, slices.Concat(c.Notes, a.Notes)
	if c.Indices {
		for k := range a.Axes {
			axis := &a.Axes[k]
			axis.Offset, axis.Origin, axis.Stride, axis.Spacing = axis.Origin/axis.Spacing, 0, axis.Spacing, 0
		}
	}
	return a
}

// splitByTime groups the rows by their time, in order of appearance. It returns
// nothing if there is a time for every few rows.
func splitByTime(batches []Batch) (times []float64, steps [][]Batch, mixed bool) {
	const fewestRows = 4
	rows, stepAt := countRows(batches), map[float64]int{}
	var gathered []Batch
	for _, b := range batches {
		for row, t := range b.Time {
			k, seen := stepAt[t]
			if !seen {
				if k = len(times); k >= min(rows/fewestRows, stored.MaxSteps) {
					return nil, nil, false
				}
				stepAt[t], times, gathered = k, append(times, t), append(gathered, Batch{})
			}
			mixed = mixed || k < len(times)-1
			step := &gathered[k]
			for axis, column := range b.At {
				if column != nil {
					step.At[axis] = append(step.At[axis], column[row])
				}
			}
			step.Phi = append(step.Phi, b.Phi[row])
		}
	}
	return times, slices.Collect(slices.Chunk(gathered, 1)), mixed
}

// SeveralTimes reports whether any rows differ in their time.
func SeveralTimes(batches []Batch) bool {
	return slices.ContainsFunc(batches, func(b Batch) bool {
		return slices.ContainsFunc(b.Time, func(t float64) bool { return t != batches[0].Time[0] })
	})
}

// Blocks is Steps for a table that comes in blocks. They are parts of one
// field, unless points then have several values: in that case a block that
// mostly returns to earlier points begins the next time step.
func (c Columns) Blocks(blocks []Batch, declared stored.Type) ([]*stored.Array, error) {
	arrays, err := c.Steps(blocks, declared)
	if !errors.Is(err, ErrDuplicate) || len(blocks) < 2 || SeveralTimes(blocks) {
		return arrays, err
	}
	steps := splitAtReturns(blocks)
	if len(steps) < 2 || len(steps) > stored.MaxSteps {
		return nil, err
	}
	return c.assembleEach(steps, declared)
}

// splitAtReturns returns nil if the steps would be too unlike in size to be such.
func splitAtReturns(blocks []Batch) (steps [][]Batch) {
	point := func(b Batch, row int) (p grid.Vector) {
		for axis, column := range b.At {
			if column != nil {
				p[axis] = column[row]
			}
		}
		return p
	}
	if stored.Afford(64*countRows(blocks)) != nil {
		return nil
	}
	seen, sizes := map[grid.Vector]bool{}, []int{}
	for _, b := range blocks {
		returns := 0
		for row := range b.Phi {
			if seen[point(b, row)] {
				returns++
			}
		}
		if steps == nil || 2*returns > len(b.Phi) {
			steps, sizes = append(steps, nil), append(sizes, 0)
			clear(seen)
		}
		for row := range b.Phi {
			seen[point(b, row)] = true
		}
		last := len(steps) - 1
		steps[last], sizes[last] = append(steps[last], b), sizes[last]+len(b.Phi)
	}
	if 4*slices.Min(sizes) < slices.Max(sizes) {
		return nil
	}
	return steps
}

package pointlist

import (
	"fmt"
	"slices"

	"hkappa/internal/format/field/stored"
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

// Steps assembles an array for each time, or one if the table has no times.
func (c Columns) Steps(batches []Batch, declared stored.Type) ([]*stored.Array, error) {
	times, steps := splitByTime(batches)
	arrays := make([]*stored.Array, len(steps))
	for k, step := range steps {
		a, err := Assemble(step, c.Names, nil)
		if err != nil {
			return nil, err
		}
		if arrays[k] = c.Describe(a, declared); times != nil {
			a.Step = fmt.Sprintf("t=%g", times[k])
		}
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

// splitByTime groups the rows by their time, in order of appearance. A column
// with a value of its own for every few rows is no time, whatever its name.
func splitByTime(batches []Batch) (times []float64, steps [][]Batch) {
	const fewestRows = 4
	if !SeveralTimes(batches) {
		return nil, [][]Batch{batches}
	}
	rows, stepAt := 0, map[float64]int{}
	for _, b := range batches {
		rows += len(b.Phi)
	}
	var gathered []Batch
	for _, b := range batches {
		for row, t := range b.Time {
			k, seen := stepAt[t]
			if !seen {
				if k = len(times); k >= min(rows/fewestRows, stored.MaxSteps) {
					return nil, [][]Batch{batches}
				}
				stepAt[t], times, gathered = k, append(times, t), append(gathered, Batch{})
			}
			step := &gathered[k]
			for axis, column := range b.At {
				if column != nil {
					step.At[axis] = append(step.At[axis], column[row])
				}
			}
			step.Phi = append(step.Phi, b.Phi[row])
		}
	}
	for _, step := range gathered {
		steps = append(steps, []Batch{step})
	}
	return times, steps
}

// SeveralTimes reports whether any rows differ in their time.
func SeveralTimes(batches []Batch) bool {
	return slices.ContainsFunc(batches, func(b Batch) bool {
		return slices.ContainsFunc(b.Time, func(t float64) bool { return t != batches[0].Time[0] })
	})
}

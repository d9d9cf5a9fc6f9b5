// Package stream reads and writes the Arrow IPC streams that join the tools.
// Callers see plain Go slices; docs/streams.md describes the format.
package stream

import (
	"fmt"
	"reflect"
	"slices"
)

// A Column is a named slice. Data is []float32, []float64, []int32, []int64,
// []string or [][]byte. A column that was read may hold a type of another
// program's instead, which can be selected from, printed and written again.
type Column struct {
	Name string
	Data any

	nulls  []bool // nil if there are none
	absent bool   // this part of a concatenated input lacks the column
}

// A Batch is some rows of a table, as columns of equal length.
type Batch struct {
	Columns []Column

	source   string // where the batch was read, for messages
	firstRow int    // rows of that source before this batch
}

// Len returns the number of values in the column.
func (c Column) Len() int {
	if f, ok := c.Data.(foreign); ok {
		return f.Len()
	}
	return reflect.ValueOf(c.Data).Len()
}

// Type returns Arrow's name for the column's type, such as float32 or utf8.
func (c Column) Type() string { return c.arrowType().String() }

// IsNull reports whether a row has no value.
func (c Column) IsNull(row int) bool { return c.nulls != nil && c.nulls[row] }

// Add appends a column, or replaces the one of that name. It does not copy data.
func (b *Batch) Add(name string, data any) *Batch {
	if i := b.index(name); i >= 0 {
		b.Columns[i] = Column{Name: name, Data: data}
	} else {
		b.Columns = append(b.Columns, Column{Name: name, Data: data})
	}
	return b
}

// Len returns the number of rows.
func (b *Batch) Len() int {
	if len(b.Columns) == 0 {
		return 0
	}
	return b.Columns[0].Len()
}

// Names returns the columns' names in order.
func (b *Batch) Names() []string {
	names := make([]string, len(b.Columns))
	for i, c := range b.Columns {
		names[i] = c.Name
	}
	return names
}

// Has reports whether there is a column of that name.
func (b *Batch) Has(name string) bool { return b.index(name) >= 0 }

func (b *Batch) index(name string) int {
	return slices.IndexFunc(b.Columns, func(c Column) bool { return c.Name == name })
}

// Errorf returns an error that names the batch's source.
func (b *Batch) Errorf(format string, args ...any) error {
	if b.source == "" {
		return fmt.Errorf(format, args...)
	}
	return fmt.Errorf("%s: %w", b.source, fmt.Errorf(format, args...))
}

// RowErrorf returns an error that names the source and a row's place in it.
func (b *Batch) RowErrorf(row int, format string, args ...any) error {
	return b.Errorf("row %d: %w", b.firstRow+row+1, fmt.Errorf(format, args...))
}

// Take returns a new batch of the given rows, with every column.
func (b *Batch) Take(rows []int) (*Batch, error) {
	taken := &Batch{Columns: slices.Clone(b.Columns)}
	for i := range taken.Columns {
		c := &taken.Columns[i]
		if c.nulls != nil {
			c.nulls = take(c.nulls, rows)
		}
		var err error
		switch data := c.Data.(type) {
		case []float32:
			c.Data = take(data, rows)
		case []float64:
			c.Data = take(data, rows)
		case []int32:
			c.Data = take(data, rows)
		case []int64:
			c.Data = take(data, rows)
		case []string:
			c.Data = take(data, rows)
		case [][]byte:
			c.Data = take(data, rows)
		case foreign:
			c.Data, err = data.take(rows)
		}
		if err != nil {
			return nil, b.Errorf("cannot select rows of column %q: %w; drop the column first", c.Name, err)
		}
	}
	return taken, nil
}

func take[T any](values []T, rows []int) []T {
	taken := make([]T, len(rows))
	for i, row := range rows {
		taken[i] = values[row]
	}
	return taken
}

// plain reports whether all columns are Go slices without nulls.
func (b *Batch) plain() bool {
	return !slices.ContainsFunc(b.Columns, func(c Column) bool {
		_, isForeign := c.Data.(foreign)
		return isForeign || c.nulls != nil
	})
}

// slice returns a view of some rows of a plain batch.
func (b *Batch) slice(from, to int) *Batch {
	view := &Batch{Columns: make([]Column, len(b.Columns))}
	for i, c := range b.Columns {
		view.Columns[i] = Column{Name: c.Name, Data: reflect.ValueOf(c.Data).Slice(from, to).Interface()}
	}
	return view
}

// extend copies the rows of one plain batch to the end of another.
func (b *Batch) extend(more *Batch) {
	for i, c := range more.Columns {
		if blobs, ok := c.Data.([][]byte); ok {
			c.Data = convert(blobs, slices.Clone)
		}
		b.Columns[i].Data = reflect.AppendSlice(reflect.ValueOf(b.Columns[i].Data), reflect.ValueOf(c.Data)).Interface()
	}
}

func convert[From, To any](values []From, f func(From) To) []To {
	converted := make([]To, len(values))
	for i, v := range values {
		converted[i] = f(v)
	}
	return converted
}

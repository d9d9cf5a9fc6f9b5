package arrowtable

import (
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
)

// Meta returns the metadata of a field's stream: those given, with the kind and the grid.
func Meta(meta stream.Meta, frame grid.Frame) stream.Meta {
	meta.Kind = stream.Field
	return meta.With(stream.KeyGrid, record(frame))
}

// Write lists the field's own nodes, with their values in a column of the given
// name. It calls write at least once, and reuses the batch's slices.
func Write(f *grid.Field, name string, write func(*stream.Batch) error) error {
	var columns [3][]float64
	last, written := f.Dims()-1, 0
	flush := func() error {
		b, rows := new(stream.Batch), len(columns[0])
		for axis := range f.Dims() {
			b.Add(grid.AxisNames[axis:axis+1], columns[axis])
			columns[axis] = columns[axis][:0]
		}
		written += rows
		return write(b.Add(name, f.Values[written-rows:written]))
	}
	for row, s := range f.Nodes.Spans() {
		point := f.Place(f.Index(grid.Node{Row: row}), grid.Vector{})
		for col := s.Lo; col < s.Hi; col++ {
			point[last] = f.Origin[last] + float64(col)*f.Spacing[last]
			for axis, position := range point[:last+1] {
				columns[axis] = append(columns[axis], position)
			}
			if len(columns[0]) == stream.BatchRows {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}

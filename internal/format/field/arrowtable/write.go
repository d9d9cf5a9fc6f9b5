package arrowtable

import (
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

// Meta returns the metadata of a field's stream: those given, with the kind and the grid.
func Meta(meta stream.Meta, frame grid.Frame) stream.Meta {
	meta.Kind = stream.Field
	return meta.With(stream.KeyGrid, record(frame))
}

// Write lists the field's own nodes, with their values in a column of the given
// name. It calls write at least once, and reuses the batch's slices.
func Write(f *grid.Field, name string, jobs int, write func(*stream.Batch) error) error {
	return parallel.Pipe(jobs, func(send func(*stream.Batch) error) error { return layOut(f, name, send) }, write)
}

func layOut(f *grid.Field, name string, send func(*stream.Batch) error) error {
	var ring [parallel.PipeDepth + 1][3][]float64
	last, sent, rows := f.Dims()-1, 0, 0
	columns := &ring[0]
	flush := func() error {
		b := new(stream.Batch)
		for axis := range f.Dims() {
			b.Add(grid.AxisNames[axis:axis+1], columns[axis][:rows])
		}
		b.Add(name, f.Values[sent:sent+rows])
		sent, rows = sent+rows, 0
		columns = &ring[sent/stream.BatchRows%len(ring)]
		return send(b)
	}
	for row, s := range f.Nodes.Spans() {
		point := f.Place(f.Index(grid.Node{Row: row}), grid.Vector{})
		for col := s.Lo; col < s.Hi; {
			n := min(s.Hi-col, stream.BatchRows-rows)
			for axis := range f.Dims() {
				if columns[axis] == nil {
					columns[axis] = make([]float64, min(stream.BatchRows, len(f.Values)))
				}
			}
			for k := range n {
				columns[0][rows+k], columns[last-1][rows+k] = point[0], point[last-1] // in 2D these are one
				columns[last][rows+k] = f.Origin[last] + float64(col+k)*f.Spacing[last]
			}
			if col, rows = col+n, rows+n; rows == stream.BatchRows {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}

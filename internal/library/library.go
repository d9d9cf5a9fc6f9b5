// Package library translates between the fields of the packages below the public
// one and its arrays, for the tools and benchmarks above it.
package library

import (
	"hkappa"
	"hkappa/internal/grid"
)

// Describe returns the arguments of NewPlan for a frame.
func Describe(f *grid.Frame) (shape []int, o hkappa.Options) {
	dims := f.Dims()
	o.Spacing = f.Spacing[:dims]
	if f.Origin != (grid.Vector{}) {
		o.Origin = f.Origin[:dims]
	}
	for axis := range dims {
		for side, end := range f.Ends[axis] {
			o.Boundary, o.Ghost = append(o.Boundary, hkappa.Boundary(grid.BoundaryNames[end])), append(o.Ghost, f.Ghost[axis][side])
		}
	}
	return f.Shape[:dims], o
}

// Array returns a view of a field.
func Array(f *grid.Field) hkappa.Array {
	shape := f.Shape[:f.Dims()]
	if len(f.Values) == f.RowCount()*f.RowLength() {
		return hkappa.Dense(f.Values, shape...)
	}
	runs := make([]hkappa.Run, 0, f.Nodes.SpanCount())
	for row, span := range f.Nodes.Spans() {
		runs = append(runs, hkappa.Run{Start: f.Index(grid.Node{Row: row, Col: span.Lo}), Length: span.Hi - span.Lo})
	}
	return hkappa.Sparse(f.Values, runs, shape...)
}

// Field returns a view of a sparse array.
func Field(frame grid.Frame, a hkappa.Array) *grid.Field {
	values, runs := a.Runs()
	f := &grid.Field{Frame: frame, Nodes: new(grid.Region), Values: values}
	for _, run := range runs {
		n := frame.Node(run.Start)
		f.Nodes.Append(n.Row, n.Col, n.Col+run.Length)
	}
	return f
}

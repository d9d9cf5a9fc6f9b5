package fieldio

import (
	"cmp"
	"io"
	"math"
	"strings"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
)

// recordedFrame is a grid.Frame as a stream's metadata spell it.
type recordedFrame struct {
	NX        int     `json:"nx"`
	NY        int     `json:"ny"`
	X0        float64 `json:"x0"`
	Y0        float64 `json:"y0"`
	Hx        float64 `json:"hx"`
	Hy        float64 `json:"hy"`
	PeriodicX bool    `json:"periodic_x"`
	PeriodicY bool    `json:"periodic_y"`
}

func record(f grid.Frame) recordedFrame {
	return recordedFrame{f.Shape[0], f.Shape[1], f.Origin[0], f.Origin[1], f.Spacing[0], f.Spacing[1], f.Wraps(0), f.Wraps(1)}
}

func (in *Input) readArrow(r io.Reader, o *Options) error {
	table, err := stream.NewReader(stream.Field, stream.From(in.Name, r))
	if err != nil {
		return namedError{err}
	}
	defer table.Close()
	schema := table.Columns()
	c, err := pointlist.FindColumns(schema.Names(), func(k int) bool { return storedIn(schema.Columns[k]) != "" }, o.Array)
	if err != nil {
		return err
	}
	frame, _ := frameOf(table.Meta())
	rows := pointlist.Expect(frame)
	if err := readRows(table, c, rows); err != nil {
		return namedError{err}
	}
	in.Format, in.Meta, in.Stored = "arrow", table.Meta(), storedIn(schema.Columns[c.Phi])

	if frame, err = frameOf(in.Meta); err != nil {
		in.notef("the grid in the metadata is unreadable, so the coordinates decide")
	}
	field, notes, err := rows.Assemble(frame)
	if err != nil {
		return err
	}
	in.Field, in.Notes = field, append(append(in.Notes, c.Notes...), notes...)
	in.fromTable(c.Indices)
	in.boxed = frame == nil || *frame != field.Frame
	return nil
}

// frameOf returns nil if the metadata record no frame.
func frameOf(meta stream.Meta) (*grid.Frame, error) {
	var recorded recordedFrame
	if found, err := meta.Get(stream.KeyGrid, &recorded); !found || err != nil {
		return nil, err
	}
	return &grid.Frame{
		Shape: grid.Index{recorded.NX, recorded.NY}, Origin: grid.Vector{recorded.X0, recorded.Y0},
		Spacing: grid.Vector{recorded.Hx, recorded.Hy}, Ends: grid.Wrapping(recorded.PeriodicX, recorded.PeriodicY),
	}, nil
}

// storedIn returns "" for a column that cannot hold a field.
func storedIn(c stream.Column) Stored {
	switch name := c.Type(); {
	case name == "bool" || strings.HasPrefix(name, "float"):
		return Stored(name)
	case c.IsNumeric():
		return Integer
	}
	return ""
}

func readRows(table *stream.Reader, c pointlist.Columns, rows *pointlist.Rows) error {
	const rowsPerCheck = 1 << 20
	names := table.Columns().Names()
	var plane []float64
	checked := 0
	return table.Each(func(b *stream.Batch) error {
		if table.Rows() > checked+rowsPerCheck {
			checked = table.Rows()
			if err := stored.Afford(32 * checked); err != nil {
				return b.Errorf("%w", err)
			}
		}
		if c.Z >= 0 && b.Columns[c.Z].IsNumeric() {
			z, err := b.Finite64s(names[c.Z])
			if err != nil {
				return err
			}
			if plane == nil {
				plane = z
			}
			if err := pointlist.CheckPlane(plane[0], z); err != nil {
				return b.Errorf("%w", err)
			}
		}
		x, errX := b.Float64s(names[c.X])
		y, errY := b.Float64s(names[c.Y])
		phi, errPhi := fieldValues(b, c.Phi)
		if err := cmp.Or(errX, errY, errPhi); err != nil {
			return err
		}
		rows.Add(pointlist.Batch{X: x, Y: y, Phi: phi})
		return nil
	})
}

// fieldValues reads a null as no data, and true as 1.
func fieldValues(b *stream.Batch, k int) ([]float64, error) {
	column := b.Columns[k]
	if storedIn(column) != Bool {
		return b.Float64sOrNaN(column.Name)
	}
	values := make([]float64, b.Len())
	var text []byte
	for row := range values {
		switch text = column.AppendText(text[:0], row); string(text) {
		case "true":
			values[row] = 1
		case "":
			values[row] = math.NaN()
		}
	}
	return values, nil
}

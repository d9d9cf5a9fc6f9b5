package fieldio

import (
	"bufio"

	"hkappa/internal/format/field/npy"
	"hkappa/internal/format/field/vtk"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

// The formats of a field besides those of any table.
const (
	NPY cli.Format = "npy"
	VTI cli.Format = "vti"
)

// Formats is the cli.Tool.Formats of a tool that writes a field.
var Formats = []cli.Format{NPY, VTI}

// Write writes the field as the tool's output. Tables list the field's own
// nodes; .npy and .vti fill its whole frame. meta gives an Arrow stream its
// history and keys; the kind and the grid are set here.
func (o *Options) Write(env *cli.Env, f *grid.Field, meta stream.Meta) error {
	switch env.Format {
	case NPY:
		out := bufio.NewWriterSize(env.Output(), 1<<18)
		if err := npy.Write(out, f, o.firstAlongX()); err != nil {
			return err
		}
		return out.Flush()
	case VTI:
		return vtk.WriteImage(env.Output(), f)
	}
	meta.Kind = stream.Field
	return writeRows(env.Table(meta.With(stream.KeyGrid, record(f.Frame))), f)
}

func writeRows(sink cli.Sink, f *grid.Field) error {
	const batchRows = 1 << 14
	var xs, ys []float64
	written := 0
	flush := func() error {
		b := new(stream.Batch).Add("x", xs).Add("y", ys).Add("phi", f.Values[written:written+len(xs)])
		written, xs, ys = written+len(xs), xs[:0], ys[:0]
		return sink.Write(b)
	}
	for i, s := range f.Nodes.Spans() {
		x := f.Origin[0] + float64(i)*f.Spacing[0]
		for j := s.Lo; j < s.Hi; j++ {
			xs, ys = append(xs, x), append(ys, f.Origin[1]+float64(j)*f.Spacing[1])
		}
		if len(xs) >= batchRows {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	if err := flush(); err != nil {
		return err
	}
	return sink.Finish()
}

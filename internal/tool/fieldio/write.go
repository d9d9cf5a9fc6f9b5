package fieldio

import (
	"bufio"

	"hkappa/internal/format/field/arrowtable"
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

// Write is WriteAs for a field called phi.
func (o *Options) Write(env *cli.Env, f *grid.Field, meta stream.Meta) error {
	return o.WriteAs(env, "phi", f, meta)
}

// WriteAs writes the field as the tool's output, in a column or array of the
// given name. Tables list the field's own nodes; .npy and .vti fill its whole
// frame. meta gives an Arrow stream its history and keys; the kind and the grid
// are set here.
func (o *Options) WriteAs(env *cli.Env, name string, f *grid.Field, meta stream.Meta) error {
	switch env.Format {
	case NPY:
		out := bufio.NewWriterSize(env.Output(), 1<<18)
		if err := npy.Write(out, f, o.Order(f.Dims())); err != nil {
			return err
		}
		return out.Flush()
	case VTI:
		return vtk.WriteImage(env.Output(), f, name)
	}
	sink := env.Table(arrowtable.Meta(meta, f.Frame))
	if err := arrowtable.Write(f, name, env.Jobs, sink.Write); err != nil {
		return err
	}
	return sink.Finish()
}

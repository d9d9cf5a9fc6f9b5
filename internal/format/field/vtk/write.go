package vtk

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

const fileStart = `<?xml version="1.0"?>
<VTKFile type="%s" version="1.0" byte_order="LittleEndian" header_type="UInt64">
`

// WriteImage saves the field's whole frame as a .vti file with one point
// array of the given name, which is NaN where there is no data.
func WriteImage(w io.Writer, f *grid.Field, name string) error {
	count, err := stored.Count(f.Shape[:f.Dims()]...)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, fileStart, "ImageData")
	fmt.Fprintf(out, `<ImageData WholeExtent="%[1]s" Origin="%[2]s" Spacing="%[3]s">
<Piece Extent="%[1]s">
<PointData Scalars="%[4]s">
<DataArray type="Float64" Name="%[4]s" format="appended" offset="0"/>
</PointData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_`, fmt.Sprintf("0 %d 0 %d 0 %d", f.Shape[0]-1, f.Shape[1]-1, max(f.Shape[2]-1, 0)), fmt.Sprint(f.Origin[0], f.Origin[1], f.Origin[2]),
		fmt.Sprint(f.Spacing[0], f.Spacing[1], cmp.Or(f.Spacing[2], f.Spacing[0])), escape(name))
	out.Write(binary.LittleEndian.AppendUint64(nil, uint64(8*count)))
	if err := stored.WriteDense(out, f, []int{2, 1, 0}[3-f.Dims():]); err != nil {
		return err
	}
	out.WriteString("\n</AppendedData>\n</VTKFile>\n")
	return out.Flush()
}

package vtk

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

const fileStart = `<?xml version="1.0"?>
<VTKFile type="%s" version="1.0" byte_order="LittleEndian" header_type="UInt64">
`

// WriteImage saves the field's whole frame as a .vti file with the point
// array phi, which is NaN where there is no data.
func WriteImage(w io.Writer, f *grid.Field) error {
	count, err := stored.Count(f.Shape[0], f.Shape[1])
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, fileStart, "ImageData")
	fmt.Fprintf(out, `<ImageData WholeExtent="%[1]s" Origin="%[2]v %[3]v 0" Spacing="%[4]v %[5]v %[4]v">
<Piece Extent="%[1]s">
<PointData Scalars="phi">
<DataArray type="Float64" Name="phi" format="appended" offset="0"/>
</PointData>
</Piece>
</ImageData>
<AppendedData encoding="raw">
_`, fmt.Sprintf("0 %d 0 %d 0 0", f.Shape[0]-1, f.Shape[1]-1), f.Origin[0], f.Origin[1], f.Spacing[0], f.Spacing[1])
	out.Write(binary.LittleEndian.AppendUint64(nil, uint64(8*count)))
	if err := stored.WriteDense(out, f, false); err != nil {
		return err
	}
	out.WriteString("\n</AppendedData>\n</VTKFile>\n")
	return out.Flush()
}

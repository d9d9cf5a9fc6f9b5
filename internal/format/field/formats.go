package field

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"hkappa/internal/format/field/bare"
	"hkappa/internal/format/field/gnuplot"
	"hkappa/internal/format/field/matlab"
	"hkappa/internal/format/field/npy"
	"hkappa/internal/format/field/picture"
	"hkappa/internal/format/field/stored"
	"hkappa/internal/format/field/tecplot"
	"hkappa/internal/format/field/textgrid"
	"hkappa/internal/format/field/vtk"
)

// A format recognises its files by their bytes, and reads an array for each time step.
type format struct {
	name      string
	text      bool // it is given UTF-8, whatever the file's encoding
	recognise func([]byte) bool
	read      func(stored.File) ([]*stored.Array, error)
}

// formats is tried in order. Arrow is not among them, as it is read while it arrives.
var formats = []format{
	{"npy", false, npy.Recognise, npy.Read},
	{"npz", false, npy.RecogniseArchive, npy.ReadArchive},
	{"png", false, picture.IsPNG, picture.ReadPNG},
	{"tiff", false, picture.IsTIFF, picture.ReadTIFF},
	{"mat", false, matlab.Recognise, matlab.Read},
	{"gnuplot", false, gnuplot.Recognise, gnuplot.Read},
	{recognise: isNetCDF, read: refusal("a NetCDF file", inPython("netCDF4", `netCDF4.Dataset("phi.nc")["phi"][:].astype(float).filled(float("nan"))`))},
	foreign("an HDF5 file", inPython("h5py", `h5py.File("phi.h5")["phi"][()]`), hdf5Magic),
	foreign("a MAT-file of version 7.3, which is HDF5", "save it with -v7, or "+inPython("h5py", `h5py.File("phi.mat")["phi"][()].T`), "MATLAB 7.3 MAT"),
	foreign("a Parquet file", "save it as Feather or CSV", "PAR1"),
	foreign("a Feather file of version 1", "save it as version 2", "FEA1"),
	foreign("a binary Tecplot file", "save it as ASCII", "#!TDV", "#!SZPLT"),
	foreign("a JPEG picture", "save it as PNG or TIFF", "\xff\xd8\xff"),
	foreign("a bzip2 archive", "unpack it, or compress it by gzip or zstd", "BZh9"),
	foreign("an xz archive", "unpack it, or compress it by gzip or zstd", "\xfd7zXZ"),
	{"vtk", true, vtk.IsLegacy, vtk.ReadLegacy},
	{"vti", true, vtk.IsXML, vtk.ReadXML},
	{"tecplot", true, tecplot.Recognise, tecplot.Read},
	{"text matrix", true, textgrid.Recognise, textgrid.Read},
}

const hdf5Magic = "\x89HDF"

func isNetCDF(data []byte) bool {
	return startsWith(data, "CDF\x01", "CDF\x02", "CDF\x05") || startsWith(data, hdf5Magic) && bytes.Contains(data[:min(len(data), 1<<16)], []byte("_NCProperties"))
}

func inPython(module, array string) string {
	return fmt.Sprintf("read it in Python, with your file's name, array and spacing:\n    import %s, hkappa\n    phi = %s\n    table = hkappa.measure(phi, spacing=1.0)", module, array)
}

// foreign is a format that is known only so that it can be refused by name.
func foreign(what, remedy string, magics ...string) format {
	return format{recognise: func(data []byte) bool { return startsWith(data, magics...) }, read: refusal(what, remedy)}
}

func refusal(what, remedy string) func(stored.File) ([]*stored.Array, error) {
	return func(stored.File) ([]*stored.Array, error) { return nil, fmt.Errorf("this is %s; %s", what, remedy) }
}

func startsWith(data []byte, magics ...string) bool {
	return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) })
}

// recognise returns a file's format, and its bytes as that wants them. What no
// format knows, or has a type from the user, is bare numbers.
func recognise(file stored.File) (format, []byte) {
	text := sync.OnceValue(func() []byte { return textgrid.ToUTF8(file.Data) })
	for _, f := range formats {
		switch {
		case file.Type.Supported():
		case !f.text && f.recognise(file.Data):
			return f, file.Data
		case f.text && f.recognise(text()):
			return f, text()
		}
	}
	return format{name: "bare numbers", read: bare.Read}, file.Data
}

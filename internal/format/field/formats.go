package field

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"hkappa/internal/format/field/npy"
	"hkappa/internal/format/field/stored"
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
	foreign("an HDF5 or NetCDF file", remedy, "\x89HDF", "CDF\x01", "CDF\x02"),
	foreign("a Parquet file", remedy, "PAR1"),
	foreign("a Feather file of version 1", remedy, "FEA1"),
	foreign("a JPEG picture", "save it as PNG or TIFF", "\xff\xd8\xff"),
	foreign("a bzip2 archive", "unpack it, or compress it by gzip or zstd", "BZh9"),
	foreign("an xz archive", "unpack it, or compress it by gzip or zstd", "\xfd7zXZ"),
	{"vtk", true, vtk.IsLegacy, vtk.ReadLegacy},
	{"vti", true, vtk.IsXML, vtk.ReadXML},
	{"text matrix", true, textgrid.Recognise, textgrid.Read},
}

const remedy = "save the field as .npy, .npz, text, VTK or Arrow"

// foreign is a format that is known only so that it can be refused by name.
func foreign(what, remedy string, magics ...string) format {
	return format{
		recognise: func(data []byte) bool { return startsWith(data, magics...) },
		read:      func(stored.File) ([]*stored.Array, error) { return nil, fmt.Errorf("this is %s; %s", what, remedy) },
	}
}

func startsWith(data []byte, magics ...string) bool {
	return slices.ContainsFunc(magics, func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) })
}

// parse reads a file that is in memory.
func parse(file stored.File) (name string, arrays []*stored.Array, err error) {
	decoded := file
	for k, f := range formats {
		if f.text && !formats[k-1].text {
			decoded.Data = textgrid.ToUTF8(file.Data)
		}
		if f.recognise(decoded.Data) {
			arrays, err = f.read(decoded)
			return f.name, arrays, err
		}
	}
	return "", nil, errors.New("binary data in no known format; " + remedy)
}

package vtk

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"hkappa/internal/format/field/stored"
)

// IsXML reports whether a file starts as VTK's XML formats do.
func IsXML(file []byte) bool {
	start := bytes.TrimSpace(file[:min(len(file), 4096)])
	return bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("VTKFile"))
}

type xmlFile struct {
	Type       string `xml:"type,attr"`
	ByteOrder  string `xml:"byte_order,attr"`
	HeaderType string `xml:"header_type,attr"`
	Compressor string `xml:"compressor,attr"`
	Image      struct {
		Origin    string `xml:",attr"`
		Spacing   string `xml:",attr"`
		Direction string `xml:",attr"`
		Pieces    []struct {
			Extent string     `xml:",attr"`
			Points []xmlArray `xml:"PointData>DataArray"`
			Cells  []xmlArray `xml:"CellData>DataArray"`
		} `xml:"Piece"`
	} `xml:"ImageData"`
	Appended struct {
		Encoding string `xml:"encoding,attr"`
		data     []byte
	} `xml:"AppendedData"`
}

type xmlArray struct {
	Name       string `xml:",attr"`
	Components int    `xml:"NumberOfComponents,attr"`
	Type       string `xml:"type,attr"`
	Format     string `xml:"format,attr"`
	Offset     int    `xml:"offset,attr"`
	Text       []byte `xml:",chardata"`
}

var numberTypes = map[string]stored.Type{
	"Bit":     bit,
	"Float32": {Class: stored.Float, Size: 4}, "Float64": stored.Float64,
	"Int8": {Class: stored.Int, Size: 1}, "UInt8": {Class: stored.Uint, Size: 1},
	"Int16": {Class: stored.Int, Size: 2}, "UInt16": {Class: stored.Uint, Size: 2},
	"Int32": {Class: stored.Int, Size: 4}, "UInt32": {Class: stored.Uint, Size: 4},
	"Int64": {Class: stored.Int, Size: 8}, "UInt64": {Class: stored.Uint, Size: 8},
}

// ParseXML reads the array called name, or with no name the only scalar
// array, from a .vti file.
func ParseXML(file []byte, name string) (*Image, error) {
	f, err := decodeXML(file)
	switch {
	case err != nil:
		return nil, fmt.Errorf("the VTK file is cut or damaged (%w); copy or save it again", err)
	case f.Type == "PImageData" || len(f.Image.Pieces) > 1:
		return nil, errors.New("the image is split into pieces; open it in ParaView and save it as one .vti")
	case f.Type != "ImageData":
		return nil, errDataset(f.Type)
	case len(f.Image.Pieces) == 0:
		return nil, errors.New("the image has no Piece, and so no data; save it again")
	}
	d, piece := newDataset(), f.Image.Pieces[0]
	var extent [6]int
	s := scanner{rest: []byte(piece.Extent)}
	for k := range extent {
		extent[k] = s.integer()
	}
	d.setExtent(extent)
	err = cmp.Or(s.err, parseVector(d.origin[:], f.Image.Origin), parseVector(d.spacing[:], f.Image.Spacing), parseVector(d.direction[:], f.Image.Direction))
	if err != nil {
		return nil, err
	}
	for k, a := range slices.Concat(piece.Points, piece.Cells) {
		load := func(count int) (numbers, error) { return f.load(a, count) }
		d.arrays = append(d.arrays, array{a.Name, k >= len(piece.Points), max(a.Components, 1), load})
	}
	return d.image(name)
}

// parseVector leaves dst as it is if the attribute is absent.
func parseVector(dst []float64, attribute string) error {
	s := scanner{rest: []byte(attribute)}
	if attribute != "" {
		s.floats(dst)
	}
	return s.err
}

// decodeXML keeps the appended data from the XML parser: raw bytes are not XML.
func decodeXML(file []byte) (*xmlFile, error) {
	f := new(xmlFile)
	if start := bytes.Index(file, []byte("<AppendedData")); start >= 0 {
		tag, data, _ := bytes.Cut(file[start:], []byte(">"))
		_, f.Appended.data, _ = bytes.Cut(data, []byte("_"))
		file = slices.Concat(file[:start], tag, []byte("></AppendedData></VTKFile>"))
	}
	if err := stored.Afford(4 * len(file)); err != nil {
		return nil, err
	}
	if !utf8.Valid(file) {
		file, _ = charmap.Windows1252.NewDecoder().Bytes(file) // it has a character for every byte
	}
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimSpace(file)))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	return f, decoder.Decode(f)
}

func (f *xmlFile) load(a xmlArray, count int) (numbers, error) {
	t, known := numberTypes[a.Type]
	if !known {
		return numbers{}, fmt.Errorf("%.30q is not a VTK number type; save the array as Float32 or Float64", a.Type)
	}
	block, encoded := a.Text, true
	switch strings.ToLower(a.Format) {
	case "ascii":
		return parseASCII(a.Text, count, t)
	case "binary":
	case "appended":
		if a.Offset < 0 || a.Offset > len(f.Appended.data) {
			return numbers{}, stored.Short(a.Offset, len(f.Appended.data), "bytes")
		}
		block, encoded = f.Appended.data[a.Offset:], f.Appended.Encoding != "raw"
	default:
		return numbers{}, fmt.Errorf("the format %.30q is none of ascii, binary and appended; save the file again", a.Format)
	}
	if encoded {
		block = decodeBase64(block)
	}
	t.BigEndian = f.ByteOrder == "BigEndian"
	data, err := f.unpack(block, binarySize(t, count))
	if err != nil {
		return numbers{}, err
	}
	return parseBinary(data, count, t)
}

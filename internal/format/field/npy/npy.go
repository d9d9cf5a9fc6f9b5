// Package npy reads NumPy's .npy and .npz files and writes .npy.
//
// It parses the header itself: npyio allocates whatever length a header
// claims, panics on damaged ones and lacks format version 3.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

const maxHeader = 1 << 16

// Recognise reports whether a file starts as a .npy file does.
func Recognise(file []byte) bool { return bytes.HasPrefix(file, []byte(Magic)) }

// Read reads a .npy file. The array shares the file's bytes.
func Read(file stored.File) ([]*stored.Array, error) {
	a, err := parse(file.Data)
	if _, notColumn := strconv.Atoi(file.Array); err == nil && file.Array != "" && notColumn != nil {
		a.Notef("a .npy file holds one array, so `array=` has no effect")
	}
	return stored.One(a, err)
}

func parse(file []byte) (*stored.Array, error) {
	h, err := parseHeader(file)
	if err != nil {
		return nil, err
	}
	a, err := h.array(len(file))
	if err != nil {
		return nil, err
	}
	data, size := file[h.size:], a.Len()*a.Type.Size
	if Recognise(data[size:]) {
		return nil, errors.New("several arrays follow one another in the file; save each in its own, or stack them and give `series=0`")
	}
	a.Data = data[:size]
	if a.Type.Size == 16 && !a.Type.BigEndian && isExtended(a.Data) {
		a.Type.Class = stored.Extended
	}
	return a, nil
}

type header struct {
	descr   string
	fortran bool
	shape   []int
	size    int // bytes before the data
}

// array returns the array, without its numbers, of a file of so many bytes.
func (h header) array(fileSize int) (*stored.Array, error) {
	t, err := elementType(h.descr)
	if err != nil {
		return nil, err
	}
	count, err := stored.Count(h.shape...)
	if err != nil {
		return nil, err
	}
	if held := fileSize - h.size; held < count*t.Size {
		return nil, stored.Short(count*t.Size, held, "bytes")
	}
	a := &stored.Array{Axes: stored.AxesOf(h.shape...), Fortran: h.fortran, Type: t}
	if len(h.shape) == 0 {
		a.Axes = stored.AxesOf(1)
	}
	return a, nil
}

var (
	descrEntry = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	orderEntry = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeEntry = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([0-9L, ]*)\)`)

	errHeader = errors.New("the NumPy header is cut or damaged; copy or save the file again")
)

func parseHeader(file []byte) (header, error) {
	if len(file) < 12 || !bytes.HasPrefix(file, []byte(Magic)) {
		return header{}, errHeader
	}
	start, length := 10, int(binary.LittleEndian.Uint16(file[8:]))
	switch version := file[6]; version {
	case 1:
	case 2, 3:
		start, length = 12, int(binary.LittleEndian.Uint32(file[8:]))
	default:
		return header{}, fmt.Errorf("NumPy format version %d is unknown; save it with numpy.save in version 1, 2 or 3", version)
	}
	if start+length > min(len(file), maxHeader) {
		return header{}, errHeader
	}
	text := string(file[start : start+length])
	descr, order, shape := descrEntry.FindStringSubmatch(text), orderEntry.FindStringSubmatch(text), shapeEntry.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return header{}, errHeader
	}
	h := header{descr: descr[1], fortran: order[1] == "True", size: start + length}
	for word := range strings.FieldsFuncSeq(shape[1], func(r rune) bool { return r < '0' || r > '9' }) {
		n, err := strconv.Atoi(word)
		if err != nil {
			return header{}, errHeader
		}
		h.shape = append(h.shape, n)
	}
	return h, nil
}

func elementType(descr string) (stored.Type, error) {
	if descr == "" {
		return stored.Type{}, errors.New("the array holds records; save one of their fields, such as data['phi']")
	}
	t, ok := stored.ParseType(descr)
	if !ok {
		return t, fmt.Errorf("the array's type %q is not a real number; save phi.real or phi.astype(float)", descr)
	}
	return t, nil
}

// isExtended tells the two long doubles apart, which NumPy both calls f16.
// The x87's sets the leading bit of its mantissa unless its exponent is zero.
func isExtended(data []byte) bool {
	nonZero := false
	for number := range slices.Chunk(data, 16) {
		normal := binary.LittleEndian.Uint16(number[8:])<<1 != 0
		if normal != (number[7] >= 0x80) {
			return false
		}
		nonZero = nonZero || normal
	}
	return nonZero
}

// Write saves the field's whole frame as a C-order float64 array, with NaN
// where there is no data. order gives the axis of each index.
func Write(w io.Writer, f *grid.Field, order []int) error {
	var shape []int
	for _, axis := range order {
		shape = append(shape, f.Shape[axis])
	}
	if _, err := stored.Count(shape...); err != nil {
		return err
	}
	const textSize = 128 - 10 // the data start on a cache line
	text := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%s), }", strings.ReplaceAll(stored.Shape(shape), " ×", ","))
	if _, err := fmt.Fprintf(w, "%s\x01\x00%c\x00%-*s\n", Magic, textSize, textSize-1, text); err != nil {
		return err
	}
	return stored.WriteDense(w, f, order)
}

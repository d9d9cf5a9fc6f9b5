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

// Array is a 2D array. A Fortran-order array is stored as its transpose.
type Array struct {
	stored.Matrix
	Fortran bool
}

// Field converts the array, whose first index runs along x or else along y.
func (a Array) Field(firstAlongX bool) (*grid.Field, error) {
	return a.Matrix.Field(firstAlongX != a.Fortran)
}

// Parse reads a .npy file. The array shares the file's bytes.
func Parse(file []byte) (Array, error) {
	h, err := parseHeader(file)
	if err != nil {
		return Array{}, err
	}
	t, err := elementType(h.descr)
	if err != nil {
		return Array{}, err
	}
	count, err := stored.Count(h.shape...)
	sides := h.sides()
	switch {
	case len(sides) > 2:
		return Array{}, fmt.Errorf("the array is %dD (%s) and a field is 2D; save one slice, such as phi[:, :, k]", len(sides), stored.Shape(h.shape))
	case len(sides) < 2:
		return Array{}, fmt.Errorf("the array has shape %v and a field is 2D; reshape it to (nx, ny) before saving", h.shape)
	case err != nil:
		return Array{}, err
	}
	data, size := file[h.size:], count*t.Size
	if len(data) < size {
		return Array{}, stored.Short(size, len(data), "bytes")
	}
	if bytes.HasPrefix(data[size:], []byte(Magic)) {
		return Array{}, errors.New("several arrays follow one another in the file; save each in its own, or use numpy.savez and --array NAME")
	}
	if t.Size == 16 && !t.BigEndian && isExtended(data[:size]) {
		t.Class = stored.Extended
	}
	if h.fortran {
		slices.Reverse(sides)
	}
	return Array{stored.Matrix{Type: t, Rows: sides[0], Cols: sides[1], Data: data[:size]}, h.fortran}, nil
}

type header struct {
	descr   string
	fortran bool
	shape   []int
	size    int // bytes before the data
}

// sides returns the shape without its axes of length 1.
func (h header) sides() []int {
	return slices.DeleteFunc(slices.Clone(h.shape), func(n int) bool { return n == 1 })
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
	code := strings.TrimLeft(descr, "<>|=")
	if code == "" {
		return stored.Type{}, errors.New("the array holds records; save one of their fields, such as data['phi']")
	}
	size, _ := strconv.Atoi(code[1:])
	t := stored.Type{Class: stored.Class(code[0]), Size: size, BigEndian: descr[0] == '>'}
	if !t.Supported() {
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
// where there is no data. The first index runs along x, or else along y.
func Write(w io.Writer, f *grid.Field, firstAlongX bool) error {
	rows, cols := f.Shape[0], f.Shape[1]
	if !firstAlongX {
		rows, cols = cols, rows
	}
	if _, err := stored.Count(rows, cols); err != nil {
		return err
	}
	const textSize = 128 - 10 // the data start on a cache line
	text := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d, %d), }", rows, cols)
	if _, err := fmt.Fprintf(w, "%s\x01\x00%c\x00%-*s\n", Magic, textSize, textSize-1, text); err != nil {
		return err
	}
	return stored.WriteDense(w, f, firstAlongX)
}

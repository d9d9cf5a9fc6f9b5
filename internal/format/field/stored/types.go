package stored

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"
	"unsafe"
)

// Class is a family of number encodings, named by NumPy's letters.
type Class byte

const (
	Bool     Class = 'b'
	Int      Class = 'i'
	Uint     Class = 'u'
	Float    Class = 'f' // IEEE 754, of 2, 4, 8 or 16 bytes
	Extended Class = 'g' // the x87's 80 bits, padded to 16 bytes
)

// Type says how one number is stored.
type Type struct {
	Class     Class
	Size      int // in bytes
	BigEndian bool
}

// Some types in this machine's order: every supported processor is little-endian.
var (
	Float64 = Type{Class: Float, Size: 8}
	Float32 = Type{Class: Float, Size: 4}
	Uint8   = Type{Class: Uint, Size: 1}
	Boolean = Type{Class: Bool, Size: 1}
	Int64   = Type{Class: Int, Size: 8}
)

type number interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64
}

// Bytes returns the memory of values, without a copy.
func Bytes[T number](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// view is the inverse of Bytes. data must be aligned for T.
func view[T number](data []byte) []T {
	var one T
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), len(data)/int(unsafe.Sizeof(one)))
}

// native reports whether data can be viewed in place as numbers of type t.
func (t Type) native(data []byte) bool {
	return !t.BigEndian && uintptr(unsafe.Pointer(unsafe.SliceData(data)))%uintptr(min(t.Size, 8)) == 0
}

// decode converts aligned numbers to float64. It may change src.
func (t Type) decode(dst []float64, src []byte) {
	if t.BigEndian {
		for number := range slices.Chunk(src, t.Size) {
			slices.Reverse(number)
		}
	}
	decoders[Type{Class: t.Class, Size: t.Size}](dst, src)
}

// Order returns the type's byte order.
func (t Type) Order() binary.ByteOrder {
	if t.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// ParseType reads a type as NumPy names it: float32, or with its byte order >f4.
func ParseType(name string) (t Type, ok bool) {
	code := strings.TrimLeft(name, "<>|=")
	t.BigEndian = strings.HasPrefix(name, ">")
	if code == "bool" {
		code = "b1"
	}
	letters := strings.TrimRight(code, "0123456789")
	t.Size, _ = strconv.Atoi(code[len(letters):])
	switch {
	case (letters == "float" || letters == "int" || letters == "uint") && t.Size%8 == 0:
		t.Size /= 8
	case len(letters) != 1:
		return t, false
	}
	t.Class = Class(letters[0])
	return t, t.Supported()
}

// Supported reports whether numbers of this type can be read.
func (t Type) Supported() bool { return decoders[Type{Class: t.Class, Size: t.Size}] != nil }

var decoders = map[Type]func(dst []float64, src []byte){
	{Class: Int, Size: 1}:       widen[int8],
	{Class: Int, Size: 2}:       widen[int16],
	{Class: Int, Size: 4}:       widen[int32],
	{Class: Int, Size: 8}:       widen[int64],
	{Class: Uint, Size: 1}:      widen[uint8],
	{Class: Uint, Size: 2}:      widen[uint16],
	{Class: Uint, Size: 4}:      widen[uint32],
	{Class: Uint, Size: 8}:      widen[uint64],
	{Class: Float, Size: 4}:     widen[float32],
	{Class: Float, Size: 8}:     widen[float64],
	{Class: Bool, Size: 1}:      each(1, func(b []byte) float64 { return float64(min(b[0], 1)) }),
	{Class: Float, Size: 2}:     each(2, half),
	{Class: Float, Size: 16}:    each(16, quadruple),
	{Class: Extended, Size: 16}: each(16, extended),
}

func widen[T number](dst []float64, src []byte) {
	for k, v := range view[T](src) {
		dst[k] = float64(v)
	}
}

func each(size int, convert func([]byte) float64) func([]float64, []byte) {
	return func(dst []float64, src []byte) {
		for k := range len(src) / size {
			dst[k] = convert(src[k*size:])
		}
	}
}

func half(b []byte) float64 {
	bits := binary.LittleEndian.Uint16(b)
	return compose(bits>>10, 5, uint64(bits)<<54)
}

func quadruple(b []byte) float64 {
	return compose(binary.LittleEndian.Uint16(b[14:]), 15, binary.LittleEndian.Uint64(b[6:]))
}

func extended(b []byte) float64 {
	return compose(binary.LittleEndian.Uint16(b[8:]), 15, binary.LittleEndian.Uint64(b)<<1)
}

// compose builds a number from its sign and exponent bits and its
// left-aligned fraction.
func compose(signAndExponent uint16, exponentBits int, fraction uint64) float64 {
	sign := 1 - 2*float64(signAndExponent>>exponentBits)
	top := 1<<exponentBits - 1
	exponent, bias := int(signAndExponent)&top, top/2
	switch {
	case exponent == top && fraction != 0:
		return math.NaN()
	case exponent == top:
		return math.Inf(int(sign))
	case exponent == 0:
		return sign * math.Ldexp(float64(fraction), 1-bias-64)
	}
	return sign * math.Ldexp(1+math.Ldexp(float64(fraction), -64), exponent-bias)
}

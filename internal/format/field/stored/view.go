package stored

import (
	"io"
	"math"
	"slices"
)

// View is a box within an array of float64, into which a format pours numbers
// in the order of its file. So no array is held twice, whatever its order.
type View struct {
	Shape   []int // from the file's slowest index to its fastest
	values  []float64
	base    int
	strides []int
}

// ViewOf returns the view of values in C order.
func ViewOf(values []float64, shape ...int) View {
	v := View{Shape: shape, values: values, strides: make([]int, len(shape))}
	for k := range shape {
		v.strides[k] = product(shape[k+1:])
	}
	return v
}

// Part returns the box of the given shape that begins at an index.
func (v View) Part(start, shape []int) View {
	for k, at := range start {
		v.base += at * v.strides[k]
	}
	v.Shape = shape
	return v
}

// Slab returns the box at one index of the first axis, without that axis.
func (v View) Slab(k int) View {
	return View{v.Shape[1:], v.values, v.base + k*v.strides[0], v.strides[1:]}
}

// At returns the place of the value at an index.
func (v View) At(index ...int) *float64 {
	offset := v.base
	for k, at := range index {
		offset += at * v.strides[k]
	}
	return &v.values[offset]
}

// Clear marks the whole box as having no data.
func (v View) Clear() {
	v.Pour(nil, func(float64, float64) float64 { return math.NaN() })
}

// Read fills the box with numbers of a type. It takes no more bytes than those.
func (v View) Read(r io.Reader, t Type) error { return v.Merge(r, t, nil) }

// Merge is Read, but stores the result of combining each value with the number read.
func (v View) Merge(r io.Reader, t Type, combine func(old, read float64) float64) error {
	return v.squeezed().merge(&decoder{r: r, t: t}, combine)
}

func (v View) squeezed() View {
	short := View{values: v.values, base: v.base}
	for k, n := range v.Shape {
		if n > 1 || k == len(v.Shape)-1 && short.Shape == nil {
			short.Shape, short.strides = append(short.Shape, n), append(short.strides, v.strides[k])
		}
	}
	return short
}

func (v View) contiguous() bool {
	for k, n := range v.Shape {
		if n > 1 && v.strides[k] != product(v.Shape[k+1:]) {
			return false
		}
	}
	return true
}

// tightest returns the axis whose neighbours are nearest in memory.
func (v View) tightest() (axis int) {
	for k, stride := range v.strides {
		if least := v.strides[axis]; v.Shape[axis] == 1 || v.Shape[k] > 1 && stride*stride < least*least {
			axis = k
		}
	}
	return axis
}

const (
	// strip is the number of slabs transposed together, so that each write
	// fills whole cache lines.
	strip = 16
	// chunk is a number of values that the processor's cache holds.
	chunk = 1 << 14
)

func (v View) merge(d *decoder, combine func(old, read float64) float64) error {
	if v.contiguous() && combine == nil {
		return d.decode(v.values[v.base:][:product(v.Shape)])
	}
	slab := product(v.Shape[1:])
	slabs := chunk / slab
	if v.tightest() == 0 {
		slabs = max(slabs, min(strip, v.Shape[0]/strip+1))
	}
	for first := 0; first < v.Shape[0]; first += max(slabs, 1) {
		if slabs == 0 {
			if err := v.Slab(first).merge(d, combine); err != nil {
				return err
			}
			continue
		}
		part := v.Part([]int{first}, append([]int{min(slabs, v.Shape[0]-first)}, v.Shape[1:]...))
		numbers, err := d.next(product(part.Shape))
		if err != nil {
			return err
		}
		part.Pour(numbers, combine)
	}
	return nil
}

// Pour is Merge for numbers in memory. With none, combine is given zeros.
func (v View) Pour(numbers []float64, combine func(old, read float64) float64) {
	from, inner := ViewOf(numbers, v.Shape...), v.tightest()
	if numbers == nil {
		from = View{values: []float64{0}, strides: make([]int, len(v.Shape))}
	}
	n, dstStep, srcStep := v.Shape[inner], v.strides[inner], from.strides[inner]
	var walk func(axis, dst, src int)
	walk = func(axis, dst, src int) {
		switch {
		case axis == inner:
			walk(axis+1, dst, src)
		case axis < len(v.Shape):
			for k := range v.Shape[axis] {
				walk(axis+1, dst+k*v.strides[axis], src+k*from.strides[axis])
			}
		case combine == nil:
			for k := range n {
				v.values[dst+k*dstStep] = from.values[src+k*srcStep]
			}
		default:
			for k := range n {
				value := &v.values[dst+k*dstStep]
				*value = combine(*value, from.values[src+k*srcStep])
			}
		}
	}
	walk(0, v.base, 0)
}

// decoder turns the bytes of a reader into float64.
type decoder struct {
	r       io.Reader
	t       Type
	raw     []byte
	numbers []float64
}

// next returns the next n numbers, in a buffer that it reuses.
func (d *decoder) next(n int) ([]float64, error) {
	d.numbers = slices.Grow(d.numbers[:0], n)[:n]
	return d.numbers, d.decode(d.numbers)
}

func (d *decoder) decode(dst []float64) error {
	if d.t == Float64 {
		return ReadFull(d.r, Bytes(dst))
	}
	for part := range slices.Chunk(dst, chunk) {
		size := len(part) * d.t.Size
		if len(d.raw) < size {
			d.raw = Bytes(make([]uint64, size/8+1)) // aligned for any type
		}
		if err := ReadFull(d.r, d.raw[:size]); err != nil {
			return err
		}
		d.t.decode(part, d.raw[:size])
	}
	return nil
}

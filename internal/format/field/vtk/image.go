// Package vtk reads VTK's uniform grids, legacy and XML, and writes XML images
// and point sets.
package vtk

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Image is one scalar array of a file, in the plane.
type Image struct {
	Field *grid.Field
	Type  stored.Type
	// Offset is the first node's distance from the file's origin, in cells.
	Offset [2]float64
	Notes  []string
}

// dataset is what either syntax says about an image.
type dataset struct {
	first, points   [3]int // the extent
	origin, spacing [3]float64
	direction       [9]float64
	arrays          []array
}

func newDataset() *dataset {
	return &dataset{spacing: [3]float64{1, 1, 1}, direction: [9]float64{0: 1, 4: 1, 8: 1}}
}

// array is loaded only when it is chosen.
type array struct {
	name       string
	onCells    bool
	components int
	load       func(count int) (numbers, error)
}

// numbers are an array's values. Text and bits are held in another type than
// the declared one.
type numbers struct {
	declared, held stored.Type
	data           []byte
}

const (
	validMask = "vtkValidPointMask" // zero where resampling found no data
	ghostMask = "vtkGhostType"
)

func (d *dataset) setExtent(extent [6]int) {
	for a := range 3 {
		d.first[a], d.points[a] = extent[2*a], extent[2*a+1]-extent[2*a]+1
	}
}

func (d *dataset) image(name string) (*Image, error) {
	chosen, err := d.choose(name)
	if err != nil {
		return nil, err
	}
	shape := d.points
	if chosen.onCells {
		for a, n := range shape {
			shape[a] = max(n-1, min(n, 1))
		}
	}
	count, err := stored.Count(shape[:]...)
	if err != nil {
		return nil, err
	}
	axes := slices.DeleteFunc([]int{0, 1, 2}, func(a int) bool { return shape[a] == 1 })
	if len(axes) != 2 {
		return nil, fmt.Errorf("the image is %dD (%s values) and a field is 2D; save one plane, as ParaView's Extract Subset gives", len(axes), stored.Shape(shape[:]))
	}
	p, err := d.place([2]int(axes), shape, chosen.onCells)
	if err != nil {
		return nil, err
	}
	field, stored, err := p.read(chosen, count)
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(d.arrays, func(a array) bool { return a.name == validMask && a.onCells == chosen.onCells }); k >= 0 && chosen.name != validMask {
		valid, _, err := p.read(d.arrays[k], count)
		if err != nil {
			return nil, err
		}
		field.Values = masked(field.Values, valid.Values)
	}
	return &Image{field, stored, [2]float64{p.x.offset, p.y.offset}, p.notes}, nil
}

func (d *dataset) choose(name string) (array, error) {
	onPoints := map[string]bool{}
	for _, a := range d.arrays {
		onPoints[a.name] = onPoints[a.name] || !a.onCells
	}
	names := make([]string, len(d.arrays))
	for k, a := range d.arrays {
		if names[k] = a.name; a.onCells && onPoints[a.name] {
			names[k] = "cell:" + a.name
		}
	}
	k, err := stored.Choose(names, func(k int) bool {
		a := d.arrays[k]
		return a.components == 1 && a.name != validMask && a.name != ghostMask
	}, name)
	if err != nil {
		return array{}, err
	}
	if n := d.arrays[k].components; n != 1 {
		return array{}, fmt.Errorf("array %q has %d components and a field has one; save the component that you mean as a scalar", names[k], n)
	}
	if slices.Contains(names[k+1:], names[k]) {
		return array{}, fmt.Errorf("several arrays are called %q; save one time step in each file", names[k])
	}
	return d.arrays[k], nil
}

func masked(values, valid []float64) []float64 {
	values = slices.Clone(values)
	for k := range values {
		if valid[k] == 0 {
			values[k] = math.NaN()
		}
	}
	return values
}

// parseASCII reads count numbers of the declared type, and no more.
func parseASCII(text []byte, count int, declared stored.Type) (numbers, error) {
	room := min(count, len(text)/2+1)
	if err := stored.Afford(8 * room); err != nil {
		return numbers{}, err
	}
	values := make([]float64, 0, room)
	for word := range bytes.FieldsSeq(text) {
		v, ok := stored.ParseNumber(string(word))
		if !ok {
			return numbers{}, fmt.Errorf("value %d, %.30q, is not a number; save the file again", len(values)+1, word)
		}
		values = append(values, v)
	}
	if len(values) > count {
		return numbers{}, errSurplus(count)
	}
	if len(values) < count {
		return numbers{}, stored.Short(count, len(values), "values")
	}
	return numbers{declared, stored.Float64, stored.Bytes(values)}, nil
}

// bit is the type of VTK's packed booleans.
var bit = stored.Type{Class: stored.Bool, Size: 1}

// binarySize returns the bytes that count numbers take in a file.
func binarySize(t stored.Type, count int) int {
	if t.Class == stored.Bool {
		return (count + 7) / 8
	}
	return count * t.Size
}

func parseBinary(data []byte, count int, t stored.Type) (numbers, error) {
	if size := binarySize(t, count); len(data) < size {
		return numbers{}, stored.Short(size, len(data), "bytes")
	} else if len(data) > size {
		return numbers{}, errSurplus(count)
	}
	if t.Class == stored.Bool {
		if err := stored.Afford(count); err != nil {
			return numbers{}, err
		}
		packed := data
		data = make([]byte, count)
		for k := range data {
			data[k] = packed[k/8] >> (7 - k%8) & 1
		}
	}
	return numbers{t, t, data}, nil
}

func errSurplus(count int) error {
	return fmt.Errorf("there are more values than the %d of the grid; correct the dimensions, or save the file again", count)
}

func errDataset(kind string) error {
	return fmt.Errorf("a VTK %.40q data set is not a uniform image; apply ParaView's Resample To Image and save as .vti", kind)
}

package hkappa

import (
	"cmp"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// fieldOutputs are the arrays that a call writes at nodes.
type fieldOutputs struct{ values, normals, closest, flags Array }

func (f *fieldOutputs) check(frame *grid.Frame, role string) error {
	dims := frame.Dims()
	var withComponents [mostAxes]int
	withComponents[copy(withComponents[:], frame.Shape[:dims])] = dims
	return cmp.Or(
		f.values.checkOutput(role, frame.Shape[:dims], false, false),
		f.normals.checkOutput("the array of normals", withComponents[:dims+1], false, true),
		f.closest.checkOutput("the array of closest points", withComponents[:dims+1], false, true),
		f.flags.checkOutput("the array of flags", frame.Shape[:dims], true, true),
	)
}

func (f *fieldOutputs) hasFeet() bool { return f.normals.given() || f.closest.given() }

// storeFoot writes a node's normal and closest point, if they are wanted.
func (f *fieldOutputs) storeFoot(frame *grid.Frame, at *grid.Index, foot *patch.Foot) {
	f.normals.storeVector(at, &foot.Normal)
	if f.closest.given() {
		point := frame.Place(*at, foot.Offset)
		f.closest.storeVector(at, &point)
	}
}

// fill sets all of an array but its ghosts, if it is wanted.
func (a *Array) fill(frame *grid.Frame, value float64) {
	components := 1
	if a.axes != frame.Dims() {
		components = a.shape[frame.Dims()]
	}
	for component := range components {
		v := a.view(frame, component)
		v = v.Permuted(v.MemoryOrder())
		for at, n := range v.InnerLines {
			switch offset, stride := v.Offset(&at), v.Strides[frame.Dims()-1]; {
			case a.flags != nil:
				fillLine(a.flags, offset, stride, n, Flag(value))
			case a.float64s != nil:
				fillLine(a.float64s, offset, stride, n, value)
			default:
				fillLine(a.float32s, offset, stride, n, float32(value))
			}
		}
	}
}

func fillLine[T Element](values []T, offset, stride, n int, value T) {
	const byHand = 16
	for k := range n {
		if values[offset+k*stride] = value; stride == 1 && k == byHand {
			for line, done := values[offset:][:n], byHand; done < n; done *= 2 {
				copy(line[done:], line[:done])
			}
			return
		}
	}
}

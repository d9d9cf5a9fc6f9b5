package hkappa

import (
	"cmp"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/parallel"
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

// filler sets whole arrays to one value.
type filler struct {
	view  grid.Array // in the order of its memory
	flags []Flag     // in place of the view's values
	value float64
	parts int
	team  parallel.Team
	work  func(worker, part int)
}

// passParts returns among how many threads a pass over the whole grid is worth sharing.
func (p *Plan) passParts() int {
	const leastShared = 1 << 16
	return max(min(p.threads, p.frame.RowCount()*p.frame.RowLength()/leastShared), 1)
}

// slabOf returns a frame whose inner nodes are one of so many parts of another's, cut across the first axis.
func slabOf(frame *grid.Frame, part, parts int) grid.Frame {
	slab, n := *frame, frame.Shape[0]
	slab.Ghost[0] = [2]int{max(frame.Ghost[0][0], n*part/parts), max(frame.Ghost[0][1], n-n*(part+1)/parts)}
	return slab
}

// fill sets all of an array but its ghosts, if it is wanted.
func (p *Plan) fill(a *Array, value float64) {
	f, components := &p.filler, 1
	if f.work == nil {
		f.work, f.parts = f.fillPart, p.passParts()
	}
	if a.axes != p.frame.Dims() {
		components = a.shape[p.frame.Dims()]
	}
	for component := range components {
		v := a.view(&p.frame, component)
		f.view, f.flags, f.value = v.Permuted(v.MemoryOrder()), a.flags, value
		f.team.Each(f.parts, f.parts, f.work)
	}
	f.view, f.flags = grid.Array{}, nil
}

func (f *filler) fillPart(_, part int) {
	v := &f.view
	slab, stride := slabOf(&v.Frame, part, f.parts), v.Strides[v.Dims()-1]
	for at, n := range slab.InnerLines {
		switch offset := v.Offset(&at); {
		case f.flags != nil:
			fillLine(f.flags, offset, stride, n, Flag(f.value))
		case v.Float64 != nil:
			fillLine(v.Float64, offset, stride, n, f.value)
		default:
			fillLine(v.Float32, offset, stride, n, float32(f.value))
		}
	}
}

func fillLine[T Element](values []T, offset, stride, n int, value T) {
	block := [8]T{value, value, value, value, value, value, value, value}
	for ; stride == 1 && n >= len(block); offset, n = offset+len(block), n-len(block) {
		*(*[len(block)]T)(values[offset:]) = block
	}
	for k := range n {
		values[offset+k*stride] = value
	}
}

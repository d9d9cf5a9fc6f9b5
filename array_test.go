package hkappa_test

import (
	"math"
	"slices"
	"testing"

	"hkappa"
)

// layout is a way to keep a field in memory.
type layout struct {
	first, size int
	strides     []int
}

func layouts(shape []int) map[string]layout {
	fortran, scattered := layout{size: 1}, layout{size: 2}
	for _, n := range shape {
		fortran.strides, fortran.size = append(fortran.strides, fortran.size), fortran.size*n
	}
	for _, n := range slices.Backward(shape) {
		scattered.strides, scattered.size = slices.Insert(scattered.strides, 0, scattered.size), scattered.size*(n+1)
	}
	scattered.first, scattered.strides[0] = (shape[0]-1)*scattered.strides[0], -scattered.strides[0]
	return map[string]layout{"Fortran order": fortran, "a reversed view with gaps": scattered}
}

func (l layout) offset(at [3]int) int {
	offset := l.first
	for axis, stride := range l.strides {
		offset += at[axis] * stride
	}
	return offset
}

// calls are those that take a field to a field.
var calls = map[string]func(p *hkappa.Plan, out, phi hkappa.Array) error{
	"curvature": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Curvature(out, phi, hkappa.CurvatureOptions{})
	},
	"curvature in a band": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Curvature(out, phi, hkappa.CurvatureOptions{Band: 2, Method: hkappa.Auto})
	},
	"differences": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Curvature(out, phi, hkappa.CurvatureOptions{Method: hkappa.Differences})
	},
	"closest": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Redistance(out, phi, hkappa.RedistanceOptions{})
	},
	"closest in a band": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Redistance(out, phi, hkappa.RedistanceOptions{Band: 3})
	},
	"pde": func(p *hkappa.Plan, out, phi hkappa.Array) error {
		return p.Redistance(out, phi, hkappa.RedistanceOptions{Method: hkappa.PDE, Band: 3})
	},
}

func testLayouts[T float32 | float64](t *testing.T, f field) {
	for k, v := range f.values {
		f.values[k] = float64(T(v))
	}
	plan := f.plan(hkappa.Options{Boundary: []hkappa.Boundary{hkappa.Periodic, hkappa.Open, hkappa.Mirror}[:len(f.shape)]})
	for call, run := range calls {
		want, got := filled(0, f.shape...), filled(0, f.shape...)
		succeed(t, run(plan, want.array(), f.array()))
		for name, l := range layouts(f.shape) {
			memory := slices.Repeat([]T{untouched}, l.size)
			for k, at := range f.indices {
				memory[l.offset(at)], want.values[k] = T(f.values[k]), float64(T(want.values[k]))
			}
			inPlace := hkappa.Strided(memory, l.first, f.shape, l.strides)
			succeed(t, run(plan, inPlace, inPlace))
			for k, at := range f.indices {
				got.values[k], memory[l.offset(at)] = float64(memory[l.offset(at)]), untouched
			}
			agree(t, call+" in "+name, got.values, want.values, 0)
			if slices.ContainsFunc(memory, func(v T) bool { return v != untouched }) {
				t.Errorf("%s wrote into the gaps of %s", call, name)
			}
		}
	}
}

func TestEveryLayoutGivesTheSameBitsAlsoInPlace(t *testing.T) {
	drops(t, func(t *testing.T, f field) {
		f = f.cut([3]int{7, 0, 0}, f.shape...) // across the periodic ends
		testLayouts[float64](t, f)
		testLayouts[float32](t, f)
	})
}

func TestASparseBandGivesTheSameBits(t *testing.T) {
	drops(t, func(t *testing.T, f field) {
		var runs []hkappa.Run
		var values []float64
		for k, at := range f.indices {
			if math.Abs(f.values[k]) > 5 {
				f.values[k] = math.NaN()
			} else {
				runs, values = append(runs, hkappa.Run{Start: at, Length: 1}), append(values, f.values[k])
			}
		}
		for call, run := range calls {
			want, got := filled(0, f.shape...), filled(0, f.shape...)
			succeed(t, run(f.plan(hkappa.Options{}), want.array(), f.array()))
			succeed(t, run(f.plan(hkappa.Options{}), got.array(), hkappa.Sparse(values, runs, f.shape...)))
			agree(t, call, got.values, want.values, 0)
		}
	})
}

// NumPy gives an empty array such strides.
func TestAnEmptyOutputMayHaveStridesOfZero(t *testing.T) {
	empty := func(shape ...int) hkappa.Array {
		return hkappa.Strided[float64](nil, 0, shape, make([]int, len(shape)))
	}
	succeed(t, filled(0, 7, 7).plan(hkappa.Options{}).Stencils(empty(0), empty(0, 7, 7), hkappa.StencilOptions{Normals: empty(0, 2)}))
}

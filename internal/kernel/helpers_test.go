package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// testedSets holds the sets that this processor runs
// and, on amd64, every set as the interpreter runs it.
var testedSets = slices.Clone(sets)

func with(set *vectorSet, work func()) {
	defer func(before *vectorSet) { vector = before }(vector)
	vector = set
	work()
}

// EachSet runs a test with each of the testedSets.
func EachSet(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	for _, set := range testedSets {
		with(set, func() { t.Run(Current(), func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) }) })
	}
}

// WithPlain runs work with the plain twins.
func WithPlain(work func()) { with(sets[len(sets)-1], work) }

const guardValue = -12345

// guarded returns n zeros between guard values, which are checked when the
// test ends. Only slack guards lie between the zeros and a page that cannot be
// read; slack also sets their alignment.
func guarded[T Float](t *testing.T, n, slack int) []T {
	const before = 64
	page, count := os.Getpagesize(), before+n+slack
	size := ceilDiv(count*sizeOf[T](), page) * page
	mapping, err := unix.Mmap(-1, 0, size+page, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err == nil {
		err = unix.Mprotect(mapping[size:], unix.PROT_NONE)
	}
	if err != nil {
		t.Fatal(err)
	}
	all := unsafe.Slice((*T)(unsafe.Pointer(&mapping[size-count*sizeOf[T]()])), count)
	guards := [][]T{all[:before], all[before+n:]}
	for _, guard := range guards {
		for k := range guard {
			guard[k] = guardValue
		}
	}
	t.Cleanup(func() {
		for _, guard := range guards {
			mustBeGuards(t, guard)
		}
		if err := unix.Munmap(mapping); err != nil {
			t.Error(err)
		}
	})
	return all[before : before+n : before+n]
}

func mustBeGuards[T Float](t *testing.T, values []T) {
	for _, v := range values {
		if v != guardValue {
			t.Errorf("a guard value became %g", v)
			return
		}
	}
}

// guardedMatrix returns normal random numbers, with no spare rows, at a random
// alignment. Any padding past a row's last cache line is guarded too.
func guardedMatrix[T Float](t *testing.T, random *rand.Rand, rows, cols int) Matrix[T] {
	stride := NewMatrix[T](1, cols).Stride
	m := Matrix[T]{rows, cols, stride, guarded[T](t, rows*stride, random.IntN(2)*random.IntN(16))}
	for r := range rows {
		for c := range cols {
			m.Row(r)[c] = T(random.NormFloat64())
		}
	}
	return m
}

// guardedOutput is a guardedMatrix that must not be written past its rows' last cache lines.
func guardedOutput[T Float](t *testing.T, random *rand.Rand, rows, cols int) Matrix[T] {
	m, perLine := guardedMatrix[T](t, random, rows, cols), cacheLine/sizeOf[T]()
	for r := range rows {
		beyond := m.Data[r*m.Stride+ceilDiv(cols, perLine)*perLine : (r+1)*m.Stride]
		for k := range beyond {
			beyond[k] = guardValue
		}
		t.Cleanup(func() { mustBeGuards(t, beyond) })
	}
	return m
}

func clone[T Float](m Matrix[T]) Matrix[T] {
	m.Data = append([]T(nil), m.Data...)
	return m
}

func values[T Float](matrices ...Matrix[T]) (all []float64) {
	for _, m := range matrices {
		for r := range m.Rows {
			for _, v := range m.Row(r) {
				all = append(all, float64(v))
			}
		}
	}
	return all
}

func mustBeClose(t *testing.T, what string, got, want []float64, absolute, relative float64) {
	t.Helper()
	for k := range want {
		if !(math.Abs(got[k]-want[k]) <= absolute+relative*math.Abs(want[k])) {
			t.Fatalf("%s: value %d is %g, not %g", what, k, got[k], want[k])
		}
	}
}

// mustHaveSameBits takes all NaNs for one.
func mustHaveSameBits(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for k := range want {
		if math.Float64bits(got[k]) != math.Float64bits(want[k]) && !(math.IsNaN(got[k]) && math.IsNaN(want[k])) {
			t.Fatalf("%s: value %d is %g, not %g", what, k, got[k], want[k])
		}
	}
}

// eachShape visits every count of rows and vectors that leaves a different
// remainder of tiles and panels, with columns that seldom fill a vector.
func eachShape(random *rand.Rand, visit func(rows, depth, cols int)) {
	for cols := 1; cols <= 152; cols += 1 + cols/24 + random.IntN(4) {
		visit(1+random.IntN(19), 1+random.IntN(7), cols)
		visit(13-2*(cols%2), 2, cols)
	}
	visit(130, 5, 131)
	visit(7, 131, 64)
}

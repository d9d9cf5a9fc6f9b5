package kernel

import (
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
)

func init() { testedSets = append(testedSets, interpreted(avx2), interpreted(avx512)) }

// eachRoutine visits every function of a set, as a value that may be replaced.
func eachRoutine(set *vectorSet, visit func(name string, f reflect.Value)) {
	named := func(f reflect.Value) {
		name := strings.TrimSuffix(runtime.FuncForPC(f.Pointer()).Name(), ".abi0")
		visit(name[strings.LastIndex(name, ".")+1:], f)
	}
	for _, field := range reflect.ValueOf(set).Elem().Fields() {
		switch field = reflect.NewAt(field.Type(), unsafe.Pointer(field.UnsafeAddr())).Elem(); field.Kind() {
		case reflect.Func:
			named(field)
		case reflect.Slice:
			field.Set(reflect.AppendSlice(reflect.Zero(field.Type()), field)) // no longer shared with the original
			for _, f := range field.Seq2() {
				named(f)
			}
		}
	}
}

// interpreted returns a set whose assembly runs on the machine.
func interpreted(set vectorSet) *vectorSet {
	set.name = "interpreted " + set.name
	eachRoutine(&set, func(name string, f reflect.Value) {
		results := f.Type().NumOut()
		f.Set(reflect.MakeFunc(f.Type(), func(args []reflect.Value) []reflect.Value {
			return []reflect.Value{reflect.ValueOf(int(routines()[name].call(args)))}[:results]
		}))
	})
	return &set
}

func TestSetsNeedOnlyTheFeaturesThatAreDetected(t *testing.T) {
	withAVX2 := []string{"MMX+", "SSE", "SSE2", "AVX", "AVX2", "FMA3"}
	unused := len(routines())
	seen := map[string]bool{}
	for set, detected := range map[*vectorSet][]string{&avx2: withAVX2, &avx512: append(withAVX2, "AVX512F", "AVX512DQ")} {
		own := *set
		eachRoutine(&own, func(name string, _ reflect.Value) {
			for _, feature := range routines()[name].requires {
				if !slices.Contains(detected, feature) {
					t.Errorf("%s, of %s, needs %q", name, set.name, feature)
				}
			}
			if !seen[name] {
				seen[name], unused = true, unused-1
			}
		})
	}
	if unused != 0 {
		t.Errorf("%d routines belong to no set", unused)
	}
}

// The machine is only as good as its agreement with a processor.
func TestMachineGivesTheProcessorsBits(t *testing.T) {
	for _, native := range supported() {
		for name, workload := range workloads {
			if native == &avx512 && name == "adam" {
				continue // the manual gives only a bound on VRSQRT14PS
			}
			for seed := range uint64(8) {
				var want, got []float64
				with(native, func() { want = workload(t, rand.New(rand.NewPCG(seed, 0))) })
				with(interpreted(*native), func() { got = workload(t, rand.New(rand.NewPCG(seed, 0))) })
				mustHaveSameBits(t, native.name+" "+name, got, want)
			}
		}
	}
}

// workloads between them run every routine, on values from huge to denormal.
var workloads = map[string]func(*testing.T, *rand.Rand) []float64{
	"product": func(t *testing.T, random *rand.Rand) (all []float64) {
		rows, depth, cols := 13, 1+random.IntN(9), 1+random.IntN(150)
		a, b, c := wild[float32](t, random, rows, depth), wild[float32](t, random, depth, cols), wild[float32](t, random, 2*block, cols).Corner(rows, cols)
		aux, turned := wild[float32](t, random, rows, cols), NewMatrix[float32](cols, rows)
		for finish := Store; finish <= Scale; finish++ {
			MultiplyAux(c, a.AsIs(), b, finish, aux)
			Transpose(turned, c)
			all = append(all, values(turned)...)
		}
		c64 := NewMatrix[float64](rows, cols)
		Multiply64(c64, wild[float64](t, random, depth, rows).Transposed(), wild[float64](t, random, depth, cols))
		return append(all, values(c64)...)
	},
	"adam": func(t *testing.T, random *rand.Rand) []float64 {
		rows, cols := 13, 1+random.IntN(150)
		s := Adam{wild[float32](t, random, rows, cols), wild[float32](t, random, rows, cols), NewMatrix[float32](rows, cols), wild[float32](t, random, 1, cols)}
		var step AdamStep
		step.Set(0.9, 0.999, 1e-3, 1e-7, 0.75)
		s.Update(wild[float32](t, random, rows, cols), &step)
		s.Descend(wild[float32](t, random, rows, 3).AsIs(), wild[float32](t, random, 3, cols), &step)
		return values(s.Weights, s.Mean, s.Square)
	},
	"silu": func(t *testing.T, random *rand.Rand) []float64 {
		z, slopes := wild[float32](t, random, 9, 70), NewMatrix[float32](9, 70)
		SiLU(z, slopes)
		SiLUValues(z)
		return values(z, slopes)
	},
	"closest": func(t *testing.T, random *rand.Rand) []float64 {
		rows := NewMatrix[float64](8, 4)
		Interleave(rows, wild[float64](t, random, 1, 24).Data, []int{3, 0, 16, 9})
		all := values(rows)
		for axes := 2; axes <= 3; axes++ {
			p, sites := randomProbes(random, axes)
			apart := *p
			Nearest(p, MostProbes, sites, axes)
			NearestApart(&apart, MostProbes, sites, axes, 1)
			for _, key := range slices.Concat(p.Keys[:], apart.Keys[:]) {
				all = append(all, key.Squared(), float64(key.Rank()))
			}
		}
		return all
	},
	"level set": func(t *testing.T, random *rand.Rand) []float64 {
		run := sameSideValues(t, 100, random.IntN(100), 1, 0)
		return slices.Concat(redistanced(t, random, true), redistancedFront(t, random), []float64{float64(SameSide(run, 1))})
	},
}

func wild[T Float](t *testing.T, random *rand.Rand, rows, cols int) Matrix[T] {
	m := guardedMatrix[T](t, random, rows, cols)
	for k := range m.Data {
		m.Data[k] *= T([]float64{1, 1, 1, 30, 1e-3, 0, 1e-20, 1e-40}[random.IntN(8)])
	}
	return m
}

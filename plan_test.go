package hkappa_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"hkappa"
)

func TestAWarmPlanAllocatesNothing(t *testing.T) {
	drops(t, func(t *testing.T, whole field) {
		dims := len(whole.shape)
		shape := []int{whole.shape[0] * 2 / 3, whole.shape[1] * 2 / 3, whole.shape[dims-1]}[:dims]
		fields := []field{whole.cut([3]int{}, shape...), whole.cut([3]int{1, 2}, shape...)} // the interface meets two edges, and moves
		out, vectors := filled(0, shape...), filled(0, append(slices.Clone(shape), dims)...)
		flags, windows := make([]hkappa.Flag, len(out.values)), whole.windows()
		fill := new(0.0)
		all := map[string]func(p *hkappa.Plan, out, phi hkappa.Array) error{
			"further outputs": func(p *hkappa.Plan, out, phi hkappa.Array) error {
				return p.Curvature(out, phi, hkappa.CurvatureOptions{Band: 1, Fill: fill, Normals: vectors.array(), Flags: hkappa.Dense(flags, shape...)})
			},
			"stencils": func(p *hkappa.Plan, _, _ hkappa.Array) error {
				return p.Stencils(hkappa.Dense(out.values[:windows.shape[0]], windows.shape[0]), windows.array(), hkappa.StencilOptions{})
			},
		}
		for name, run := range calls {
			all[name] = run
		}
		plan := fields[0].plan(hkappa.Options{})
		for name, run := range all {
			step := func() {
				for _, f := range fields {
					succeed(t, run(plan, out.array(), f.array()))
				}
			}
			if step(); testing.AllocsPerRun(1, step) > 0 {
				t.Errorf("%s allocates", name)
			}
		}
	})
}

func TestPlansWorkAtOnceWithAnyNumberOfThreads(t *testing.T) {
	f := sampled(dented(point{150.3, 140.1}, 145), 400, 340)
	for name, run := range calls {
		var group sync.WaitGroup
		results, errors := make([]field, 3), make([]error, 3)
		for k := range results {
			results[k] = filled(0, f.shape...)
			group.Go(func() { errors[k] = run(f.plan(hkappa.Options{Threads: k + 1}), results[k].array(), f.array()) })
		}
		group.Wait()
		for k, result := range results {
			succeed(t, errors[k])
			agree(t, fmt.Sprintf("%s in %d threads", name, k+1), result.values, results[0].values, 0)
		}
	}
}

func TestBlocksWithGhostsGiveTheWholeArraysBits(t *testing.T) {
	drops(t, func(t *testing.T, f field) {
		dims, periodic := len(f.shape), []hkappa.Boundary{hkappa.Periodic}
		for name, ghost := range map[string]int{"curvature": 3, "differences": 3, "curvature in a band": 2 + 5, "closest in a band": 3 + 5} {
			want := filled(0, f.shape...)
			succeed(t, calls[name](f.plan(hkappa.Options{Boundary: periodic}), want.array(), f.array()))
			for _, corner := range [][3]int{{0, 0, 0}, {f.shape[0] / 2, 3, 4}} {
				inner := []int{f.shape[0] / 2, f.shape[1] - 9, 7}[:dims]
				outer, from := slices.Clone(inner), corner
				for axis := range dims {
					outer[axis], from[axis] = inner[axis]+2*ghost, corner[axis]-ghost
				}
				block, got := f.cut(from, outer...), filled(untouched, outer...)
				succeed(t, calls[name](block.plan(hkappa.Options{Ghost: []int{ghost}}), got.array(), block.array()))
				written := got.cut([3]int{ghost, ghost, ghost}, inner...).values
				agree(t, name, written, want.cut(corner, inner...).values, 0)
				if n := len(slices.DeleteFunc(got.values, func(v float64) bool { return v == untouched })); n != len(written) {
					t.Errorf("%s wrote %d values into a block of %d", name, n, len(written))
				}
			}
		}
	})
}

func TestTheBoundaryContinuesTooFewGhosts(t *testing.T) {
	drops(t, func(t *testing.T, f field) {
		f = f.cut([3]int{f.shape[0] / 2}, f.shape...)
		wider := slices.Clone(f.shape)
		wider[0] += 2
		o := hkappa.Options{Boundary: []hkappa.Boundary{hkappa.Periodic}}
		want := f.curvature(t, o, hkappa.CurvatureOptions{Band: 2})
		o.Ghost = []int{1, 0, 0}[:len(f.shape)]
		got := f.cut([3]int{-1}, wider...).curvature(t, o, hkappa.CurvatureOptions{Band: 2})
		agree(t, "κ", got.cut([3]int{1}, f.shape...).values, want.values, 1e-9)
	})
}

func TestAFieldWithoutAnInterfaceIsASuccess(t *testing.T) {
	f, spaced := filled(-9, 8, 9), hkappa.Options{Spacing: []float64{0.5}}
	f.values[5] = math.NaN()
	agree(t, "κ", f.curvature(t, spaced, hkappa.CurvatureOptions{Band: 2, Fill: new(4.0)}).values, filled(4, 8, 9).values, 0)
	for _, method := range []hkappa.Method{hkappa.Closest, hkappa.PDE} {
		far := filled(-3, 8, 9)
		far.values[5] = math.NaN()
		agree(t, "a band", f.redistance(t, spaced, hkappa.RedistanceOptions{Method: method, Band: 6}).values, far.values, 0)
		agree(t, "no band", f.redistance(t, spaced, hkappa.RedistanceOptions{Method: method}).values, f.values, 0)
	}
}

func TestAMirroredQuarterEqualsTheWholeDrop(t *testing.T) {
	for wall, middle := range map[hkappa.Boundary]float64{hkappa.Mirror: 11.5, hkappa.MirrorNode: 12} {
		for dims := 2; dims <= 3; dims++ {
			whole := sampled(dented(point{middle, middle, middle * float64(dims-2)}, 6.3), []int{25, 25, 25}[:dims]...)
			corner, shape := [3]int{12, 12, 12}, []int{13, 13, 13}[:dims]
			quarter := whole.cut(corner, shape...)
			walls := hkappa.Options{Boundary: slices.Repeat([]hkappa.Boundary{wall, hkappa.Open}, dims)}
			for name, run := range calls {
				want, got := filled(0, whole.shape...), filled(0, shape...)
				succeed(t, run(whole.plan(hkappa.Options{}), want.array(), whole.array()))
				succeed(t, run(quarter.plan(walls), got.array(), quarter.array()))
				agree(t, fmt.Sprintf("%s, %s in %dD", name, wall, dims), got.values, want.cut(corner, shape...).values, 1e-10)
			}
		}
	}
}

func TestWildFieldsGiveValues(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	odd := []float64{0, 0, 1, -1, 1e300, -1e300, 1e-320, math.NaN(), math.Inf(1), math.Inf(-1)}
	for _, shape := range [][]int{{1, 1}, {1, 9}, {2, 2}, {17, 12}, {1, 1, 1}, {5, 1, 6}, {5, 4, 6}} {
		for _, share := range []float64{0, 0.2, 1} {
			f := sampled(func(point) float64 {
				if random.Float64() < share {
					return odd[random.IntN(len(odd))]
				}
				return random.NormFloat64()
			}, shape...)
			for _, boundary := range []hkappa.Boundary{hkappa.Open, hkappa.Periodic, hkappa.Mirror, hkappa.MirrorNode} {
				plan := f.plan(hkappa.Options{Boundary: []hkappa.Boundary{boundary}})
				out, flags := filled(0, shape...), make([]hkappa.Flag, len(f.values))
				succeed(t, plan.Curvature(out.array(), f.array(), hkappa.CurvatureOptions{Band: 2, Flags: hkappa.Dense(flags, shape...)}))
				for k, v := range out.values {
					if (v-v == 0) == (flags[k] == hkappa.Outside) {
						t.Fatalf("%v, %s: κ is %g, with the flag %s", shape, boundary, v, flags[k])
					}
				}
				succeed(t, plan.Redistance(out.array(), f.array(), hkappa.RedistanceOptions{Band: 2}))
				for k, v := range out.values {
					if old := f.values[k]; (v > 0) != (old > 0) || (v < 0) != (old < 0) || (v-v == 0) != (old-old == 0) {
						t.Fatalf("%v, %s: %g became %g", shape, boundary, old, v)
					}
				}
			}
		}
	}
}

func TestMistakesAreExplained(t *testing.T) {
	f, cube := sampled(ball(point{4, 4}, 3), 9, 10), filled(1, 4, 4, 4)
	plan, out, phi := f.plan(hkappa.Options{}), filled(untouched, 9, 10), f.array()
	newPlan := func(o hkappa.Options, shape ...int) error {
		_, err := hkappa.NewPlan(shape, o)
		return err
	}
	curvature := func(o hkappa.CurvatureOptions) error { return plan.Curvature(out.array(), phi, o) }
	redistance := func(o hkappa.RedistanceOptions) error { return plan.Redistance(out.array(), phi, o) }
	from := func(phi hkappa.Array) error { return plan.Curvature(out.array(), phi, hkappa.CurvatureOptions{}) }
	_, errKind := plan.Measure(phi, hkappa.MeasureOptions{Snapshot: hkappa.Snapshot{Kind: "soup"}})
	for phrase, err := range map[string]error{
		"two or three axes":       newPlan(hkappa.Options{}, 9),
		"not the shape [9 0]":     newPlan(hkappa.Options{}, 9, 0),
		"not [1 0]":               newPlan(hkappa.Options{Spacing: []float64{1, 0}}, 9, 9),
		"not [NaN]":               newPlan(hkappa.Options{Spacing: []float64{math.NaN()}}, 9, 9),
		"has 3 entries":           newPlan(hkappa.Options{Spacing: []float64{1, 1, 1}}, 9, 9),
		`no boundary "wall"`:      newPlan(hkappa.Options{Boundary: []hkappa.Boundary{"wall"}}, 9, 9),
		"one end of the y axis":   newPlan(hkappa.Options{Boundary: []hkappa.Boundary{"open", "open", "periodic", "open"}}, 9, 9),
		"must leave some":         newPlan(hkappa.Options{Ghost: []int{4}}, 8, 9),
		"needs a 2D field":        newPlan(hkappa.Options{Axisymmetric: "x"}, 9, 9, 9),
		"`threads=`":              newPlan(hkappa.Options{Threads: -1}, 9, 9),
		"not made by NewPlan":     new(hkappa.Plan).Curvature(out.array(), phi, hkappa.CurvatureOptions{}),
		`no method "fti"`:         curvature(hkappa.CurvatureOptions{Method: "fti"}),
		"not NaN":                 curvature(hkappa.CurvatureOptions{Band: math.NaN()}),
		"must have [9 10 2]":      curvature(hkappa.CurvatureOptions{Normals: phi}),
		"must hold flags":         curvature(hkappa.CurvatureOptions{Flags: phi}),
		`"fit" of redistancing`:   redistance(hkappa.RedistanceOptions{Method: hkappa.Fit}),
		"takes no `steps=`":       redistance(hkappa.RedistanceOptions{Steps: 3}),
		"φ is missing":            from(hkappa.Array{}),
		"shape [10 9]":            from(hkappa.Dense(f.values, 10, 9)),
		"number of its values":    from(hkappa.Dense([]float64(nil), 9, 10)),
		"reach outside":           from(hkappa.Strided(f.values, 0, f.shape, []int{11, 1})),
		"run 0 of φ":              from(hkappa.Sparse(f.values[:2], []hkappa.Run{{Start: [3]int{0, 9}, Length: 2}}, 9, 10)),
		"share memory":            plan.Curvature(hkappa.Strided(out.values, 0, f.shape, []int{0, 1}), phi, hkappa.CurvatureOptions{}),
		"must have [9 7 7]":       plan.Stencils(out.array(), phi, hkappa.StencilOptions{}),
		"two dimensions only":     cube.plan(hkappa.Options{}).Curvature(cube.array(), cube.array(), hkappa.CurvatureOptions{Method: hkappa.Paper}),
		"needs square cells":      f.plan(hkappa.Options{Spacing: []float64{1, 2}}).Curvature(out.array(), phi, hkappa.CurvatureOptions{Method: hkappa.Paper}),
		`no kind of field "soup"`: errKind,
	} {
		if err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "--") {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
	agree(t, "the output after failures", out.values, filled(untouched, 9, 10).values, 0)
}

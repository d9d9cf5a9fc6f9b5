package lanes

import (
	"math"
	"math/rand/v2"
	"testing"

	"hkappa/internal/kernel"
)

// traced is a Value with what plain arithmetic gives for it.
type traced struct {
	value Value
	want  Row
}

// operations all keep their results near 1, so that rounding stays small.
var operations = []struct {
	record func(a, b, c Value) Value
	plain  func(a, b, c float64) float64
}{
	{func(a, b, _ Value) Value { return a.Add(b).Scale(0.5) }, func(a, b, _ float64) float64 { return (a + b) / 2 }},
	{func(a, b, c Value) Value { return a.Sub(b.Max(c)) }, func(a, b, c float64) float64 { return a - max(b, c) }},
	{func(a, b, c Value) Value { return a.Min(b).Mul(c).Add(a) }, func(a, b, c float64) float64 { return min(a, b)*c + a }},
	{func(a, b, c Value) Value { return a.Sub(b.Mul(c)).Between(-1, 2) }, func(a, b, c float64) float64 { return min(max(a-b*c, -1), 2) }},
	{func(a, b, c Value) Value { return Dot([]Value{a, b}, []Value{b, c}).Between(-1, 1) }, func(a, b, c float64) float64 { return min(max(a*b+b*c, -1), 1) }},
	{func(a, b, _ Value) Value { return a.Div(b.Abs().Plus(1)) }, func(a, b, _ float64) float64 { return a / (math.Abs(b) + 1) }},
	{func(a, b, _ Value) Value { return a.Plus(2).Div(b.Square().Plus(4).Sqrt()) }, func(a, b, _ float64) float64 { return (a + 2) / math.Sqrt(b*b+4) }},
	{func(a, b, c Value) Value { return a.Scale(0.3).Sub(b.Scale(0.4)).Add(c.Scale(0.2)) }, func(a, b, c float64) float64 { return 0.3*a - 0.4*b + 0.2*c }},
	{func(a, b, c Value) Value { return a.Plus(-0.123).Choose(b, c) }, func(a, b, c float64) float64 { return pick(a > 0.123, b, c) }},
	{func(_, _, _ Value) Value { return nil }, func(_, _, _ float64) float64 { return 0 }},
}

func eachKernel(t *testing.T, test func(*testing.T)) {
	defer kernel.Use(kernel.Current())
	for _, name := range kernel.Available() {
		if err := kernel.Use(name); err != nil {
			t.Fatal(err)
		}
		t.Run(name, test)
	}
}

func TestRandomFormulasAgreeWithPlainArithmetic(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		random, seen := rand.New(rand.NewPCG(1, 1)), map[opcode]bool{}
		for range 300 {
			var layout Layout
			variables := layout.Variables(6)
			var known, results []traced
			for _, variable := range variables[:4] {
				input := traced{value: variable}
				each(func(k int) { input.want[k] = 2*random.Float64() - 1 })
				known = append(known, input)
			}
			any := func() traced { return known[random.IntN(len(known))] }
			program := layout.Record(func(r *Recording) {
				for range 1 + random.IntN(25) {
					op, a, b, c := operations[random.IntN(len(operations))], any(), any(), any()
					next := traced{value: op.record(a.value, b.value, c.value)}
					each(func(k int) { next.want[k] = op.plain(a.want[k], b.want[k], c.want[k]) })
					known = append(known, next)
				}
				for _, variable := range variables { // the inputs are overwritten too
					results = append(results, any())
					r.Set(variable, results[len(results)-1].value)
				}
				r.Output([]Value{nil, known[len(known)-1].value})
			})
			m, outputs := layout.NewMachine(), kernel.NewMatrix[float32](2, Width+1)
			for k, input := range known[:4] {
				m.Rows(variables)[k] = input.want
			}
			m.RunInto(program, outputs)
			each(func(lane int) {
				for k, result := range results {
					if got := m.Row(variables[k])[lane]; !(math.Abs(got-result.want[lane]) < 1e-12) {
						t.Fatalf("variable %d is %g, not %g", k, got, result.want[lane])
					}
				}
				if got, want := outputs.Row(1)[lane], known[len(known)-1].want[lane]; !(math.Abs(float64(got)-want) < 1e-6) || outputs.Row(1)[Width] != 0 {
					t.Fatalf("the output is %g, not %g, and is followed by %g", got, want, outputs.Row(1)[Width])
				}
			})
			for _, next := range program.code {
				seen[next.op] = true
			}
		}
		if len(seen) != int(opFold) {
			t.Errorf("only these instructions ran: %v", seen)
		}
	})
}

func TestLogAndNaN(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		var layout Layout
		v := layout.Variables(5)
		program := layout.Record(func(r *Recording) {
			r.SetAll(v[2:], []Value{v[0].Log(), v[1].Between(3, 4), v[1].Choose(Constant(1), Constant(2))})
		})
		m := layout.NewMachine()
		rows := m.Rows(v)
		each(func(k int) { rows[0][k], rows[1][k] = math.Pow(3.6, float64(k-16)), math.NaN() })
		m.Run(program)
		each(func(k int) {
			if !(math.Abs(rows[2][k]-math.Log(rows[0][k])) < 1e-7) || rows[3][k] != 3 || rows[4][k] != 2 {
				t.Errorf("log %g is %g; NaN is brought to %g, and chooses %g", rows[0][k], rows[2][k], rows[3][k], rows[4][k])
			}
		})
	})
}

func TestFoldsAndProducts(t *testing.T) {
	eachKernel(t, func(t *testing.T) {
		var layout Layout
		v, product := layout.Variables(3), layout.Variables(2)
		m, matrix := layout.NewMachine(), kernel.NewMatrix[float64](2, 3)
		copy(matrix.Row(0), []float64{1, 0, 0})
		copy(matrix.Row(1), []float64{0, 100, 1})
		each(func(k int) { m.Row(v[0])[k], m.Row(v[1])[k], m.Row(v[2])[k] = float64(k), 2, 7 })
		m.Run(Folds([][2]Value{{v[0], v[1]}, {v[2], v[0]}}))
		m.Multiply(product, matrix, v)
		each(func(k int) {
			x := float64(k)
			if got := [2]float64{m.Row(product[0])[k], m.Row(product[1])[k]}; got != [2]float64{5 - x, 100*(x-2) + x + 9} {
				t.Errorf("lane %d has %v", k, got)
			}
		})
	})
}

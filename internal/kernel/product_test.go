package kernel

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

// leftFactor returns a random factor, stored either way round, and its elements.
func leftFactor[T Float](t *testing.T, random *rand.Rand, rows, depth int) (Operand[T], func(r, k int) T) {
	if random.IntN(2) == 0 {
		m := guardedMatrix[T](t, random, rows, depth)
		return m.AsIs(), func(r, k int) T { return m.Row(r)[k] }
	}
	m := guardedMatrix[T](t, random, depth, rows)
	return m.Transposed(), func(r, k int) T { return m.Row(k)[r] }
}

func definedProduct[T Float](rows int, a func(r, k int) T, b Matrix[T]) (product []float64) {
	for r := range rows {
		for c := range b.Cols {
			sum := 0.0
			for k := range b.Rows {
				sum += float64(a(r, k)) * float64(b.Row(k)[c])
			}
			product = append(product, sum)
		}
	}
	return product
}

func TestMultiplyAgreesWithItsDefinitionAndItsTwin(t *testing.T) {
	finishes := map[Finish]func(sum, c, aux float64) float64{
		Store:      func(sum, _, _ float64) float64 { return sum },
		Accumulate: func(sum, c, _ float64) float64 { return sum + c },
		Rectify:    func(sum, _, _ float64) float64 { return max(sum, 0) },
		Gate:       func(sum, _, aux float64) float64 { return sum * min(aux*1e30, 1) },
		Scale:      func(sum, _, aux float64) float64 { return sum * aux },
	}
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, depth, cols int) {
			a, element := leftFactor[float32](t, random, rows, depth)
			b, aux := guardedMatrix[float32](t, random, depth, cols), guardedMatrix[float32](t, random, rows, cols)
			for k, v := range aux.Data {
				aux.Data[k] = max(v, 0)
			}
			sums := definedProduct(rows, element, b)
			for finish := Store; finish <= Scale; finish++ {
				c := guardedOutput[float32](t, random, rows, cols)
				want, twin := values(c), clone(c)
				for k, with := range values(aux) {
					want[k] = finishes[finish](sums[k], want[k], with)
				}
				MultiplyAux(c, a, b, finish, aux)
				WithPlain(func() { MultiplyAux(twin, a, b, finish, aux) })
				what, tolerance := fmt.Sprint(rows, "×", depth, "×", cols, ", finish ", finish), 1e-6*float64(depth)
				mustBeClose(t, what, values(c), want, tolerance, 1e-6)
				mustBeClose(t, what+", twin", values(c), values(twin), tolerance, 1e-6)
			}
		})
	})
}

func TestMultiply64AgreesWithItsDefinition(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, depth, cols int) {
			a, element := leftFactor[float64](t, random, rows, depth)
			b, c := guardedMatrix[float64](t, random, depth, cols), guardedOutput[float64](t, random, rows, cols)
			Multiply64(c, a, b)
			mustBeClose(t, fmt.Sprint(rows, "×", depth, "×", cols), values(c), definedProduct(rows, element, b), 1e-13, 0)
		})
	})
}

// Results would otherwise depend on how nodes fall into batches.
func TestAColumnHasTheSameBitsWhereverItStands(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		a, b, c := guardedMatrix[float32](t, random, 11, 20), guardedMatrix[float32](t, random, 20, 77), NewMatrix[float32](11, 77)
		Multiply(c, a.AsIs(), b, Store)
		column, alone := NewMatrix[float32](20, 1), NewMatrix[float32](11, 1)
		for col := range b.Cols {
			for k := range b.Rows {
				column.Row(k)[0] = b.Row(k)[col]
			}
			Multiply(alone, a.AsIs(), column, Store)
			for r := range c.Rows {
				if alone.Row(r)[0] != c.Row(r)[col] {
					t.Fatalf("column %d gives %g alone and %g among others", col, alone.Row(r)[0], c.Row(r)[col])
				}
			}
		}
	})
}

func TestTranspose(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		eachShape(random, func(rows, _, cols int) {
			src := guardedMatrix[float32](t, random, ceilDiv(rows, block)*block, cols).Corner(rows, cols)
			dst := guardedOutput[float32](t, random, ceilDiv(cols, block)*block, rows).Corner(cols, rows)
			Transpose(dst, src)
			for r := range rows {
				for c, v := range src.Row(r) {
					if dst.Row(c)[r] != v {
						t.Fatalf("%d × %d: element %d, %d is %g, not %g", rows, cols, r, c, dst.Row(c)[r], v)
					}
				}
			}
		})
	})
}

func TestInterleave(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		for _, shape := range [][2]int{{4, 4}, {36, 32}, {8, 12}, {5, 8}, {8, 3}} {
			src, dst, starts := guardedMatrix[float64](t, random, 1, 72).Data, guardedOutput[float64](t, random, shape[0], shape[1]), make([]int, shape[1])
			for c := range starts[1:] {
				starts[c] = random.IntN(len(src) - dst.Rows)
			}
			starts[len(starts)-1] = len(src) - dst.Rows
			Interleave(dst, src, starts)
			for c, start := range starts {
				for r := range dst.Rows {
					if dst.Row(r)[c] != src[start+r] {
						t.Fatalf("%v: element %d, %d is %g, not %g", shape, r, c, dst.Row(r)[c], src[start+r])
					}
				}
			}
		}
	})
}

func TestEmptyCornersAreLeftAlone(t *testing.T) {
	EachSet(t, func(t *testing.T, random *rand.Rand) {
		m := guardedMatrix[float32](t, random, 8, 8)
		before := values(m)
		for _, empty := range []Matrix[float32]{m.Corner(0, 8), m.Corner(8, 0)} {
			Multiply(empty, m.Corner(empty.Rows, 8).AsIs(), m.Corner(8, empty.Cols), Store)
			Transpose(m.Corner(empty.Cols, empty.Rows), empty)
			SiLU(empty, empty)
			s := Adam{empty, empty, empty, m.Corner(1, empty.Cols)}
			s.Update(empty, new(AdamStep))
			s.Descend(m.Corner(empty.Rows, 8).AsIs(), m.Corner(8, empty.Cols), new(AdamStep))
		}
		mustHaveSameBits(t, "matrix", values(m), before)
	})
}

func TestWrongShapesNeverReachTheAssembly(t *testing.T) {
	m := NewMatrix[float32]
	for name, misuse := range map[string]func(){
		"depth":     func() { Multiply(m(2, 3), m(2, 4).AsIs(), m(5, 3), Store) },
		"aux":       func() { MultiplyAux(m(2, 3), m(2, 4).AsIs(), m(4, 3), Gate, m(1, 3)) },
		"transpose": func() { Transpose(m(2, 3), m(2, 3)) },
		"corner":    func() { m(2, 3).Corner(9, 3) },
		"moments":   func() { (&Adam{m(2, 3), m(2, 3), m(1, 3), m(1, 3)}).Update(m(2, 3), new(AdamStep)) },
	} {
		func() {
			defer func() {
				if _, ours := recover().(string); !ours {
					t.Errorf("%s: not refused", name)
				}
			}()
			misuse()
		}()
	}
}

package main

import (
	"fmt"

	"hkappa/internal/kernel/generate/arm"
)

// Vector registers: a tile's sums start at 0. While it is stored, a row of C or
// aux takes the place of B's, and zero that of A's values.
const rowOfB, valuesOfA, zero = 24, 28, 28

// product emits C = A·B for a panel of so many vectors, in tiles of up to six rows.
func (g *generator) product(l arm.Lanes, vectors int) {
	bits := 8 * l.Bytes
	g.function(fmt.Sprintf("product%dx%d", bits, vectors),
		fmt.Sprintf("c, a, b, aux *float%d, rows, depth, cStride, aRowStride, aDepthStride, bStride, finish int", bits))
	c, a, aux, rows := g.param("c", 0), g.param("a", 1), g.param("aux", 2), g.param("rows", 3)
	cRow, aRow, aDepth, bRow := g.param("cStride", 4), g.param("aRowStride", 5), g.param("aDepthStride", 6), g.param("bStride", 7)
	const firstCursor = 11 // the general registers that walk along A's rows
	for _, height := range []int{6, 4, 2, 1} {
		label := fmt.Sprint("rows", height)
		g.Line("%s:", label)
		g.Do("CMP $%d, %s", height, rows)
		g.Do("BLT %sDone", label)
		for r := range height {
			g.Do("MOVD %s, R%d", a, firstCursor+r)
			g.Do("ADD %s, %s", aRow, a)
		}
		for sum := range height * vectors {
			g.Op("EOR", arm.Bits, sum, sum, sum)
		}
		b := g.param("b", 8)
		g.Repeat(label+"Sum", g.param("depth", 9), func() {
			g.Do("VLD1.P (%s)(%s), %s", b, bRow, l.List(rowOfB, vectors))
			for r := range height {
				g.Do("VLD1R.P (R%d)(%s), %s", firstCursor+r, aDepth, l.List(valuesOfA+r%4, 1))
				for v := range vectors {
					g.Op("FMLA", l, r*vectors+v, rowOfB+v, valuesOfA+r%4)
				}
			}
		})
		g.store(label, l, height, vectors, c, aux, cRow)
		g.Do("SUB $%d, %s", height, rows)
		g.Do("B %s", label)
		g.Line("%sDone:", label)
	}
	g.Do("RET")
}

// store writes a tile in the way that the finish parameter selects.
func (g *generator) store(label string, l arm.Lanes, height, vectors int, c, aux, stride string) {
	// In the order of kernel.Finish's constants.
	finishes := []struct {
		reads string
		apply func(sum, read int)
	}{
		{"", func(int, int) {}},
		{c, func(sum, read int) { g.Op("FADD", l, sum, sum, read) }},
		{"", func(sum, _ int) { g.Op("FMAXNM", l, sum, sum, zero) }},
		{aux, func(sum, read int) {
			g.Op("FCMGT", l, read, read, zero)
			g.Op("AND", arm.Bits, sum, sum, read)
		}},
		{aux, func(sum, read int) { g.Op("FMUL", l, sum, sum, read) }},
	}
	if l == arm.Double {
		finishes = finishes[:1]
	}
	mode := g.param("finish", 10)
	g.Op("EOR", arm.Bits, zero, zero, zero)
	for k, finish := range finishes {
		next := fmt.Sprintf("%sFinish%d", label, k+1)
		g.Do("CMP $%d, %s", k, mode)
		g.Do("BNE %s", next)
		for r := range height {
			if finish.reads != "" {
				g.Do("VLD1 (%s), %s", finish.reads, l.List(rowOfB, vectors))
			}
			for v := range vectors {
				finish.apply(r*vectors+v, rowOfB+v)
			}
			g.Do("VST1.P %s, (%s)(%s)", l.List(r*vectors, vectors), c, stride)
			g.Do("ADD %s, %s", stride, aux)
		}
		g.Line("%s:", next)
	}
}

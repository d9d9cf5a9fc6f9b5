package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type precision struct {
	bytes          int
	broadcast, fma func(...operand.Op)
}

var (
	single = precision{4, VBROADCASTSS, VFMADD231PS}
	double = precision{8, VBROADCASTSD, VFMADD231PD}
)

const cacheLine = 64

// widestPanel is the most vectors across a panel.
func (s isa) widestPanel() int { return 2 + s.registers/16 }

// product emits C = A·B for a panel: a few vectors' width of B and C, and all
// rows of A. Strides are in bytes. A is only broadcast, so it may have any shape
// or be transposed. The finish parameter is a kernel.Finish.
func (s isa) product(p precision, vectors int) {
	bits := 8 * p.bytes
	TEXT(fmt.Sprintf("product%dx%d%s", bits, vectors, s.name), NOSPLIT,
		fmt.Sprintf("func(c, a, b, aux *float%d, rows, depth, cStride, aRowStride, aDepthStride, bStride, finish int)", bits))
	withoutDenormals(func() {
		c, aux, t := param("c"), param("aux"), s.newTiler(p, vectors)
		t.eachTile(func(label string, sums [][]reg.VecVirtual) { t.store(label, sums, c, aux) })
	})
	finish()
}

// tiler cuts a panel into tiles whose sums fit in registers.
type tiler struct {
	isa
	precision             precision
	vectors               int
	a, aRow, aDepth, bRow reg.Register
}

func (s isa) newTiler(p precision, vectors int) tiler {
	return tiler{s, p, vectors, param("a"), param("aRowStride"), param("aDepthStride"), param("bStride")}
}

func (t tiler) eachTile(use func(label string, sums [][]reg.VecVirtual)) {
	rows := param("rows")
	for _, height := range []int{6, 4, 2, 1} {
		// A row of B and one value of A need registers too.
		if (height+1)*t.vectors+1 > t.registers {
			continue
		}
		label := fmt.Sprintf("rows%d", height)
		Label(label)
		CMPQ(rows, operand.Imm(uint64(height)))
		JL(operand.LabelRef(label + "Done"))
		use(label, t.multiply(label, height))
		SUBQ(operand.Imm(uint64(height)), rows)
		JMP(operand.LabelRef(label))
		Label(label + "Done")
	}
}

// multiply sums a tile of the product in registers, and moves a past its rows.
func (t tiler) multiply(label string, height int) [][]reg.VecVirtual {
	sums := make([][]reg.VecVirtual, height)
	var bases []reg.Register // one for every three rows: x86 scales an index by 1 or 2, not 3
	for r := range sums {
		for range t.vectors {
			sums[r] = append(sums[r], t.zero())
		}
		if r%3 == 0 {
			bases = append(bases, copyOf(t.a))
		}
		ADDQ(t.aRow, t.a)
	}
	b := param("b")
	repeat(label+"Sum", param("depth"), func() {
		var row []reg.VecVirtual
		for v := range t.vectors {
			row = append(row, t.load(at(b, v*t.bytes)))
		}
		for r := range sums {
			source, factor := at(bases[r/3], 0), t.newVector()
			if r%3 > 0 {
				source = indexed(bases[r/3], t.aRow, uint8(r%3))
			}
			t.precision.broadcast(source, factor)
			for v, sum := range sums[r] {
				t.precision.fma(row[v], factor, sum)
			}
		}
		for _, base := range bases {
			ADDQ(t.aDepth, base)
		}
		ADDQ(t.bRow, b)
	})
	return sums
}

// store writes a tile in the way that the finish parameter selects.
func (t tiler) store(label string, sums [][]reg.VecVirtual, c, aux reg.Register) {
	stride, mode, zero := param("cStride"), param("finish"), t.zero()
	// In the order of kernel.Finish's constants, which its tests exercise one by one.
	finishes := []func(sum reg.VecVirtual, c, aux operand.Mem){
		func(reg.VecVirtual, operand.Mem, operand.Mem) {},
		func(sum reg.VecVirtual, c, _ operand.Mem) { VADDPS(c, sum, sum) },
		func(sum reg.VecVirtual, _, _ operand.Mem) { VMAXPS(zero, sum, sum) },
		func(sum reg.VecVirtual, _, aux operand.Mem) {
			mask := t.apply(VPSUBD, zero, aux) // as integers: negative exactly where aux > 0
			VPSRAD(operand.Imm(31), mask, mask)
			VANDPS(mask, sum, sum)
		},
		func(sum reg.VecVirtual, _, aux operand.Mem) { VMULPS(aux, sum, sum) },
	}
	if t.precision.bytes == double.bytes {
		finishes = finishes[:1]
	}
	for k, finish := range finishes {
		next := fmt.Sprintf("%sFinish%d", label, k+1)
		CMPQ(mode, operand.Imm(uint64(k)))
		JNE(operand.LabelRef(next))
		for _, row := range sums {
			for v, sum := range row {
				finish(sum, at(c, v*t.bytes), at(aux, v*t.bytes))
				VMOVUPS(sum, at(c, v*t.bytes))
			}
			ADDQ(stride, c)
			ADDQ(stride, aux)
		}
		Label(next)
	}
}

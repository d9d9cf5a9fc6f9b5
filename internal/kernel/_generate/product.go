package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build" //lint:ignore ST1001 avo's mnemonics read as assembly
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

// panel emits C = A·B for a few vectors' width of B and C, and all rows of A.
// Strides are in bytes. A is only broadcast, so it may have any shape or be
// transposed. The finish parameter is a kernel.Finish.
func (s isa) panel(p precision, name string, vectors int) {
	bits := 8 * p.bytes
	TEXT(fmt.Sprintf("panel%d%s%s", bits, name, s.name), NOSPLIT,
		fmt.Sprintf("func(c, a, b, aux *float%d, rows, depth, cStride, aRowStride, aDepthStride, bStride, finish int)", bits))
	withoutDenormals(func() {
		t := tiler{isa: s, precision: p, vectors: vectors, c: param("c"), a: param("a"), aux: param("aux"),
			aRow: param("aRowStride"), aDepth: param("aDepthStride"), bRow: param("bStride")}
		rows := param("rows")
		for _, height := range []int{6, 4, 2, 1} {
			label := fmt.Sprintf("rows%d", height)
			Label(label)
			CMPQ(rows, operand.Imm(uint64(height)))
			JL(operand.LabelRef(label + "Done"))
			t.finish(label, t.multiply(label, height))
			SUBQ(operand.Imm(uint64(height)), rows)
			JMP(operand.LabelRef(label))
			Label(label + "Done")
		}
	})
	finish()
}

type tiler struct {
	isa
	precision          precision
	vectors            int
	c, a, aux          reg.Register
	aRow, aDepth, bRow reg.Register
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

// finish stores a tile in the way that the finish parameter selects.
func (t tiler) finish(label string, sums [][]reg.VecVirtual) {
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
				finish(sum, at(t.c, v*t.bytes), at(t.aux, v*t.bytes))
				VMOVUPS(sum, at(t.c, v*t.bytes))
			}
			ADDQ(stride, t.c)
			ADDQ(stride, t.aux)
		}
		Label(next)
	}
}

// transpose emits the transposition of a matrix in blocks of 8 × 8.
func transpose() {
	TEXT("transposeAVX2", NOSPLIT, "func(dst, src *float32, rowBlocks, columnBlocks, dstStride, srcStride int)")
	s := isa{newVector: YMM}
	dstTop, srcLeft := param("dst"), param("src")
	dstStride, srcStride := param("dstStride"), param("srcStride")
	repeat("rowBlock", param("rowBlocks"), func() {
		dst, src := copyOf(dstTop), copyOf(srcLeft)
		repeat("block", param("columnBlocks"), func() {
			// Loading rows r and r+4 into one register's halves leaves only in-lane shuffles.
			upper, lower := copyOf(src), GP64()
			LEAQ(indexed(src, srcStride, 4), lower)
			var halves [2][4]reg.VecVirtual
			for r := range 4 {
				for h := range halves {
					halves[h][r] = YMM()
					VMOVUPS(at(upper, 16*h), halves[h][r].AsX())
					VINSERTF128(operand.Imm(1), at(lower, 16*h), halves[h][r], halves[h][r])
				}
				ADDQ(srcStride, upper)
				ADDQ(srcStride, lower)
			}
			for _, rows := range halves {
				for _, interleave := range []func(...operand.Op){VUNPCKLPS, VUNPCKHPS} {
					top, bottom := s.apply(interleave, rows[0], rows[1]), s.apply(interleave, rows[2], rows[3])
					for _, pair := range []func(...operand.Op){VUNPCKLPD, VUNPCKHPD} {
						VMOVUPS(s.apply(pair, top, bottom), at(dst, 0))
						ADDQ(dstStride, dst)
					}
				}
			}
			ADDQ(operand.Imm(32), src)
		})
		LEAQ(indexed(srcLeft, srcStride, 8), srcLeft)
		ADDQ(operand.Imm(32), dstTop)
	})
	finish()
}

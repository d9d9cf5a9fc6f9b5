package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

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

// interleave emits Interleave, in blocks of 4 × 4.
func interleave() {
	TEXT("interleaveAVX2", NOSPLIT, "func(dst, src *float64, starts *int, rowBlocks, columnBlocks, dstStride int)")
	s := isa{newVector: YMM}
	dstTop, src, starts, dstStride := param("dst"), param("src"), param("starts"), param("dstStride")
	repeat("columnBlock", param("columnBlocks"), func() {
		dst := copyOf(dstTop)
		var records [4]reg.Register
		for k := range records {
			records[k] = GP64()
			MOVQ(at(starts, 8*k), records[k])
			LEAQ(indexed(src, records[k], 8), records[k])
		}
		repeat("block", param("rowBlocks"), func() {
			for half := range 2 {
				even, odd := YMM(), YMM()
				for k, pair := range []reg.VecVirtual{even, odd} {
					VMOVUPS(at(records[k], 16*half), pair.AsX())
					VINSERTF128(operand.Imm(1), at(records[k+2], 16*half), pair, pair)
				}
				for _, unpack := range []func(...operand.Op){VUNPCKLPD, VUNPCKHPD} {
					VMOVUPS(s.apply(unpack, even, odd), at(dst, 0))
					ADDQ(dstStride, dst)
				}
			}
			for _, record := range records {
				ADDQ(operand.Imm(32), record)
			}
		})
		ADDQ(operand.Imm(32), starts)
		ADDQ(operand.Imm(32), dstTop)
	})
	finish()
}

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

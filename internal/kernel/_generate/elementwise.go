package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// eachVector visits every vector of matrices that share the parameters rows,
// vectors and stride. The body gets the vector's offset within its row.
func (s isa) eachVector(matrices []reg.Register, body func(offset reg.Register)) {
	stride := param("stride")
	repeat("row", param("rows"), func() {
		offset := GP64()
		XORQ(offset, offset)
		repeat("vector", param("vectors"), func() {
			body(offset)
			ADDQ(operand.Imm(uint64(s.bytes)), offset)
		})
		for _, m := range matrices {
			ADDQ(stride, m)
		}
	})
}

// silu computes e^−z as 2^n·2^f, with n whole and a polynomial in |f| ≤ 1/2.
func (s isa) silu(withSlopes bool) {
	if withSlopes {
		TEXT("silu"+s.name, NOSPLIT, "func(values, slopes *float32, rows, vectors, stride int, constants *[11]float32)")
	} else {
		TEXT("siluValues"+s.name, NOSPLIT, "func(values *float32, rows, vectors, stride int, constants *[11]float32)")
	}
	withoutDenormals(func() {
		c := s.constants(single, "constants", 11)
		minusLog2E, lowest, highest, rounder, series := c[0], c[1], c[2], c[3], c[4:]
		one := series[len(series)-1]
		values := param("values")
		matrices := []reg.Register{values}
		if withSlopes {
			matrices = append(matrices, param("slopes"))
		}
		s.eachVector(matrices, func(offset reg.Register) {
			z := s.load(indexed(values, offset, 1))
			power := s.apply(VMINPS, s.apply(VMAXPS, s.apply(VMULPS, z, minusLog2E), lowest), highest)
			whole := s.apply(VADDPS, power, rounder) // n lands in the low bits
			fraction := s.apply(VSUBPS, power, s.apply(VSUBPS, whole, rounder))
			exp := s.newVector()
			VMOVUPS(series[0], exp)
			for _, coefficient := range series[1:] {
				VFMADD213PS(coefficient, fraction, exp)
			}
			VPSLLD(operand.Imm(23), whole, whole)
			sigmoid := s.apply(VDIVPS, one, s.apply(VADDPS, s.apply(VPADDD, exp, whole), one))
			VMULPS(sigmoid, z, z)
			VMOVUPS(z, indexed(values, offset, 1))
			if withSlopes {
				VFMADD231PS(s.apply(VSUBPS, one, sigmoid), z, sigmoid)
				VMOVUPS(sigmoid, indexed(matrices[1], offset, 1))
			}
		})
	})
	finish()
}

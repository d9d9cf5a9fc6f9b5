package main

import "hkappa/internal/kernel/generate/arm"

// silu computes e^−z as 2^n·2^f, with n whole and a polynomial in |f| ≤ 1/2.
func (g *generator) silu(withSlopes bool) {
	const (
		z, power, whole, fraction, sum, spare = 0, 1, 2, 3, 4, 5

		minusLog2E, lowest, highest, rounder, series, one = 21, 22, 23, 24, 25, 31
	)
	s := arm.Single
	if withSlopes {
		g.function("silu", "values, slopes *float32, rows, vectors, stride int, constants *[11]float32")
		g.param("slopes", 1)
	} else {
		g.function("siluValues", "values *float32, rows, vectors, stride int, constants *[11]float32")
	}
	values, stride, constants := g.param("values", 0), g.param("stride", 2), g.param("constants", 3)
	for register := minusLog2E; register <= one; register++ {
		g.Do("VLD1R.P 4(%s), %s", constants, s.List(register, 1))
	}
	g.Repeat("row", g.param("rows", 4), func() {
		const value, slope = "R6", "R7"
		g.Do("MOVD %s, %s", values, value)
		g.Do("ADD %s, %s", stride, values)
		if withSlopes {
			g.Do("MOVD R1, %s", slope)
			g.Do("ADD %s, R1", stride)
		}
		g.Repeat("vector", g.param("vectors", 5), func() {
			g.Do("VLD1 (%s), %s", value, s.List(z, 1))
			g.Op("FMUL", s, power, z, minusLog2E)
			g.Op("FMAXNM", s, power, power, lowest)
			g.Op("FMINNM", s, power, power, highest)
			g.Op("FADD", s, whole, power, rounder) // n lands in the low bits
			g.Op("FSUB", s, fraction, whole, rounder)
			g.Op("FSUB", s, fraction, power, fraction)
			exp := series
			for coefficient := series + 1; coefficient <= one; coefficient++ {
				next := []int{sum, spare}[coefficient%2]
				g.Op("MOV", arm.Bits, next, coefficient)
				g.Op("FMLA", s, next, exp, fraction)
				exp = next
			}
			g.Do("VSHL $23, %[1]s, %[1]s", s.V(whole))
			g.Op("ADD", s, exp, exp, whole)
			g.Op("FADD", s, exp, exp, one)
			sigmoid := exp
			g.Op("FDIV", s, sigmoid, one, exp)
			g.Op("FMUL", s, z, z, sigmoid)
			g.Do("VST1.P %s, %d(%s)", s.List(z, 1), arm.VectorBytes, value)
			if withSlopes {
				g.Op("FSUB", s, power, one, sigmoid)
				g.Op("FMLA", s, sigmoid, z, power)
				g.Do("VST1.P %s, %d(%s)", s.List(sigmoid, 1), arm.VectorBytes, slope)
			}
		})
	})
	g.Do("RET")
}

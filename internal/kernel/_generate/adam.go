package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The places of a kernel.AdamStep's scalars.
const (
	meanGainAt = iota
	squareGainAt
	rateAt
	epsilonAt
	keepAt
	tinyAt
	halfAt
	threeAt
)

// adamState holds the pointers of an update.
type adamState struct {
	isa
	w, mean, square, decay reg.Register
	step                   reg.Register
}

func (s isa) adamState(w reg.Register) adamState {
	return adamState{isa: s, w: w, mean: param("mean"), square: param("square"), decay: param("decay")}
}

// scalar loads a constant just before its use, since a tile leaves only four registers free.
func (s adamState) scalar(place int) reg.VecVirtual {
	v := s.newVector()
	VBROADCASTSS(at(s.step, 4*place), v)
	return v
}

// update emits Adam for the vector that in finds in each row. It uses g up.
func (s adamState) update(g reg.VecVirtual, in func(row reg.Register) operand.Mem) {
	weight := s.load(in(s.w))
	VFMADD231PS(in(s.decay), weight, g)
	m := s.load(in(s.mean))
	VFMADD231PS(s.apply(VSUBPS, g, m), s.scalar(meanGainAt), m)
	VMOVUPS(m, in(s.mean))
	v := s.load(in(s.square))
	VFMSUB213PS(v, g, g)
	VFMADD231PS(g, s.scalar(squareGainAt), v)
	VMOVUPS(v, in(s.square))
	VDIVPS(s.rootPlusEpsilon(v), m, m)
	VMULPS(s.scalar(keepAt), weight, weight)
	VFNMADD231PS(m, s.scalar(rateAt), weight)
	VMOVUPS(weight, in(s.w))
}

func (s adamState) rootPlusEpsilon(v reg.VecVirtual) reg.VecVirtual {
	if s.bytes < 64 {
		VSQRTPS(v, v)
		return s.apply(VADDPS, v, s.scalar(epsilonAt))
	}
	// A 512-bit square root holds Intel's divider for 20 cycles, a fifth of a whole
	// training step. One Newton step from r ≈ 1/√v gives √v = v·r/2·(3 − v·r²).
	r := s.apply(VMAXPS, v, s.scalar(tinyAt))
	VRSQRT14PS(r, r)
	root := s.apply(VMULPS, v, r)
	VFNMADD213PS(s.scalar(threeAt), root, r)
	VFMADD213PS(s.scalar(epsilonAt), s.apply(VMULPS, root, s.scalar(halfAt)), r)
	return r
}

func (s isa) adam() {
	TEXT("adam"+s.name, NOSPLIT, "func(w, gradient, mean, square, decay *float32, rows, vectors, stride int, step *[8]float32)")
	withoutDenormals(func() {
		state, gradient := s.adamState(param("w")), param("gradient")
		state.step = param("step")
		s.eachVector([]reg.Register{state.w, gradient, state.mean, state.square}, func(offset reg.Register) {
			in := func(row reg.Register) operand.Mem { return indexed(row, offset, 1) }
			state.update(s.load(in(gradient)), in)
		})
	})
	finish()
}

// descend emits a panel of a product whose tiles go straight into Adam as gradients.
func (s isa) descend(vectors int) {
	TEXT(fmt.Sprintf("descend%d%s", vectors, s.name), NOSPLIT,
		"func(w, a, b, mean, square, decay *float32, rows, depth, stride, aRowStride, aDepthStride, bStride int, step *[8]float32)")
	withoutDenormals(func() {
		state := s.adamState(param("w"))
		s.newTiler(single, vectors).eachTile(func(_ string, sums [][]reg.VecVirtual) {
			state.step = param("step")
			stride, nextTile := param("stride"), GP64()
			IMUL3Q(operand.Imm(uint64(len(sums))), stride, nextTile)
			for _, row := range sums {
				for v, g := range row {
					state.update(g, func(row reg.Register) operand.Mem { return at(row, v*s.bytes) })
				}
				for _, m := range []reg.Register{state.w, state.mean, state.square} {
					// The next tile's state arrives while that tile is being summed.
					for line := 0; line < vectors*s.bytes; line += cacheLine {
						PREFETCHT0(indexed(m, nextTile, 1).Offset(line))
					}
					ADDQ(stride, m)
				}
			}
		})
	})
	finish()
}

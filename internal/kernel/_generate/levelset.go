package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The order of operands in each VMINPD and VMAXPD matters: they return the second for NaN.
func (s isa) minmod(near, far, zero reg.VecVirtual) reg.VecVirtual {
	upper := s.apply(VMINPD, s.apply(VMAXPD, near, far), zero)
	return s.apply(VMAXPD, s.apply(VMINPD, near, far), upper)
}

// The places of a kernel.RedistanceStep's scalars.
const (
	perHxAt = iota
	perHyAt
	dtAt
	oneHalfAt
	oneAt
	signBitAt
)

func (s isa) scalar64(step reg.Register, place int) reg.VecVirtual {
	v := s.newVector()
	VBROADCASTSD(at(step, 8*place), v)
	return v
}

// euler returns the next value of φ, given |∇φ|, with φ's sign.
func (s isa) euler(centre, slope reg.VecVirtual, dt operand.Op, one, signBit reg.VecVirtual) reg.VecVirtual {
	sign := s.apply(VANDPD, centre, signBit)
	size := s.apply(VSUBPD, s.apply(VXORPD, centre, sign), s.apply(VMULPD, s.apply(VSUBPD, slope, one), dt))
	return s.apply(VXORPD, s.apply(VANDNPD, signBit, size), sign)
}

// redistance emits one Euler stage over a list of kernel.Segment.
//
// A vector's chain of dependent instructions is too long for the processor to
// overlap with the next. So each turn of the loop finds one vector's |∇φ|², and
// finishes the vector before.
func (s isa) redistance() {
	TEXT("redistance"+s.name, NOSPLIT, "func(dst, src *float64, segments *[5]int, count, segmentBytes, average int, constants *[6]float64)")
	step, segment, average := param("constants"), param("segments"), param("average")
	perHx, perHy := s.scalar64(step, perHxAt), s.scalar64(step, perHyAt)
	half, signBit, zero := s.scalar64(step, oneHalfAt), s.scalar64(step, signBitAt), s.zero()

	// The first turn finishes a dummy on the stack.
	pending, pendingSrc, pendingDst := s.zero(), GP64(), GP64()
	LEAQ(AllocLocal(s.bytes), pendingSrc)
	MOVQ(pendingSrc, pendingDst)
	VMOVUPS(zero, at(pendingSrc, 0))
	storePending := func(label string) {
		next := s.euler(s.load(at(pendingSrc, 0)), pending, s.scalar64(step, dtAt), s.scalar64(step, oneAt), signBit)
		CMPQ(average, operand.Imm(0))
		JE(operand.LabelRef(label))
		VADDPD(at(pendingDst, 0), next, next)
		VMULPD(half, next, next)
		Label(label)
		VMOVUPS(next, at(pendingDst, 0))
	}

	upwindSquared := func(centre, sign, perH reg.VecVirtual, m2, m1, p1, p2 operand.Mem) reg.VecVirtual {
		before, after := s.load(m1), s.load(p1)
		behind, ahead := s.apply(VSUBPD, centre, before), s.apply(VSUBPD, centre, after)
		bend := s.apply(VADDPD, behind, ahead) // all second differences are negated
		slope := zero
		for _, side := range []struct {
			difference, near reg.VecVirtual
			far              operand.Mem
		}{{behind, before, m2}, {ahead, after, p2}} {
			farBend := s.apply(VSUBPD, s.apply(VSUBPD, side.near, side.far), side.difference)
			VFNMADD231PD(s.minmod(bend, farBend, zero), half, side.difference)
			slope = s.apply(VMAXPD, s.apply(VXORPD, side.difference, sign), slope)
		}
		slope = s.apply(VMULPD, slope, perH)
		return s.apply(VMULPD, slope, slope)
	}

	repeat("segment", param("count"), func() {
		const centreRow = 2
		var rows [5]reg.Register
		src, dst, length, j := param("src"), param("dst"), GP64(), GP64()
		for k := range rows {
			rows[k] = GP64()
			MOVQ(at(segment, 8*k), rows[k])
			if k == centreRow {
				LEAQ(indexed(dst, rows[k], 8), dst)
			}
			LEAQ(indexed(src, rows[k], 8), rows[k])
		}
		MOVQ(at(segment, 8*len(rows)), length)
		XORQ(j, j)
		node := func(di, dj int) operand.Mem { return indexed(rows[centreRow+di], j, 8).Offset(8 * dj) }

		Label("vector")
		VSQRTPD(pending, pending)
		centre := s.load(node(0, 0))
		sign := s.apply(VANDPD, centre, signBit)
		x := upwindSquared(centre, sign, perHx, node(-2, 0), node(-1, 0), node(1, 0), node(2, 0))
		y := upwindSquared(centre, sign, perHy, node(0, -2), node(0, -1), node(0, 1), node(0, 2))
		storePending("store")
		VADDPD(y, x, pending)
		LEAQ(node(0, 0), pendingSrc)
		LEAQ(indexed(dst, j, 8), pendingDst)
		ADDQ(operand.Imm(uint64(s.bytes/8)), j)
		CMPQ(j, length)
		JL(operand.LabelRef("vector"))

		ADDQ(param("segmentBytes"), segment)
	})
	VSQRTPD(pending, pending)
	storePending("storeLast")
	finish()
}

// redistanceFront emits one Euler stage over a list of kernel.FrontBlock.
func (s isa) redistanceFront() {
	TEXT("redistanceFront"+s.name, NOSPLIT, "func(centres *[8]float64, count int, constants *[6]float64)")
	// A block's fields, counted in arrays of eight values.
	const (
		centreAt, ownDtAt, raysAt        = 0, 1, 2
		near, far, uncut, perS, bendGain = 0, 1, 2, 3, 4
		perRay                           = 5
		arrayBytes                       = 64
	)
	step := param("constants")
	one, signBit, zero := s.scalar64(step, oneAt), s.scalar64(step, signBitAt), s.zero()
	block := param("centres")
	repeat("block", param("count"), func() {
		for lane := 0; lane < arrayBytes; lane += s.bytes {
			array := func(k int) operand.Mem { return at(block, k*arrayBytes+lane) }
			ray := func(r, field int) operand.Mem { return array(raysAt + r*perRay + field) }
			centre := s.load(array(centreAt))
			sign, norm := s.apply(VANDPD, centre, signBit), zero
			for axis := range 2 {
				bend := s.apply(VADDPD, s.apply(VSUBPD, centre, ray(2*axis, near)), s.apply(VSUBPD, centre, ray(2*axis+1, near)))
				slope := zero
				for r := 2 * axis; r < 2*axis+2; r++ {
					neighbour := s.load(ray(r, near))
					farBend := s.apply(VSUBPD, s.apply(VSUBPD, neighbour, ray(r, far)), s.apply(VSUBPD, centre, neighbour))
					rise := s.apply(VMULPD, s.apply(VSUBPD, centre, s.apply(VMULPD, neighbour, ray(r, uncut))), ray(r, perS))
					VSUBPD(s.apply(VMULPD, s.minmod(bend, farBend, zero), ray(r, bendGain)), rise, rise)
					slope = s.apply(VMAXPD, s.apply(VXORPD, rise, sign), slope)
				}
				norm = s.apply(VADDPD, norm, s.apply(VMULPD, slope, slope))
			}
			VSQRTPD(norm, norm)
			VMOVUPS(s.euler(centre, norm, array(ownDtAt), one, signBit), array(centreAt))
		}
		ADDQ(operand.U32((raysAt+4*perRay)*arrayBytes), block)
	})
	finish()
}

// sameSide emits a count of the leading blocks of 16 values whose products
// with sign are all positive and finite. It waits on memory, so AVX2 serves both sets.
func sameSide() {
	TEXT("sameSideAVX2", NOSPLIT, "func(values *float64, blocks int, sign float64) int")
	const greater = 0x1e
	s := isa{newVector: YMM}
	values, blocks, done, bits := param("values"), param("blocks"), GP64(), GP32()
	sign := YMM()
	VBROADCASTSD(Load(Param("sign"), XMM()), sign) // an SSE load, which must come before any AVX
	zero := s.zero()
	XORQ(done, done)
	repeat("block", blocks, func() {
		PREFETCHT0(at(values, 2048))
		PREFETCHT0(at(values, 2048+64))
		var positive [4]reg.VecVirtual
		for k := range positive {
			v := s.apply(VMULPD, sign, at(values, 32*k))
			positive[k] = s.apply(VADDPD, v, s.apply(VSUBPD, v, v)) // NaN for an infinity
			VCMPPD(operand.Imm(greater), zero, positive[k], positive[k])
		}
		VMOVMSKPD(s.apply(VANDPD, s.apply(VANDPD, positive[0], positive[1]), s.apply(VANDPD, positive[2], positive[3])), bits)
		CMPL(bits, operand.Imm(0xf))
		JNE(operand.LabelRef("found"))
		ADDQ(operand.U32(128), values)
		INCQ(done)
	})
	Label("found")
	Store(done, ReturnIndex(0))
	finish()
}

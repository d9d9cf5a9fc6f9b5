package main

import (
	"fmt"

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
	dtAt = 3 + iota // after 1/h for each axis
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

// redistance emits one Euler stage over a list of segments.
//
// A vector's chain of dependent instructions is too long for the processor to
// overlap with the next. So each turn of the loop finds one vector's |∇φ|², and
// finishes the vector before.
func (s isa) redistance(axes int) {
	TEXT(fmt.Sprintf("redistance%dD%s", axes, s.name), NOSPLIT, "func(dst, src *float64, segments *int, count, average int, constants *[7]float64)")
	step, segment, average := param("constants"), param("segments"), param("average")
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

	upwindSquared := func(centre, sign reg.VecVirtual, axis int, neighbour func(axis, arm int) operand.Mem) reg.VecVirtual {
		before, after := s.load(neighbour(axis, 0)), s.load(neighbour(axis, 2))
		behind, ahead := s.apply(VSUBPD, centre, before), s.apply(VSUBPD, centre, after)
		bend := s.apply(VADDPD, behind, ahead) // all second differences are negated
		slope := zero
		for _, side := range []struct {
			difference, near reg.VecVirtual
			far              int
		}{{behind, before, 1}, {ahead, after, 3}} {
			farBend := s.apply(VSUBPD, s.apply(VSUBPD, side.near, neighbour(axis, side.far)), side.difference)
			VFNMADD231PD(s.minmod(bend, farBend, zero), half, side.difference)
			slope = s.apply(VMAXPD, s.apply(VXORPD, side.difference, sign), slope)
		}
		slope = s.apply(VMULPD, slope, s.scalar64(step, axis))
		return s.apply(VMULPD, slope, slope)
	}

	repeat("segment", param("count"), func() {
		// Three axes have more rows than there are registers, so their offsets stay in memory.
		size := 4*axes - 3
		src, dst, own, left := param("src"), param("dst"), GP64(), GP64()
		MOVQ(at(segment, 0), own)
		MOVQ(at(segment, 8*size), left)
		neighbour := func(axis, arm int) operand.Mem {
			if axis == axes-1 {
				return indexed(src, own, 8).Offset(8 * []int{-1, -2, 1, 2}[arm])
			}
			offset := GP64()
			MOVQ(at(segment, 8*(1+4*axis+arm)), offset)
			return indexed(src, offset, 8)
		}

		Label("vector")
		VSQRTPD(pending, pending)
		centre := s.load(indexed(src, own, 8))
		sign := s.apply(VANDPD, centre, signBit)
		squares := upwindSquared(centre, sign, 0, neighbour)
		for axis := 1; axis < axes-1; axis++ {
			VADDPD(upwindSquared(centre, sign, axis, neighbour), squares, squares)
		}
		last := upwindSquared(centre, sign, axes-1, neighbour)
		storePending("store")
		VADDPD(last, squares, pending)
		LEAQ(indexed(src, own, 8), pendingSrc)
		LEAQ(indexed(dst, own, 8), pendingDst)
		ADDQ(operand.Imm(uint64(s.bytes)), src)
		ADDQ(operand.Imm(uint64(s.bytes)), dst)
		SUBQ(operand.Imm(uint64(s.bytes/8)), left)
		JG(operand.LabelRef("vector"))

		ADDQ(operand.Imm(uint64(8*(size+1))), segment)
	})
	VSQRTPD(pending, pending)
	storePending("storeLast")
	finish()
}

// redistanceFront emits one Euler stage over a list of kernel.FrontBlock.
func (s isa) redistanceFront(axes int) {
	TEXT(fmt.Sprintf("redistanceFront%dD%s", axes, s.name), NOSPLIT, "func(blocks, rays *[8]float64, count int, constants *[7]float64)")
	// A block's and a ray's fields, counted in arrays of eight values.
	const (
		centreAt, ownDtAt, perBlock      = 0, 1, 2
		near, far, uncut, perS, bendGain = 0, 1, 2, 3, 4
		perRay                           = 5
		arrayBytes                       = 64
	)
	step := param("constants")
	one, signBit, zero := s.scalar64(step, oneAt), s.scalar64(step, signBitAt), s.zero()
	block, rays := param("blocks"), param("rays")
	repeat("block", param("count"), func() {
		for lane := 0; lane < arrayBytes; lane += s.bytes {
			array := func(k int) operand.Mem { return at(block, k*arrayBytes+lane) }
			ray := func(r, field int) operand.Mem { return at(rays, (r*perRay+field)*arrayBytes+lane) }
			centre := s.load(array(centreAt))
			sign, norm := s.apply(VANDPD, centre, signBit), zero
			for axis := range axes {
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
		ADDQ(operand.U32(perBlock*arrayBytes), block)
		ADDQ(operand.U32(2*axes*perRay*arrayBytes), rays)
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

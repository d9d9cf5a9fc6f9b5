package lanes

import (
	"math"
	"unsafe"

	"hkappa/internal/kernel"
)

// runPlain defines the instructions. The vector versions fuse each product with its sum.
func (m *Machine) runPlain(p *Program, outputs kernel.Matrix[float32]) {
	const rowBytes = uint64(unsafe.Sizeof(Row{}))
	var acc Row
	for _, next := range p.code {
		a, b, number := &m.rows[uint64(next.a)/rowBytes], &acc, math.Float64frombits(next.b)
		if next.op >= opHorner {
			b = &m.rows[next.b/rowBytes]
		}
		switch next.op {
		case opLoad:
			acc = *a
		case opStore:
			*a = acc
		case opOutput:
			out := (*[Width]float32)(outputs.Row(int(next.b)))
			each(func(k int) { out[k] = float32(acc[k]) })
		case opAdd:
			each(func(k int) { acc[k] += a[k] })
		case opSub:
			each(func(k int) { acc[k] -= a[k] })
		case opSubFrom:
			each(func(k int) { acc[k] = a[k] - acc[k] })
		case opMul:
			each(func(k int) { acc[k] *= a[k] })
		case opDiv:
			each(func(k int) { acc[k] /= a[k] })
		case opDivInto:
			each(func(k int) { acc[k] = a[k] / acc[k] })
		case opMin:
			each(func(k int) { acc[k] = pick(acc[k] < a[k], acc[k], a[k]) })
		case opMax:
			each(func(k int) { acc[k] = pick(acc[k] > a[k], acc[k], a[k]) })
		case opAnd:
			each(func(k int) { acc[k] = math.Float64frombits(math.Float64bits(acc[k]) & math.Float64bits(a[k])) })
		case opSqrt:
			each(func(k int) { acc[k] = math.Sqrt(acc[k]) })
		case opScale:
			each(func(k int) { acc[k] *= number })
		case opLoadScaled:
			each(func(k int) { acc[k] = number * a[k] })
		case opAddScaled:
			each(func(k int) { acc[k] += number * a[k] })
		case opHorner:
			each(func(k int) { acc[k] = acc[k]*a[k] + b[k] })
		case opAddProduct:
			each(func(k int) { acc[k] += a[k] * b[k] })
		case opSubProduct:
			each(func(k int) { acc[k] -= a[k] * b[k] })
		case opChoose:
			each(func(k int) { acc[k] = pick(acc[k] > 0, a[k], b[k]) })
		case opProduct:
			each(func(k int) { acc[k] = a[k] * b[k] })
		case opStoreLoad:
			*a = acc
			acc = *b
		case opFold:
			each(func(k int) { acc[k], a[k], b[k] = a[k]+b[k], a[k]+b[k], a[k]-b[k] })
		}
	}
}

func each(visit func(lane int)) {
	for lane := range Width {
		visit(lane)
	}
}

func pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

package kernel

import (
	"math"
	"strings"
)

// floatOperations take operands in Intel's order: the destination's old value,
// and the first and second sources. Working in float64 rounds float32 results
// correctly, but for about one fused sum in 2²⁹.
var floatOperations = map[string]func(d, a, b float64) float64{
	"VADD":       func(_, a, b float64) float64 { return a + b },
	"VSUB":       func(_, a, b float64) float64 { return a - b },
	"VMUL":       func(_, a, b float64) float64 { return a * b },
	"VDIV":       func(_, a, b float64) float64 { return a / b },
	"VMAX":       func(_, a, b float64) float64 { return choose(a > b, a, b) },
	"VMIN":       func(_, a, b float64) float64 { return choose(a < b, a, b) },
	"VSQRT":      func(_, _, b float64) float64 { return math.Sqrt(b) },
	"VFMADD213":  func(d, a, b float64) float64 { return math.FMA(a, d, b) },
	"VFMSUB213":  func(d, a, b float64) float64 { return math.FMA(a, d, -b) },
	"VFNMADD213": func(d, a, b float64) float64 { return math.FMA(-a, d, b) },
	"VFMADD231":  func(d, a, b float64) float64 { return math.FMA(a, b, d) },
	"VFNMADD231": func(d, a, b float64) float64 { return math.FMA(-a, b, d) },
	// As far off, to either side, as Intel's manual allows.
	"VRSQRT14": func(_, _, b float64) float64 {
		return (1 + choose(math.Float32bits(float32(b))&1 == 0, 0x1p-14, -0x1p-14)) / math.Sqrt(b)
	},
}

// integerOperations work on 32-bit lanes. A shift's count is b.
var integerOperations = map[string]func(a, b uint32) uint32{
	"VANDPS":  func(a, b uint32) uint32 { return a & b },
	"VANDPD":  func(a, b uint32) uint32 { return a & b },
	"VANDNPD": func(a, b uint32) uint32 { return ^a & b },
	"VXORPS":  func(a, b uint32) uint32 { return a ^ b },
	"VXORPD":  func(a, b uint32) uint32 { return a ^ b },
	"VPADDD":  func(a, b uint32) uint32 { return a + b },
	"VPSUBD":  func(a, b uint32) uint32 { return a - b },
	"VPSLLD":  func(a, b uint32) uint32 { return a << b },
	"VPSRAD":  func(a, b uint32) uint32 { return uint32(int32(a) >> b) },
}

func choose[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

func (m *machine) executeVector(in *instruction) {
	o, n, name := in.operands, in.bytes, in.name
	var result vectorValue
	out, lane := result[:n], choose(strings.HasSuffix(name, "D"), 8, 4)
	switch {
	case name == "VMOVUPS":
		copy(out, m.bytes(o[0], n))
	case name == "VBROADCASTSS" || name == "VBROADCASTSD":
		for at := 0; at < n; at += lane {
			copy(out[at:], m.bytes(o[0], lane))
		}
	case name == "VINSERTF128":
		copy(out, m.bytes(o[2], n))
		copy(out[16*o[0].value:], m.bytes(o[1], 16))
	case strings.HasPrefix(name, "VUNPCK"):
		for at := 0; at < n; at += lane {
			place := at % 16 / lane
			from := at/16*16 + choose(name[6] == 'H', 8, 0) + place/2*lane
			copy(out[at:], m.bytes(o[1-place%2], n)[from:from+lane])
		}
	case name == "VCMPPD" && o[0].value == 0x1e && n < 64:
		for at := 0; at < n; at += lane {
			le.PutUint64(out[at:], choose[uint64](m.float(m.bytes(o[2], n)[at:], lane) > m.float(m.bytes(o[1], n)[at:], lane), math.MaxUint64, 0))
		}
	case name == "VMOVMSKPD":
		for k := range n / lane {
			out[0] |= m.bytes(o[0], n)[lane*k+lane-1] >> 7 << k
		}
		out = out[:4]
	case integerOperations[name] != nil:
		for at := 0; at < n; at += 4 {
			b := uint32(o[0].value)
			if o[0].kind != immediate {
				b = le.Uint32(m.bytes(o[0], n)[at:])
			}
			le.PutUint32(out[at:], integerOperations[name](le.Uint32(m.bytes(o[1], n)[at:]), b))
		}
	default:
		operation := floatOperations[name[:len(name)-2]]
		if operation == nil || name[len(name)-2] != 'P' {
			panic("the machine does not know " + name)
		}
		d, a, b := m.bytes(o[len(o)-1], n), m.bytes(o[1], n), m.bytes(o[0], n)
		for at := 0; at < n; at += lane {
			m.putFloat(out[at:], lane, operation(m.float(d[at:], lane), m.float(a[at:], lane), m.float(b[at:], lane)))
		}
	}
	m.write(o[len(o)-1], out)
}

func (m *machine) float(b []byte, size int) float64 {
	if size == 4 {
		return m.flush(float64(math.Float32frombits(le.Uint32(b))), size, denormalsAreZero)
	}
	return m.flush(math.Float64frombits(le.Uint64(b)), size, denormalsAreZero)
}

func (m *machine) putFloat(b []byte, size int, x float64) {
	if x = m.flush(x, size, flushToZero); size == 4 {
		le.PutUint32(b, math.Float32bits(float32(x)))
	} else {
		le.PutUint64(b, math.Float64bits(x))
	}
}

func (m *machine) flush(x float64, size int, mode uint32) float64 {
	if m.mxcsr&mode != 0 && math.Abs(x) < choose(size == 4, 0x1p-126, 0x1p-1022) {
		return math.Copysign(0, x)
	}
	return x
}

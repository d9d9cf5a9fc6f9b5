package kernel

import (
	"encoding/binary"
	"fmt"
	"math"
	"reflect"
	"unsafe"
)

// machine interprets the generated assembly, so that a processor without
// AVX-512 can test it. Any instruction that it does not know is a panic.
type machine struct {
	general    [17]int64
	vectors    [32]vectorValue
	difference int64 // stands for the flags
	mxcsr      uint32
	dirty      bool // upper halves are in use, which slows SSE code
}

type vectorValue [64]byte

const (
	defaultMXCSR     = 0x1f80
	flushToZero      = 0x8000
	denormalsAreZero = 0x40
)

var (
	le         = binary.LittleEndian
	stackSpace [32]int64                     // unlike a goroutine's stack, it never moves
	anchor     = unsafe.Pointer(&stackSpace) // addresses become pointers again as offsets from this
)

// call runs a routine whose parameters and result are all eight bytes wide.
func (r *routine) call(args []reflect.Value) int64 {
	m, stack := &machine{mxcsr: defaultMXCSR}, stackSpace[:r.frame/8+len(args)+1]
	for k := range m.general {
		m.general[k] = math.MinInt64 / 3 // no register holds anything useful
	}
	for k := range m.vectors {
		for b := range m.vectors[k] {
			m.vectors[k][b] = 0x7e
		}
	}
	m.general[stackPointer] = int64(uintptr(anchor))
	m.general[framePointer] = m.general[stackPointer] + int64(r.frame)
	for k, arg := range args {
		switch slot := &stack[r.frame/8+k]; arg.Kind() {
		case reflect.Pointer:
			*slot = int64(arg.Pointer())
		case reflect.Float64:
			*slot = int64(math.Float64bits(arg.Float()))
		default:
			*slot = arg.Int()
		}
	}
	for next := 0; r.code[next].name != "RET"; {
		in := &r.code[next]
		if next++; m.execute(in) {
			next = r.labels[in.operands[0].name]
		}
	}
	if m.mxcsr != defaultMXCSR || m.dirty {
		panic(fmt.Sprintf("returned with MXCSR %#x, and upper halves dirty: %t", m.mxcsr, m.dirty))
	}
	return stack[len(stack)-1]
}

func (m *machine) address(o operand) int64 {
	return m.general[o.register] + o.value + m.general[o.index]*int64(o.scale)
}

// bytes returns the storage of a register or memory operand.
func (m *machine) bytes(o operand, size int) []byte {
	switch o.kind {
	case vectorRegister:
		return m.vectors[o.register][:size]
	case general:
		return unsafe.Slice((*byte)(unsafe.Pointer(&m.general[o.register])), size)
	case memory:
		return unsafe.Slice((*byte)(unsafe.Add(anchor, m.address(o)-int64(uintptr(anchor)))), size)
	}
	panic("no storage for operand " + o.name)
}

func (m *machine) read(o operand, size int) int64 {
	switch {
	case o.kind == immediate:
		return o.value
	case size == 4:
		return int64(int32(le.Uint32(m.bytes(o, 4))))
	}
	return int64(le.Uint64(m.bytes(o, 8)))
}

// write stores a value, and clears the rest of a register as the processor does.
func (m *machine) write(o operand, value []byte) {
	switch o.kind {
	case vectorRegister:
		m.vectors[o.register] = vectorValue{}
	case general:
		m.general[o.register] = 0
	}
	copy(m.bytes(o, len(value)), value)
}

func (m *machine) set(o operand, size int, value int64) {
	var b [8]byte
	le.PutUint64(b[:], uint64(value))
	m.write(o, b[:size])
}

// execute reports whether the instruction jumps.
func (m *machine) execute(in *instruction) (jumps bool) {
	o := in.operands
	arithmetic := func(size int, result int64) {
		m.difference = result
		m.set(o[len(o)-1], size, result)
	}
	switch in.name {
	case "JMP":
		return true
	case "JE":
		return m.difference == 0
	case "JNE", "JNZ":
		return m.difference != 0
	case "JL":
		return m.difference < 0
	case "JG":
		return m.difference > 0
	case "CMPQ":
		m.difference = m.read(o[0], 8) - m.read(o[1], 8)
	case "CMPL":
		m.difference = m.read(o[0], 4) - m.read(o[1], 4)
	case "MOVQ":
		m.set(o[1], 8, m.read(o[0], 8))
	case "MOVL":
		m.set(o[1], 4, m.read(o[0], 4))
	case "MOVSD":
		if m.dirty {
			panic("an SSE instruction among AVX ones")
		}
		m.set(o[1], 8, m.read(o[0], 8))
	case "LEAQ":
		m.set(o[1], 8, m.address(o[0]))
	case "ADDQ":
		arithmetic(8, m.read(o[1], 8)+m.read(o[0], 8))
	case "SUBQ":
		arithmetic(8, m.read(o[1], 8)-m.read(o[0], 8))
	case "IMUL3Q":
		arithmetic(8, m.read(o[1], 8)*m.read(o[0], 8))
	case "XORQ":
		arithmetic(8, m.read(o[1], 8)^m.read(o[0], 8))
	case "ORL":
		arithmetic(4, m.read(o[1], 4)|m.read(o[0], 4))
	case "INCQ":
		arithmetic(8, m.read(o[0], 8)+1)
	case "DECQ":
		arithmetic(8, m.read(o[0], 8)-1)
	case "VSTMXCSR":
		m.set(o[0], 4, int64(m.mxcsr))
	case "VLDMXCSR":
		m.mxcsr = uint32(m.read(o[0], 4))
	case "VZEROUPPER":
		for k := range 16 {
			clear(m.vectors[k][16:])
		}
		m.dirty = false
	case "PREFETCHT0":
	default:
		m.dirty = m.dirty || in.bytes > 16
		m.executeVector(in)
	}
	return false
}

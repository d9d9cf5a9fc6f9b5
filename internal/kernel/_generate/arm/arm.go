// Package arm writes Go assembly for arm64, which avo does not serve. The Go
// assembler lacks most of NEON's floating-point instructions, so they become words.
package arm

import (
	"fmt"
	"strings"
)

// Lanes says how a vector is divided.
type Lanes struct {
	Bytes  int // of a lane
	suffix string
}

// Four float32, two float64, and the bytes that bitwise instructions take.
var (
	Single = Lanes{4, "S4"}
	Double = Lanes{8, "D2"}
	Bits   = Lanes{1, "B16"}
)

// VectorBytes is the size of a vector.
const VectorBytes = 16

// V names a vector register.
func (l Lanes) V(register int) string { return fmt.Sprintf("V%d.%s", register, l.suffix) }

// List names consecutive registers, for a load or a store.
func (l Lanes) List(first, count int) string {
	names := make([]string, count)
	for k := range names {
		names[k] = l.V(first + k)
	}
	return "[" + strings.Join(names, ", ") + "]"
}

// encodings holds each instruction for whole vectors of float32, with every
// register zero. The narrowing ones only exist from float64.
var encodings = map[string]uint32{
	"FADD": 0x4e20d400, "FSUB": 0x4ea0d400, "FMUL": 0x6e20dc00, "FDIV": 0x6e20fc00,
	"FMLA": 0x4e20cc00, "FMLS": 0x4ea0cc00, "FCMGT": 0x6ea0e400,
	"FMAXNM": 0x4e20c400, "FMINNM": 0x4ea0c400,
	"FSQRT": 0x6ea1f800, "FCVTN": 0x0e216800, "FCVTN2": 0x4e216800,
}

// Text is a file of assembly.
type Text struct{ strings.Builder }

// Line adds a line at the margin.
func (t *Text) Line(format string, args ...any) { fmt.Fprintf(t, format+"\n", args...) }

// Do adds an instruction in Go's syntax.
func (t *Text) Do(format string, args ...any) { t.Line("\t"+format, args...) }

// Op adds a vector instruction, with its registers in Arm's order: the destination first.
func (t *Text) Op(name string, l Lanes, registers ...int) {
	var names []string
	word, encoded := encodings[name]
	for k, register := range registers {
		word, names = word|uint32(register)<<[]int{0, 5, 16}[k], append([]string{l.V(register)}, names...)
	}
	if l == Double {
		word |= 1 << 22
	}
	if spelt := "V" + name + " " + strings.Join(names, ", "); encoded {
		t.Do("WORD $%#08x // %s", word, spelt)
	} else {
		t.Do("%s", spelt)
	}
}

// Repeat runs body as often as a register says, at least once, and uses that register up.
func (t *Text) Repeat(label, count string, body func()) {
	t.Line("%s:", label)
	body()
	t.Do("SUBS $1, %s", count)
	t.Do("BNE %s", label)
}

package main

import (
	"strings"

	"hkappa/internal/kernel/generate/arm"
)

// R0 points to the instruction, R1 to the rows, R2 to the outputs, whose stride
// is R3, and R4 to the handlers. R5 and R6 walk along the rows a and b, or R6
// along an output. V0 to V15 are the accumulator.
const (
	group         = 4 // vectors in one load or store
	a, b, operand = 16, 20, 24
)

// neonHandlers gives what each needs, and its steps for one vector: instructions
// whose operands are in Arm's order. acc is the accumulator, a and b are copies
// of the rows that may be overwritten, and n is the number or zero.
var neonHandlers = map[string]struct{ needs, steps string }{
	"Add":        {"a", "FADD acc acc a"},
	"Sub":        {"a", "FSUB acc acc a"},
	"SubFrom":    {"a", "FSUB acc a acc"},
	"Mul":        {"a", "FMUL acc acc a"},
	"Div":        {"a", "FDIV acc acc a"},
	"DivInto":    {"a", "FDIV acc a acc"},
	"Min":        {"a", "FCMGT b a acc; BIF acc a b"}, // FMIN treats NaN otherwise
	"Max":        {"a", "FCMGT b acc a; BIF acc a b"},
	"And":        {"a", "AND acc acc a"},
	"Sqrt":       {"", "FSQRT acc acc"},
	"Scale":      {"n", "FMUL acc acc n"},
	"LoadScaled": {"an", "FMUL acc a n"},
	"AddScaled":  {"an", "FMLA acc a n"},
	"Horner":     {"ab", "FMLA b acc a; MOV acc b"},
	"AddProduct": {"ab", "FMLA acc a b"},
	"SubProduct": {"ab", "FMLS acc a b"},
	"Choose":     {"ab0", "FCMGT acc acc n; BSL acc a b"},
	"Product":    {"ab", "FMUL acc a b"},
	"StoreLoad":  {"ab", ""},
	"Fold":       {"ab", "FADD acc a b; FSUB b a b"},
}

func arm64() string {
	t := new(arm.Text)
	const jump = "MOVWU (R0), R7; MOVD (R4)(R7<<3), R7; JMP (R7)"
	t.Line("#include \"textflag.h\"\n\nTEXT ·runNEON(SB), NOSPLIT|NOFRAME, $0-32")
	t.WriteString(indent("MOVD code+0(FP), R0; MOVD rows+8(FP), R1; MOVD outputs+16(FP), R2; MOVD outputStride+24(FP), R3;" +
		"MOVD $handlersNEON<>(SB), R4;" + jump))
	for _, name := range opcodes {
		t.Line("\nTEXT %sNEON<>(SB), NOSPLIT|NOFRAME, $0-0", strings.ToLower(name))
		if name == "End" {
			t.Do("RET")
			continue
		}
		prepareNEON(t, name)
		for first := 0; first < rowBytes/arm.VectorBytes; first += group {
			groupNEON(t, name, first)
		}
		t.WriteString(indent("ADD $16, R0;" + jump))
	}
	return t.String() + "\n" + table("NEON")
}

func prepareNEON(t *arm.Text, name string) {
	needs := neonHandlers[name].needs
	if name == "Load" || name == "Store" || strings.Contains(needs, "a") {
		t.WriteString(indent("MOVWU 4(R0), R5; ADD R1, R5"))
	}
	switch {
	case name == "Output":
		t.WriteString(indent("MOVD 8(R0), R6; MUL R3, R6; ADD R2, R6"))
	case strings.Contains(needs, "b"):
		t.WriteString(indent("MOVD 8(R0), R6; ADD R1, R6"))
	case strings.Contains(needs, "n"):
		t.WriteString(indent("ADD $8, R0, R6; VLD1R (R6), " + arm.Double.List(operand, 1)))
	}
	if strings.Contains(needs, "0") {
		t.Op("EOR", arm.Bits, operand, operand, operand)
	}
}

// groupNEON handles a group of the accumulator's vectors.
func groupNEON(t *arm.Text, name string, first int) {
	d, handler := arm.Double, neonHandlers[name]
	switch name {
	case "Load":
		t.Do("VLD1.P 64(R5), %s", d.List(first, group))
	case "Store":
		t.Do("VST1.P %s, 64(R5)", d.List(first, group))
	case "StoreLoad":
		t.Do("VST1.P %s, 64(R5)", d.List(first, group))
		t.Do("VLD1.P 64(R6), %s", d.List(first, group))
	case "Output":
		for k := range group {
			t.Op([]string{"FCVTN", "FCVTN2"}[k%2], d, a+k/2, first+k)
		}
		t.Do("VST1.P %s, 32(R6)", arm.Single.List(a, group/2))
	default:
		if strings.Contains(handler.needs, "a") {
			t.Do("VLD1.P 64(R5), %s", d.List(a, group))
		}
		if strings.Contains(handler.needs, "b") {
			t.Do("VLD1.P 64(R6), %s", d.List(b, group))
		}
		for k := range group {
			stepsNEON(t, handler.steps, map[string]int{"acc": first + k, "a": a + k, "b": b + k, "n": operand})
		}
		if name == "Fold" {
			t.WriteString(indent("SUB $64, R5; SUB $64, R6"))
			t.Do("VST1.P %s, 64(R5)", d.List(first, group))
			t.Do("VST1.P %s, 64(R6)", d.List(b, group))
		}
	}
}

func stepsNEON(t *arm.Text, steps string, names map[string]int) {
	for step := range strings.SplitSeq(steps, ";") {
		words, lanes := strings.Fields(step), arm.Bits
		if words[0][0] == 'F' {
			lanes = arm.Double
		}
		var registers []int
		for _, word := range words[1:] {
			registers = append(registers, names[word])
		}
		t.Op(words[0], lanes, registers...)
	}
}

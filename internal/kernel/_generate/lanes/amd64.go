package main

import (
	"fmt"
	"strings"
)

// SI points to the instruction, DI to the rows, R8 to the handlers and R9 to
// the outputs, whose stride is R10. In a handler's steps, which repeat for each
// vector of a row, ACC is the accumulator, [a] and [b] are the rows, TMP is
// free, and NUM holds what the preparation put there.
const (
	rowA   = "MOVL 4(SI), AX;"
	rowsAB = rowA + "MOVQ 8(SI), BX;"
	number = "VBROADCASTSD 8(SI), NUM;"
	jump   = "MOVL (SI), CX; JMP (R8)(CX*8)"
)

var amd64Handlers = map[string]struct{ preparation, steps string }{
	"Load":       {rowA, "VMOVUPD [a], ACC"},
	"Store":      {rowA, "VMOVUPD ACC, [a]"},
	"Output":     {"MOVQ 8(SI), BX; IMULQ R10, BX", "NARROW ACC, HALF; VMOVUPS HALF, [output]"},
	"Add":        {rowA, "VADDPD [a], ACC, ACC"},
	"Sub":        {rowA, "VSUBPD [a], ACC, ACC"},
	"SubFrom":    {rowA, "VMOVUPD [a], TMP; VSUBPD ACC, TMP, ACC"},
	"Mul":        {rowA, "VMULPD [a], ACC, ACC"},
	"Div":        {rowA, "VDIVPD [a], ACC, ACC"},
	"DivInto":    {rowA, "VMOVUPD [a], TMP; VDIVPD ACC, TMP, ACC"},
	"Min":        {rowA, "VMINPD [a], ACC, ACC"},
	"Max":        {rowA, "VMAXPD [a], ACC, ACC"},
	"And":        {rowA, "VANDPD [a], ACC, ACC"},
	"Sqrt":       {"", "VSQRTPD ACC, ACC"},
	"Scale":      {number, "VMULPD NUM, ACC, ACC"},
	"LoadScaled": {rowA + number, "VMULPD [a], NUM, ACC"},
	"AddScaled":  {rowA + number, "VFMADD231PD [a], NUM, ACC"},
	"Horner":     {rowsAB, "VMOVUPD [a], TMP; VFMADD213PD [b], TMP, ACC"},
	"AddProduct": {rowsAB, "VMOVUPD [a], TMP; VFMADD231PD [b], TMP, ACC"},
	"SubProduct": {rowsAB, "VMOVUPD [a], TMP; VFNMADD231PD [b], TMP, ACC"},
	"Choose":     {rowsAB + "VXORPD NUM, NUM, NUM", "CHOOSE"},
	"Product":    {rowsAB, "VMOVUPD [a], ACC; VMULPD [b], ACC, ACC"},
	"StoreLoad":  {rowsAB, "VMOVUPD ACC, [a]; VMOVUPD [b], ACC"},
	"Fold":       {rowsAB, "VMOVUPD [a], TMP; VMOVUPD [b], NUM; VADDPD NUM, TMP, ACC; VSUBPD NUM, TMP, TMP; VMOVUPD ACC, [a]; VMOVUPD TMP, [b]"},
}

func amd64() string {
	text := "#include \"textflag.h\"\n"
	for _, set := range []struct {
		name, register, half, narrow, choose string
		bytes                                int
	}{
		{"AVX2", "Y", "X", "VCVTPD2PSY", "VCMPPD $0x1e, NUM, ACC, TMP; VMOVUPD [b], ACC; VBLENDVPD TMP, [a], ACC, ACC", 32},
		{"AVX512", "Z", "Y", "VCVTPD2PS", "VCMPPD $0x1e, NUM, ACC, K1; VMOVUPD [b], ACC; VMOVUPD [a], K1, ACC", 64},
	} {
		text += fmt.Sprintf("\nTEXT ·run%s(SB), NOSPLIT|NOFRAME, $0-32\n", set.name) + indent(
			"MOVQ code+0(FP), SI; MOVQ rows+8(FP), DI; MOVQ outputs+16(FP), R9; MOVQ outputStride+24(FP), R10;"+
				"LEAQ handlers"+set.name+"<>(SB), R8;"+jump)
		for _, name := range opcodes {
			handler := amd64Handlers[name]
			body := handler.preparation + ";"
			for at := 0; at < rowBytes; at += set.bytes {
				body += strings.NewReplacer(
					"ACC", fmt.Sprint(set.register, at/set.bytes), "[a]", fmt.Sprintf("%d(DI)(AX*1)", at),
					"[b]", fmt.Sprintf("%d(DI)(BX*1)", at), "[output]", fmt.Sprintf("%d(R9)(BX*1)", at/2),
				).Replace(strings.Replace(handler.steps, "CHOOSE", set.choose, 1)) + ";"
			}
			if body += "ADDQ $16, SI;" + jump; name == "End" {
				body = "VZEROUPPER; RET"
			}
			body = strings.NewReplacer("TMP", set.register+"8", "HALF", set.half+"8", "NUM", set.register+"9", "NARROW", set.narrow).Replace(body)
			text += fmt.Sprintf("\nTEXT %s%s<>(SB), NOSPLIT|NOFRAME, $0-0\n", strings.ToLower(name), set.name) + indent(body)
		}
		text += "\n" + table(set.name)
	}
	return text
}

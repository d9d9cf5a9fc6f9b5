package kernel

import (
	_ "embed"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

//go:embed vector_amd64.s
var assemblySource string

// routine is one TEXT block of the generated assembly.
type routine struct {
	requires []string // instruction sets, as avo lists them
	frame    int
	code     []instruction
	labels   map[string]int
}

type instruction struct {
	name     string
	operands []operand // in Go's order: the destination is last
	bytes    int       // of its widest vector register
}

type operandKind int

const (
	immediate operandKind = iota
	general
	vectorRegister
	memory
	label
)

type operand struct {
	kind         operandKind
	register     int // or a memory operand's base
	index, scale int
	value        int64 // an immediate, or a displacement
	name         string
}

var generalRegisters = strings.Fields("AX CX DX BX SP BP SI DI R8 R9 R10 R11 R12 R13 R14 R15 FP")

const stackPointer, framePointer = 4, 16

var (
	textLine      = regexp.MustCompile(`^TEXT ·(\w+)\(SB\), NOSPLIT, \$(\d+)-\d+$`)
	memoryOperand = regexp.MustCompile(`^(?:\w+\+)?(-?\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
	vectorOperand = regexp.MustCompile(`^([XYZ])(\d+)$`)
)

// routines reads the assembly, by routines' names.
var routines = sync.OnceValue(func() map[string]*routine {
	all, current, requires := map[string]*routine{}, (*routine)(nil), ""
	for line := range strings.Lines(assemblySource) {
		line = strings.TrimSpace(line)
		if list, ok := strings.CutPrefix(line, "// Requires: "); ok {
			requires = list
		} else if m := textLine.FindStringSubmatch(line); m != nil {
			current = &routine{requires: strings.Split(requires, ", "), frame: int(number(m[2])), labels: map[string]int{}}
			all[m[1]], requires = current, ""
		} else if name, ok := strings.CutSuffix(line, ":"); ok {
			current.labels[name] = len(current.code)
		} else if line != "" && line[0] != '/' && line[0] != '#' {
			current.code = append(current.code, parseInstruction(line))
		}
	}
	return all
})

func parseInstruction(line string) instruction {
	words := strings.Fields(strings.ReplaceAll(line, ",", " "))
	in := instruction{name: words[0]}
	for _, word := range words[1:] {
		o := operand{kind: label, name: word}
		if m := vectorOperand.FindStringSubmatch(word); m != nil {
			o = operand{kind: vectorRegister, register: int(number(m[2]))}
			in.bytes = max(in.bytes, 16<<strings.Index("XYZ", m[1]))
		} else if m := memoryOperand.FindStringSubmatch(word); m != nil {
			o = operand{kind: memory, value: number(m[1]), register: registerNumber(m[2]), index: max(registerNumber(m[3]), 0), scale: int(number(m[4]))}
		} else if word[0] == '$' {
			o = operand{kind: immediate, value: number(word[1:])}
		} else if r := registerNumber(word); r >= 0 {
			o = operand{kind: general, register: r}
		}
		in.operands = append(in.operands, o)
	}
	return in
}

func registerNumber(name string) int {
	for k, known := range generalRegisters {
		if name == known {
			return k
		}
	}
	return -1
}

func number(text string) int64 {
	n, err := strconv.ParseInt(text, 0, 64)
	if err != nil && text != "" {
		panic(err)
	}
	return n
}

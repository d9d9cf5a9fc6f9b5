package lanes

import (
	"math"
	"unsafe"

	"hkappa/internal/kernel"
)

//go:generate go run -C ../_generate ./lanes ../lanes

// Width is the number of lanes. The accumulator then fits in the registers of
// every processor, and a hundred rows in its nearest cache.
const Width = 32

// Row holds a Value's number in each lane.
type Row = [Width]float64

func offset(row int) uint32 { return uint32(row-1) * uint32(unsafe.Sizeof(Row{})) }

// instruction is read by the assembly. a is a row's offset in bytes, and b is
// another, or a number's bits, or the index of an output.
type instruction struct {
	op opcode
	a  uint32
	b  uint64
}

// Machine is the memory for a Layout's programs.
type Machine struct{ rows []Row }

// NewMachine returns a machine whose variables are zero.
func (l *Layout) NewMachine() *Machine {
	aligned := kernel.NewMatrix[float64](ceilDiv(l.rows, 8), 8*Width).Data
	m := &Machine{unsafe.Slice((*Row)(aligned), l.rows)}
	for bits, row := range l.constants {
		Fill(&m.rows[row-1], math.Float64frombits(bits))
	}
	return m
}

func ceilDiv(n, unit int) int { return (n + unit - 1) / unit }

// Fill sets every lane of a row.
func Fill(row *Row, number float64) {
	for lane := range row {
		row[lane] = number
	}
}

// Row returns a variable's memory.
func (m *Machine) Row(variable Value) *Row { return &m.rows[variable.row-1] }

// Rows returns the memory of what one call of Variables returned.
func (m *Machine) Rows(variables []Value) []Row { return m.rows[variables[0].row-1:][:len(variables)] }

// Multiply sets some variables to a matrix times others, each from one call of
// Variables. For a dense matrix that is several times faster than a program.
func (m *Machine) Multiply(product []Value, matrix kernel.Matrix[float64], factor []Value) {
	kernel.Multiply64(asMatrix(m.Rows(product)), matrix.AsIs(), asMatrix(m.Rows(factor)))
}

// Interleave fills each lane of some rows with the values from its start in src on.
func Interleave(rows []Row, src []float64, starts *[Width]int) {
	kernel.Interleave(asMatrix(rows), src, starts[:])
}

func asMatrix(rows []Row) kernel.Matrix[float64] {
	return kernel.Matrix[float64]{Rows: len(rows), Cols: Width, Stride: Width, Data: unsafe.Slice(&rows[0][0], len(rows)*Width)}
}

// Run runs a program that has no outputs.
func (m *Machine) Run(p *Program) { m.RunInto(p, kernel.Matrix[float32]{Cols: Width}) }

// RunInto runs a program, whose outputs go to the first Width columns of a matrix.
func (m *Machine) RunInto(p *Program, outputs kernel.Matrix[float32]) {
	if outputs.Rows < p.outputs || outputs.Cols < Width {
		panic("lanes: the outputs do not fit their matrix")
	}
	if !runVector(&p.code[0], &m.rows[0], unsafe.SliceData(outputs.Data), 4*outputs.Stride) {
		m.runPlain(p, outputs)
	}
}

package lanes

import "math"

// A Layout assigns the memory that some programs share. Record all of them
// before the first NewMachine; after that it is only read.
type Layout struct {
	rows      int
	constants map[uint64]int // rows by their bits
	scratch   []int          // rows that any program may overwrite
}

func (l *Layout) newRow() int {
	l.rows++
	return l.rows
}

// Variables returns n Values that keep their contents between runs, in consecutive rows.
func (l *Layout) Variables(n int) []Value {
	variables := make([]Value, n)
	for k := range variables {
		variables[k] = l.Variable()
	}
	return variables
}

// Variable returns one such Value.
func (l *Layout) Variable() Value { return &Node{op: opLoad, variable: true, row: l.newRow()} }

// A Recording lists what a program stores. Every Value in it is worked out
// from the variables as they were when the program began.
type Recording struct{ stores []store }

type store struct {
	variable, value Value
	output          int // if there is no variable
}

// Set stores a value in a variable.
func (r *Recording) Set(variable, value Value) {
	r.stores = append(r.stores, store{variable: variable, value: explicit(value)})
}

// SetAll is Set for lists.
func (r *Recording) SetAll(variables, values []Value) {
	for k, variable := range variables {
		r.Set(variable, values[k])
	}
}

// Output stores the values as float32 in the rows of the matrix that Run is given.
func (r *Recording) Output(values []Value) {
	for k, value := range values {
		r.stores = append(r.stores, store{value: explicit(value), output: k})
	}
}

// Program is a list of instructions that ends with opEnd.
type Program struct {
	code    []instruction
	outputs int
}

// Record calls a formula, and compiles what it stores. The formula may use
// only variables and the Values that it makes itself.
func (l *Layout) Record(formula func(*Recording)) *Program {
	var r Recording
	formula(&r)
	c := compiler{layout: l, free: append([]int(nil), l.scratch...), read: map[Value]bool{}}
	for _, s := range r.stores {
		c.count(s.value)
	}
	program := new(Program)
	var late []store
	for _, s := range r.stores {
		switch {
		case s.variable == nil:
			c.accumulate(s.value)
			c.code = append(c.code, instruction{op: opOutput, b: uint64(s.output)})
			program.outputs = max(program.outputs, s.output+1)
		case c.read[s.variable]:
			held := &Node{row: c.hold(s.value), uses: 1}
			late = append(late, store{variable: s.variable, value: held})
		default:
			c.storeIn(s.variable, s.value)
		}
	}
	for _, s := range late {
		c.storeIn(s.variable, s.value)
	}
	program.code = append(paired(c.code), instruction{op: opEnd})
	return program
}

// paired replaces the commonest pairs of instructions by one, since each costs a jump.
func paired(code []instruction) []instruction {
	for _, rule := range [][3]opcode{{opLoad, opMul, opProduct}, {opStore, opLoad, opStoreLoad}} {
		shorter := code[:0]
		for _, next := range code {
			if last := len(shorter) - 1; last >= 0 && shorter[last].op == rule[0] && next.op == rule[1] {
				shorter[last].op, shorter[last].b = rule[2], uint64(next.a)
			} else {
				shorter = append(shorter, next)
			}
		}
		code = shorter
	}
	return code
}

// Folds returns the program that replaces each pair of variables, in turn, by their sum and their difference.
func Folds(pairs [][2]Value) *Program {
	p := new(Program)
	for _, pair := range pairs {
		p.code = append(p.code, instruction{op: opFold, a: offset(pair[0].row), b: uint64(offset(pair[1].row))})
	}
	p.code = append(p.code, instruction{op: opEnd})
	return p
}

// compiler writes code for a machine with one accumulator. A Value that is used
// once passes through the accumulator; any other waits in a scratch row until
// its last use.
type compiler struct {
	layout *Layout
	code   []instruction
	free   []int
	read   map[Value]bool // the variables that are read
	inHand Value          // what the accumulator holds
}

func (c *compiler) count(v Value) {
	switch {
	case v == nil || v.constant:
	case v.variable:
		c.read[v] = true
	default:
		if v.uses++; v.uses == 1 {
			c.count(v.a)
			c.count(v.b)
			c.count(v.c)
		}
	}
}

// transient reports whether v has yet to be worked out, for a single use.
func transient(v Value) bool { return v.op != opLoad && v.row == 0 && v.uses == 1 }

func (c *compiler) storeIn(variable, v Value) {
	if v.op != opLoad && v.row == 0 { // later uses read the variable
		c.compute(v)
		v.row, v.variable = variable.row, true
	} else {
		c.accumulate(v)
	}
	c.code = append(c.code, instruction{op: opStore, a: offset(variable.row)})
}

// hold copies a value to a scratch row of its own.
func (c *compiler) hold(v Value) int {
	c.accumulate(v)
	return c.spill()
}

func (c *compiler) spill() (row int) {
	if n := len(c.free); n > 0 {
		row, c.free = c.free[n-1], c.free[:n-1]
	} else {
		row = c.layout.newRow()
		c.layout.scratch = append(c.layout.scratch, row)
	}
	c.code = append(c.code, instruction{op: opStore, a: offset(row)})
	return row
}

// keep makes sure that v is in a row.
func (c *compiler) keep(v Value) {
	switch {
	case v == nil || v.row != 0:
	case v.constant:
		l, bits := c.layout, math.Float64bits(v.number)
		if l.constants == nil {
			l.constants = map[uint64]int{}
		}
		if l.constants[bits] == 0 {
			l.constants[bits] = l.newRow()
		}
		v.row = l.constants[bits]
	default:
		c.compute(v)
		v.row = c.spill()
	}
}

// use returns the offset of a Value that is kept, and frees its row after the last use.
func (c *compiler) use(v Value) uint32 {
	if v == nil {
		return 0
	}
	if !v.variable && !v.constant {
		if v.uses--; v.uses == 0 {
			c.free = append(c.free, v.row)
		}
	}
	return offset(v.row)
}

// accumulate brings v into the accumulator.
func (c *compiler) accumulate(v Value) {
	if transient(v) {
		c.compute(v)
		return
	}
	c.keep(v)
	if at := c.use(v); c.inHand != v {
		c.code, c.inHand = append(c.code, instruction{op: opLoad, a: at}), v
	}
}

func (c *compiler) compute(v Value) {
	op, first, a, b, number := fuse(v)
	c.keep(a)
	c.keep(b)
	if first != nil {
		c.accumulate(first)
	}
	next := instruction{op: op, a: c.use(a), b: math.Float64bits(number)}
	if b != nil {
		next.b = uint64(c.use(b))
	}
	c.code, c.inHand = append(c.code, next), v
}

// fuse chooses v's last instruction: what it needs in the accumulator, and in rows.
func fuse(v Value) (op opcode, first, a, b Value, number float64) {
	x, y := v.a, v.b
	is := func(v Value, op opcode) bool { return v.op == op && transient(v) }
	product := func(v Value) bool { return is(v, opMul) || is(v, opScale) }
	if v.op == opAdd && product(x) && !product(y) {
		x, y = y, x
	}
	switch {
	case v.op == opScale && !transient(x):
		return opLoadScaled, nil, x, nil, v.number
	case v.op == opAdd && is(y, opScale):
		return opAddScaled, x, y.a, nil, y.number
	case v.op == opSub && is(y, opScale):
		return opAddScaled, x, y.a, nil, -y.number
	case v.op == opAdd && is(y, opMul) && transient(y.a) && !transient(x):
		return opHorner, y.a, y.b, x, 0
	case v.op == opAdd && is(y, opMul):
		return opAddProduct, x, y.a, y.b, 0
	case v.op == opSub && is(y, opMul):
		return opSubProduct, x, y.a, y.b, 0
	}
	if reverse, ok := reversed[v.op]; ok && transient(y) && !transient(x) {
		return reverse, y, x, nil, 0
	}
	return v.op, x, y, v.c, v.number
}

// reversed gives the instructions that take their operands the other way round.
var reversed = map[opcode]opcode{opAdd: opAdd, opMul: opMul, opSub: opSubFrom, opDiv: opDivInto}

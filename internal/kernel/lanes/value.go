// Package lanes runs one formula on many nodes at once, a node in each lane of
// the processor's vectors.
//
// A formula is ordinary Go code that combines Values. It runs once, and records
// a Program for a small machine, whose few instructions are generated for each
// processor. So the numerics are written once, for any number of axes, and a
// lane's result never depends on the other lanes.
package lanes

import "math"

// Value is a number in each lane: a Variable, a constant, or an operation on others.
// The nil Value is zero, and operations on it cost nothing.
type Value = *Node

// Node is what a Value points to.
type Node struct {
	op      opcode // opLoad for a variable or a constant
	a, b, c Value
	number  float64 // of a constant, or the factor of opScale

	variable, constant bool
	row                int // where it is kept, plus one; 0 if nowhere
	uses               int
}

// Constant returns the same number in every lane.
func Constant(number float64) Value {
	if number == 0 {
		return nil
	}
	return &Node{op: opLoad, constant: true, number: number}
}

func operation(op opcode, a, b Value) Value { return &Node{op: op, a: explicit(a), b: explicit(b)} }

func explicit(v Value) Value {
	if v == nil {
		return &Node{op: opLoad, constant: true}
	}
	return v
}

// Add returns v + w.
func (v *Node) Add(w Value) Value {
	switch {
	case v == nil:
		return w
	case w == nil:
		return v
	}
	return operation(opAdd, v, w)
}

// Sub returns v − w.
func (v *Node) Sub(w Value) Value {
	switch {
	case v == nil:
		return w.Scale(-1)
	case w == nil:
		return v
	}
	return operation(opSub, v, w)
}

// Mul returns v·w.
func (v *Node) Mul(w Value) Value {
	switch {
	case v == nil || w == nil:
		return nil
	case w.constant:
		return v.Scale(w.number)
	case v.constant:
		return w.Scale(v.number)
	}
	return operation(opMul, v, w)
}

// Scale returns factor·v.
func (v *Node) Scale(factor float64) Value {
	switch {
	case v == nil || factor == 0:
		return nil
	case factor == 1:
		return v
	case v.constant:
		return Constant(factor * v.number)
	}
	return &Node{op: opScale, a: v, number: factor}
}

// Plus returns v + number.
func (v *Node) Plus(number float64) Value { return v.Add(Constant(number)) }

// Div returns v/w.
func (v *Node) Div(w Value) Value { return operation(opDiv, v, w) }

// Inverse returns 1/v.
func (v *Node) Inverse() Value { return Constant(1).Div(v) }

// Square returns v².
func (v *Node) Square() Value { return v.Mul(v) }

// Sqrt returns √v.
func (v *Node) Sqrt() Value { return &Node{op: opSqrt, a: explicit(v)} }

// Abs returns |v|.
func (v *Node) Abs() Value {
	const allButSign = math.MaxInt64
	return operation(opAnd, v, Constant(math.Float64frombits(allButSign)))
}

// Min returns the lesser of v and w, and w if either is NaN.
func (v *Node) Min(w Value) Value { return operation(opMin, v, w) }

// Max returns the greater of v and w, and w if either is NaN.
func (v *Node) Max(w Value) Value { return operation(opMax, v, w) }

// Between brings v into a range. NaN becomes its lower end.
func (v *Node) Between(least, most float64) Value { return v.Max(Constant(least)).Min(Constant(most)) }

// Choose returns ifPositive where v > 0, and otherwise the other.
func (v *Node) Choose(ifPositive, otherwise Value) Value {
	return &Node{op: opChoose, a: explicit(v), b: explicit(ifPositive), c: explicit(otherwise)}
}

// Root takes so many square roots.
func (v *Node) Root(times int) Value {
	for range times {
		v = v.Sqrt()
	}
	return v
}

// Log returns the natural logarithm, to 1e-7 for v from 1e-9 to 1e9.
func (v *Node) Log() Value {
	const roots = 7 // which bring v close to 1, where the series of atanh is short
	root := v.Root(roots)
	z := root.Plus(-1).Div(root.Plus(1))
	squared := z.Square()
	return squared.Scale(1.0 / 7).Plus(1.0 / 5).Mul(squared).Plus(1.0 / 3).Mul(squared).Plus(1).Mul(z).Scale(2 << roots)
}

// Dot returns the sum of the products of two lists.
func Dot(a, b []Value) (sum Value) {
	for k := range a {
		sum = sum.Add(a[k].Mul(b[k]))
	}
	return sum
}

// Norm returns the Euclidean length of a list.
func Norm(a []Value) Value { return Dot(a, a).Sqrt() }

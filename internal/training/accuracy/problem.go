// Package accuracy compares the methods with shapes' exact curvature.
package accuracy

import (
	"math"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
	"hkappa/internal/training/shape"
)

// State is how a field came to be.
type State string

// The states.
const (
	Sampled  State = "sampled"  // the shape's formula
	Distance State = "distance" // the exact signed distance
	Reinit   State = "reinit"   // the formula, redistanced
	Marching State = "marching" // second-order fast marching from the formula
	Tanh     State = "tanh"     // 2h·tanh(distance/2h)
)

// States lists them all.
var States = []State{Sampled, Distance, Reinit, Marching, Tanh}

// Problem is a shape on a grid.
type Problem struct {
	Shape shape.Shape
	Frame grid.Frame
}

const band = packet.Reach + levelset.Halo

// NewProblem puts a shape that lies within extent of the origin on a grid of spacing h.
func NewProblem(s shape.Shape, extent, h float64) Problem {
	return Problem{s, shape.Centred(h, int(extent/h)+band+2)}
}

// SteepRose returns the paper's rose for one η on the grid of another.
func SteepRose(roseEta, gridEta int) Problem {
	a, b := shape.SteepRose(roseEta)
	return NewProblem(shape.NewRose(a, b, shape.Petals), a+b, math.Ldexp(1, -gridEta))
}

// Sample returns the band that a state starts from.
func (p Problem) Sample(state State, jobs int) *grid.Field {
	if state == Distance || state == Tanh {
		near := p.Frame.Near(shape.Front(p.Shape, p.Frame, jobs), grid.Ball(packet.Reach*math.Sqrt2))
		return shape.Sample(shape.Exact{Shape: p.Shape}, p.Frame, near, jobs)
	}
	return shape.Band(p.Shape, p.Frame, band, jobs)
}

// Evolve takes what Sample returned to the state. Only Reinit takes steps.
func (s State) Evolve(f *grid.Field, steps, jobs int) *grid.Field {
	switch width := 2 * f.H(); s {
	case Reinit:
		return levelset.Reinitialize(f, steps, jobs)
	case Marching:
		return levelset.March(f, 2, (packet.Reach+3)*f.H())
	case Tanh:
		return f.Map(func(d float64) float64 { return width * math.Tanh(d/width) })
	}
	return f
}

// Field returns the field in a state.
func (p Problem) Field(state State, steps, jobs int) *grid.Field {
	return state.Evolve(p.Sample(state, jobs), steps, jobs)
}

// Feet returns the nodes' exact closest points.
func (p Problem) Feet(nodes []grid.Node) []shape.Foot {
	feet := make([]shape.Foot, len(nodes))
	for k, n := range nodes {
		feet[k] = p.Shape.Closest(p.Frame.Position(float64(n.Row), float64(n.Col)))
	}
	return feet
}

// Exact returns hκ at the nodes' closest points.
func (p Problem) Exact(nodes []grid.Node) []float64 {
	exact := make([]float64, len(nodes))
	for k, foot := range p.Feet(nodes) {
		exact[k] = foot.Curvature * p.Frame.H()
	}
	return exact
}

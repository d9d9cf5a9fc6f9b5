package pointlist

import (
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// Rows gathers batches for Assemble. While they list exact nodes of the
// expected frame in order, as our own tools write them, it keeps runs of nodes
// in place of the coordinates.
type Rows struct {
	expected grid.Frame
	nodes    grid.Region
	values   [][]float64
	last     grid.Node // the greatest of the nodes
	others   []Batch   // from the first batch that breaks the pattern

	// Whether any nodes are neighbours. Every second node of a grid is another grid.
	alongX, alongY bool
}

// Expect returns Rows for a frame, which may be nil.
func Expect(frame *grid.Frame) *Rows {
	r := &Rows{last: grid.Node{Row: -2}}
	if frame != nil && frame.Spacing[0] > 0 && frame.Spacing[1] > 0 && max(frame.Shape[0], frame.Shape[1]) <= stored.MaxSide {
		r.expected = *frame
	}
	return r
}

// Add keeps the batch's slices.
func (r *Rows) Add(b Batch) {
	if r.others == nil {
		taken := r.takeRuns(b)
		if taken == len(b.Phi) {
			r.values = append(r.values, b.Phi)
			return
		}
		r.values = append(r.values, b.Phi[:taken])
		b = Batch{b.X[taken:], b.Y[taken:], b.Phi[taken:]}
	}
	r.others = append(r.others, b)
}

// takeRuns returns how many rows went into the nodes.
func (r *Rows) takeRuns(b Batch) (taken int) {
	f := &r.expected
	for taken < len(b.Phi) {
		xs, ys := b.X[taken:], b.Y[taken:]
		i, lo := int((xs[0]-f.Origin[0])/f.Spacing[0]+0.5), int((ys[0]-f.Origin[1])/f.Spacing[1]+0.5)
		x, hi := f.Origin[0]+float64(i)*f.Spacing[0], lo
		if i < max(r.last.Row, 0) || i >= f.Shape[0] || lo < 0 || i == r.last.Row && lo <= r.last.Col || x-x != 0 {
			break
		}
		for k, y := range ys[:min(len(ys), max(f.Shape[1]-lo, 0))] {
			if xs[k] != x || y != f.Origin[1]+float64(hi)*f.Spacing[1] || y-y != 0 || k > 0 && y == ys[k-1] {
				break
			}
			hi++
		}
		if hi == lo {
			break
		}
		taken += hi - lo
		r.nodes.Append(i, lo, hi)
		r.alongX, r.alongY, r.last = r.alongX || i == r.last.Row+1, r.alongY || hi > lo+1, grid.Node{Row: i, Col: hi - 1}
	}
	return taken
}

// Assemble is the package's Assemble of all that was added.
func (r *Rows) Assemble(recorded *grid.Frame) (*grid.Field, []string, error) {
	if err := stored.Afford(24 * r.nodes.Len()); err != nil {
		return nil, nil, err
	}
	values := slices.Concat(r.values...)
	if r.others == nil && r.alongX && r.alongY && recorded != nil && *recorded == r.expected {
		return &grid.Field{Frame: r.expected, Nodes: &r.nodes, Values: values}, nil, nil
	}
	first := Batch{make([]float64, len(values)), make([]float64, len(values)), values}
	for k, n := range r.nodes.All() {
		first.X[k], first.Y[k] = r.expected.Position(float64(n.Row), float64(n.Col))
	}
	return Assemble(append([]Batch{first}, r.others...), recorded)
}

package shape

import (
	"math"

	"hkappa/internal/grid"
	"hkappa/internal/levelset"
	"hkappa/internal/parallel"
)

// Centred returns a frame of spacing h with a node at the origin and reach
// nodes on each side of it.
func Centred(h float64, reach int) grid.Frame {
	corner := -float64(reach) * h
	return grid.Frame{Shape: grid.Index{2*reach + 1, 2*reach + 1}, Origin: grid.Vector{corner, corner}, Spacing: grid.Vector{h, h}}
}

// Sample evaluates φ at the given nodes.
func Sample(s Shape, frame grid.Frame, nodes *grid.Region, jobs int) *grid.Field {
	f := &grid.Field{Frame: frame, Nodes: nodes, Values: make([]float64, nodes.Len())}
	first, end := nodes.Rows()
	parallel.Blocks(jobs, end-first, 16, func(_, lo, hi int) {
		for i := first + lo; i < first+hi; i++ {
			for _, span := range nodes.Row(i) {
				run := f.Run(span)
				for k := range run {
					run[k] = s.Level(frame.Position(float64(i), float64(span.Lo+k)))
				}
			}
		}
	})
	return f
}

// Band evaluates φ within width cells of the interface nodes.
func Band(s Shape, frame grid.Frame, width float64, jobs int) *grid.Field {
	return Sample(s, frame, frame.Near(Front(s, frame, jobs), grid.Ball(width)), jobs)
}

// Front returns the interface nodes. It descends a quadtree over the frame,
// leaving out each cell where |φ| is too large for φ to vanish (Whitney's
// criterion), so its cost follows the interface's length.
func Front(s Shape, frame grid.Frame, jobs int) *grid.Region {
	const root = 256 // nodes across the top cells, which are shared out among the jobs
	strips := make([]*grid.Region, (frame.Shape[0]+root-1)/root)
	parallel.Each(jobs, len(strips), func(_, k int) {
		var leaves []grid.Node
		for j := 0; j < frame.Shape[1]; j += root {
			leaves = descend(s, frame, grid.Node{Row: k * root, Col: j}, root, leaves)
		}
		strips[k] = grid.RegionOf(leaves)
	})
	candidates := new(grid.Region)
	for _, strip := range strips {
		first, end := strip.Rows()
		for i := first * leaf; i < min(end*leaf, frame.Shape[0]); i++ {
			for _, span := range strip.Row(i / leaf) {
				candidates.Append(i, span.Lo*leaf, min(span.Hi*leaf, frame.Shape[1]))
			}
		}
	}
	return levelset.FindSides(Sample(s, frame, candidates, jobs), jobs).Interface
}

// leaf is the number of nodes across the quadtree's smallest cells.
const leaf = 2

// descend appends the leaves, as indices in units of leaf, that may hold an interface node.
func descend(s Shape, frame grid.Frame, corner grid.Node, size int, leaves []grid.Node) []grid.Node {
	if corner.Row >= frame.Shape[0] || corner.Col >= frame.Shape[1] {
		return leaves
	}
	half := float64(size-1) / 2
	x, y := frame.Position(float64(corner.Row)+half, float64(corner.Col)+half)
	radius := math.Hypot(half, half+1) * frame.H() // reaches every neighbour of the cell's nodes
	if math.Abs(s.Level(x, y)) > 1.001*radius*s.Lipschitz(x, y, radius) {
		return leaves
	}
	if size == leaf {
		return append(leaves, grid.Node{Row: corner.Row / leaf, Col: corner.Col / leaf})
	}
	size /= 2
	for quadrant := range 4 {
		leaves = descend(s, frame, grid.Node{Row: corner.Row + quadrant/2*size, Col: corner.Col + quadrant%2*size}, size, leaves)
	}
	return leaves
}

package levelset

import (
	"math"
	"slices"

	"hkappa/internal/grid"
	"hkappa/internal/kernel"
	"hkappa/internal/parallel"
)

// Reinitialize returns the field after the given number of TVD-RK2 iterations of
//
//	φτ + sign(φ⁰)(|∇φ| − 1) = 0
//
// by the second-order scheme of Min and Gibou (J. Comput. Phys. 225, 2007). The
// distance spreads half a cell an iteration, and no node changes sign. Nodes
// without data and the domain's edges let information out but not in.
func Reinitialize(f *grid.Field, steps, jobs int) *grid.Field {
	sides := FindSides(f, jobs)
	out := reinitialize(f, sides.Known(), sides.Interface(), steps, jobs).On(f.Nodes)
	for k, v := range f.Values {
		if math.IsInf(v, 0) {
			out.Values[k] = v
		}
	}
	return out
}

// ReinitializeBand is Reinitialize for the nodes within width cells of an
// interface node, at a cost that follows their number.
func ReinitializeBand(f *grid.Field, sides Sides, width float64, steps, jobs int) *grid.Field {
	front, known := sides.Interface(), sides.Known()
	within := func(cells float64) *grid.Region {
		return f.Near(front, grid.Ellipse(cells*f.H()/f.Hx, cells*f.H()/f.Hy)).Intersect(known)
	}
	return reinitialize(f, within(width+Halo), front, steps, jobs).On(within(width))
}

// Halo is how many cells beyond the wanted nodes take part. Information runs
// away from the interface; what comes back, through the second differences,
// fades over this distance to under 1e-5·h after 10 steps, and 1e-3·h after 40.
const Halo = 8

// reinitialize iterates on the active nodes, which include those of the front.
func reinitialize(f *grid.Field, active, front *grid.Region, steps, jobs int) *grid.Field {
	s := newScheme(f, active, front, jobs)
	s.advance(2 * steps)
	return s.start
}

// scheme lays the active nodes out, among NaN ghosts, for kernel.Redistance.
type scheme struct {
	start  *grid.Field // and, after every second stage, φ
	stage  []float64   // after the other stages
	step   *kernel.RedistanceStep
	parts  []part
	images []image
	jobs   int
}

// part is two or more whole rows, so that a stage reads only the next part on each side.
type part struct {
	segments []kernel.Segment
	front    frontNodes
}

// image is a ghost that repeats a node across a periodic edge.
type image struct{ ghost, node int }

// stencil is the cross of nodes that a stage reads.
var stencil = grid.Brush{2, 0, 0}

func newScheme(f *grid.Field, active, front *grid.Region, jobs int) *scheme {
	reached := new(grid.Region)
	for i, span := range active.Spans() {
		reached.Append(i, span.Lo, span.Hi+kernel.SegmentSlack)
	}
	stored := reached.Dilate(stencil)
	frame := f.Frame
	frame.PeriodicX, frame.PeriodicY = false, false
	start := &grid.Field{Frame: frame, Nodes: stored, Values: make([]float64, stored.Len())}
	for k := range start.Values {
		start.Values[k] = math.NaN()
	}
	for i, span := range active.Spans() {
		f.ReadRow(start.Values[stored.Rank(i, span.Lo):][:span.Hi-span.Lo], i, span.Lo)
	}
	s := &scheme{start: start, step: kernel.NewRedistanceStep(f.Hx, f.Hy), jobs: jobs}
	s.findImages(f.Frame, active)
	s.copyImages(start.Values)
	s.stage = slices.Clone(start.Values)
	s.divide(active, front)
	return s
}

func (s *scheme) findImages(frame grid.Frame, active *grid.Region) {
	if !frame.PeriodicX && !frame.PeriodicY {
		return
	}
	stored := s.start.Nodes
	for _, n := range active.Dilate(stencil).Minus(active).All() {
		if i, j := frame.Wrap(n.I, n.J); active.Rank(i, j) >= 0 {
			s.images = append(s.images, image{stored.Rank(n.I, n.J), stored.Rank(i, j)})
		}
	}
}

func (s *scheme) copyImages(values []float64) {
	for _, image := range s.images {
		values[image.ghost] = values[image.node]
	}
}

// divide cuts the active nodes into parts of segments.
func (s *scheme) divide(active, front *grid.Region) {
	const nodesPerPart = 1 << 10
	var firstRows []int
	first, end := active.Rows()
	for i, nodes := first, 0; i < end; i++ {
		if i == first || nodes >= nodesPerPart && i-firstRows[len(firstRows)-1] >= 2 {
			s.parts, firstRows, nodes = append(s.parts, part{}), append(firstRows, i), 0
		}
		p := &s.parts[len(s.parts)-1]
		for row := active.Row(i); len(row) > 0; {
			lo, hi := row[0].Lo, row[0].Hi
			// A vector must not reach into the next segment, so close ones merge.
			for row = row[1:]; len(row) > 0 && row[0].Lo < hi+kernel.SegmentSlack; row = row[1:] {
				hi = row[0].Hi
			}
			p.segments = append(p.segments, kernel.Segment{Rows: s.rowOffsets(i, lo), Length: hi - lo})
			nodes += hi - lo
		}
	}
	firstRows = append(firstRows, end)
	parallel.Each(s.jobs, len(s.parts), func(_, k int) {
		s.parts[k].front = newFrontNodes(s.start, s.offsetsOf(front, firstRows[k], firstRows[k+1]))
	})
}

// offsetsOf returns the rowOffsets of a region's nodes in the rows first ≤ i < end.
func (s *scheme) offsetsOf(nodes *grid.Region, first, end int) [][5]int {
	count := 0
	for i := first; i < end; i++ {
		for _, span := range nodes.Row(i) {
			count += span.Hi - span.Lo
		}
	}
	all := make([][5]int, 0, count)
	for i := first; i < end; i++ {
		for _, span := range nodes.Row(i) {
			offsets := s.rowOffsets(i, span.Lo)
			for range span.Hi - span.Lo {
				all = append(all, offsets)
				for k := range offsets {
					offsets[k]++
				}
			}
		}
	}
	return all
}

func (s *scheme) rowOffsets(i, j int) (offsets [5]int) {
	for k := range offsets {
		offsets[k] = s.start.Nodes.Rank(i+k-2, j)
	}
	return offsets
}

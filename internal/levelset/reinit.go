package levelset

import (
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
	return ReinitializeBand(f, FindSides(f, jobs), 0, steps, jobs)
}

// ReinitializeBand is Reinitialize for the nodes within width cells of an
// interface node, at a cost that follows their number. Width 0 is all the nodes.
func ReinitializeBand(f *grid.Field, sides Sides, width float64, steps, jobs int) *grid.Field {
	front, known := sides.Interface, sides.Known()
	if width == 0 {
		out := reinitialize(f, known, front, f.Nodes, steps, jobs)
		if known.Len() < f.Nodes.Len() {
			for i, s := range f.Nodes.Minus(known).Spans() {
				f.ReadRow(out.Values[f.Nodes.Rank(i, s.Lo):][:s.Hi-s.Lo], i, s.Lo) // infinities stay
			}
		}
		return out
	}
	var within [2]*grid.Region
	parallel.Each(jobs, len(within), func(_, k int) {
		within[k] = f.Near(front, f.Within(width+float64(k*Halo))).Intersect(known)
	})
	return reinitialize(f, within[1], front, within[0], steps, jobs)
}

// Halo is how many cells beyond the wanted nodes take part. Information runs
// away from the interface; what comes back, through the second differences,
// fades over this distance to under 1e-5·h after 10 steps, and 1e-3·h after 40.
const Halo = 8

// reinitialize iterates on the active nodes, which include those of the front,
// and returns the wanted ones.
func reinitialize(f *grid.Field, active, front, wanted *grid.Region, steps, jobs int) *grid.Field {
	s := newScheme(f, active, front, jobs)
	s.advance(2 * steps)
	// Fresh memory costs more than the copy, so the stages' array holds the result.
	out := &grid.Field{Frame: f.Frame, Nodes: wanted, Values: slices.Grow(s.stage[:0], wanted.Len())[:wanted.Len()]}
	eachRow(wanted, jobs, func(i int) {
		for _, span := range wanted.Row(i) {
			s.start.ReadRow(out.Run(span), i, span.Lo)
		}
	})
	return out
}

func eachRow(r *grid.Region, jobs int, work func(i int)) {
	first, end := r.Rows()
	parallel.Blocks(jobs, end-first, 64, func(_, lo, hi int) {
		for i := first + lo; i < first+hi; i++ {
			work(i)
		}
	})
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

// withStencils adds the nodes that a stage reads, also beyond the frame.
func withStencils(f *grid.Frame, r *grid.Region) *grid.Region {
	const reach = 2
	padded := grid.Frame{Shape: grid.Index{f.Shape[0] + 2*reach, f.Shape[1] + 2*reach + kernel.SegmentSlack}}
	return padded.Near(r.Shift(reach, reach), grid.Ball(reach)).Shift(-reach, -reach)
}

func newScheme(f *grid.Field, active, front *grid.Region, jobs int) *scheme {
	reached := new(grid.Region)
	for i, span := range active.Spans() {
		reached.Append(i, span.Lo, span.Hi+kernel.SegmentSlack)
	}
	stored := withStencils(&f.Frame, reached)
	frame := f.Frame
	frame.Ends = grid.Wrapping()
	start := &grid.Field{Frame: frame, Nodes: stored, Values: make([]float64, stored.Len())}
	s := &scheme{start: start, stage: make([]float64, stored.Len()), step: kernel.NewRedistanceStep(f.Spacing[0], f.Spacing[1]), jobs: jobs}
	eachRow(stored, jobs, func(i int) { s.fillRow(f, active, i) })
	s.findImages(f.Frame, active)
	s.copyImages(start.Values)
	s.divide(active, front)
	return s
}

// fillRow starts both arrays with the active nodes' values, and NaN around them.
func (s *scheme) fillRow(f *grid.Field, active *grid.Region, i int) {
	inner := active.Row(i)
	for _, span := range s.start.Nodes.Row(i) {
		run, j := s.start.Run(span), span.Lo
		for ; len(inner) > 0 && inner[0].Lo < span.Hi; inner = inner[1:] {
			grid.FillNaN(run[j-span.Lo : inner[0].Lo-span.Lo])
			j = inner[0].Hi
			f.ReadRow(run[inner[0].Lo-span.Lo:j-span.Lo], i, inner[0].Lo)
		}
		grid.FillNaN(run[j-span.Lo:])
		copy(s.stage[span.Rank:], run)
	}
}

func (s *scheme) findImages(frame grid.Frame, active *grid.Region) {
	if frame.Ends == grid.Wrapping() {
		return
	}
	stored := s.start.Nodes
	for _, n := range withStencils(&frame, active).Minus(active).All() {
		if source, ok := frame.Fold(frame.Index(n)); ok && active.Rank(source.Row, source.Col) >= 0 {
			s.images = append(s.images, image{stored.Rank(n.Row, n.Col), stored.Rank(source.Row, source.Col)})
		}
	}
}

func (s *scheme) copyImages(values []float64) {
	for _, image := range s.images {
		values[image.ghost] = values[image.node]
	}
}

// divide cuts the active nodes into parts.
func (s *scheme) divide(active, front *grid.Region) {
	const nodesPerPart = 1 << 10
	first, end := active.Rows()
	borders := []int{first}
	for i, nodes := first, 0; i < end; i++ {
		for _, span := range active.Row(i) {
			nodes += span.Hi - span.Lo
		}
		if nodes >= nodesPerPart && i > borders[len(borders)-1] || i == end-1 {
			borders, nodes = append(borders, i+1), 0
		}
	}
	s.parts = make([]part, len(borders)-1)
	parallel.Each(s.jobs, len(s.parts), func(_, k int) {
		first, end := borders[k], borders[k+1]
		s.parts[k] = part{s.segmentsOf(active, first, end), newFrontNodes(s.start, s.offsetsOf(front, first, end))}
	})
}

// segmentsOf covers a region's nodes in the rows first ≤ i < end.
func (s *scheme) segmentsOf(nodes *grid.Region, first, end int) []kernel.Segment {
	segments := make([]kernel.Segment, 0, 32)
	for i := first; i < end; i++ {
		for row := nodes.Row(i); len(row) > 0; {
			lo, hi := row[0].Lo, row[0].Hi
			// A vector must not reach into the next segment, so close ones merge.
			for row = row[1:]; len(row) > 0 && row[0].Lo < hi+kernel.SegmentSlack; row = row[1:] {
				hi = row[0].Hi
			}
			segments = append(segments, kernel.Segment{Rows: s.rowOffsets(i, lo), Length: hi - lo})
		}
	}
	return segments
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

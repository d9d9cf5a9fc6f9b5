// Package closest finds the closest point on the interface for each node of a
// band, after Saye (CAMCoS 9, 2014), and from those a signed distance.
//
// Each interface node is a seed, with a fitted piece of the interface and its
// own foot on it. Any other node takes the piece of the nearest foot, and Newton
// steps find its closest point there. A result depends only on nearby values.
package closest

import (
	"math"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

// Result is a node's closest point.
type Result struct {
	patch.Foot // its Offset is from the node
	At         grid.Index
	Interface  bool    // the node is an interface node
	Distance   float64 // unsigned, in coarsest cells
	Seed       int     // the rank of the interface node whose piece it lies on
	Roughness  float64 // of that piece
	Change     float64 // of hκ, from that node's own foot to this one
}

// Search says which nodes are wanted. Ghosts never are.
type Search struct {
	Source grid.Source
	Front  *grid.Region // the source's interface nodes
	Band   float64      // in coarsest cells, or +Inf; interface nodes are always in it
	Among  *grid.Region // nil for all the frame's nodes
	Jobs   int
	// Visit gets each node once, in any order. Calls with the same worker never
	// overlap. By the first call, the source has been read for the last time.
	Visit func(worker int, r *Result)
}

// A Finder searches fields with one shape of cell again and again, without
// allocating once it is warm. Its zero value is ready, and it must not be copied after use.
type Finder struct {
	Search
	frame *grid.Frame
	cell  grid.Vector // the cell's sides over the longest
	limit float64     // the square of the distance beyond which no foot serves

	seeds        []seed
	coefficients []float64
	feet         []candidate
	workers      []*worker
	slabs        int

	team            parallel.Team
	sow, searchSlab func(worker, k int)
}

type worker struct {
	*Finder
	number  int
	batch   *patch.Batch
	window  patch.Window
	stack   []candidate
	waiting [patch.Capacity]query
	result  Result
}

// Find visits the wanted nodes.
func (f *Finder) Find(s Search) {
	f.Search, f.frame = s, s.Source.Grid()
	defer func() { f.Search, f.frame = Search{}, nil }()
	if f.sow == nil {
		f.sow = func(worker, block int) { f.workers[worker].fitSeeds(block) }
		f.searchSlab = func(worker, slab int) { f.workers[worker].searchSlab(slab) }
	}
	for a := range f.cell {
		f.cell[a] = f.frame.Spacing[a] / f.frame.H()
	}
	// The nearest foot lies to one side of the closest point, the more so far from a bend.
	f.limit = s.Band*s.Band + s.Band/2 + 1.01
	for len(f.workers) < max(s.Jobs, 1) {
		f.workers = append(f.workers, &worker{
			Finder: f, number: len(f.workers),
			batch: patch.NewBatch(f.frame, patch.Surface), window: make(patch.Window, patch.WindowSize(f.frame.Dims())),
		})
	}
	f.seeds, f.coefficients = sized(f.seeds, s.Front.Len()), sized(f.coefficients, s.Front.Len()*f.workers[0].batch.Terms())
	for k, n := range s.Front.All() {
		f.seeds[k] = seed{at: f.frame.Index(n)}
	}
	f.team.Each(s.Jobs, (len(f.seeds)+seedsPerBlock-1)/seedsPerBlock, f.sow)
	f.listFeet()
	f.slabs = 4*max(s.Jobs, 1) - 3
	f.team.Each(s.Jobs, f.slabs, f.searchSlab)
}

// sized returns a slice of n elements, with room to spare if it had to grow.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+cap(s)/2)
	}
	return s[:n]
}

// squared returns the square of a length that is given in cells along each axis.
func (f *Finder) squared(v *grid.Vector) float64 {
	x, y, z := v[0]*f.cell[0], v[1]*f.cell[1], v[2]*f.cell[2]
	return x*x + y*y + z*z
}

// query is a node that waits in the batch, to find its closest point on one seed's piece.
type query struct {
	at     grid.Index
	target grid.Vector // the node, in cells from the seed
	seed   int32
	more   bool // the next query is for the same node
}

// ask queues the search on the nearest foot's piece and, beside a ridge, on a rival's.
func (w *worker) ask(at grid.Index, nearest, rival *candidate) {
	if w.batch.Len()+2 > patch.Capacity {
		w.answer()
	}
	for _, c := range [2]*candidate{nearest, rival} {
		if c == nil {
			break
		}
		q, s := &w.waiting[w.batch.Len()], &w.seeds[c.seed]
		q.at, q.seed, q.more = at, c.seed, c == nearest && rival != nil
		for a, centre := range w.centre(c) {
			q.target[a] = float64(at[a] - centre)
		}
		w.batch.AddTarget(&s.piece, &q.target)
	}
}

func (w *worker) answer() {
	if w.batch.Len() == 0 {
		return
	}
	w.batch.Project()
	var other Result
	for lane := 0; lane < w.batch.Len(); lane++ {
		if w.read(lane, &w.result); w.waiting[lane].more {
			lane++
			if w.read(lane, &other); other.Distance < w.result.Distance {
				w.result = other
			}
		}
		r := &w.result
		if r.Interface = r.Distance < 2 && w.rankInFront(r.At) >= 0; r.Interface || r.Distance <= w.Band {
			w.Visit(w.number, r)
		}
	}
	w.batch.Clear()
}

// read takes a lane's foot, but no further from the seed's own than its piece holds.
func (w *worker) read(lane int, r *Result) {
	q := &w.waiting[lane]
	s := &w.seeds[q.seed]
	w.batch.Foot(lane, &r.Foot)
	travel := grid.Vector{r.Offset[0] - s.Offset[0], r.Offset[1] - s.Offset[1], r.Offset[2] - s.Offset[2]}
	if squared := w.squared(&travel); !(squared < s.reach*s.reach) {
		share := s.reach / math.Sqrt(squared)
		if r.Foot = s.Foot; share > 0 {
			for a := range travel {
				r.Offset[a] += share * travel[a]
			}
		}
	}
	for a := range r.Offset {
		r.Offset[a] -= q.target[a]
	}
	r.At, r.Seed, r.Roughness, r.Change = q.at, int(q.seed), s.roughness, r.HK-s.HK
	r.Distance = math.Sqrt(w.squared(&r.Offset))
}

func (f *Finder) rankInFront(at grid.Index) int {
	n := f.frame.Node(at)
	return f.Front.Rank(n.Row, n.Col)
}

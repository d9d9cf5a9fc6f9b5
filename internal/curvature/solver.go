package curvature

import (
	"math"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/kernel/pages"
	"hkappa/internal/network/mlp"
	"hkappa/internal/parallel"
)

// Point is the result at one node. All but Error is always finite.
type Point struct {
	patch.Foot
	Error     float64 // bounds the error in HK 95% of the time; NaN if the method has no such bar
	Roughness float64 // of the patch; 0 for the methods that fit none
	Flag      Flag
}

// Measure is a Workspace's, for a single use.
func (s Solver) Measure(source grid.Source, nodes []grid.Node, jobs int) []Point {
	return s.NewWorkspace().Measure(source, nodes, jobs)
}

// A Workspace measures fields with one shape of cell again and again, without
// allocating once it is warm.
type Workspace struct {
	solver  Solver
	workers []*worker
	team    parallel.Team
	block   func(worker, k int)

	source grid.Source
	nodes  []grid.Node
	points []Point
}

// NewWorkspace returns a workspace for the solver.
func (s Solver) NewWorkspace() *Workspace {
	w := &Workspace{solver: s}
	w.block = w.measureBlock
	return w
}

const blockSize = 16 * patch.Capacity

// Measure returns a point for each node, valid until the next call. Data that a
// stencil lacks are extrapolated. A point depends on its own window alone.
func (w *Workspace) Measure(source grid.Source, nodes []grid.Node, jobs int) []Point {
	if cap(w.points) < len(nodes) {
		w.points = pages.Make[Point](len(nodes) + cap(w.points)/2)
	}
	blocks := (len(nodes) + blockSize - 1) / blockSize
	for len(w.workers) < min(max(jobs, 1), blocks) {
		w.workers = append(w.workers, w.solver.newWorker(source.Grid()))
	}
	w.source, w.nodes, w.points = source, nodes, w.points[:len(nodes)]
	w.team.Each(jobs, blocks, w.block)
	w.source, w.nodes = nil, nil
	return w.points
}

// method takes nodes one by one, and may put their results off until flush so
// that networks and fits work on batches. It returns the share of the window's
// weight that was missing.
type method interface {
	add(w patch.Window, result *Point) (missing float64)
	flush()
}

type worker struct {
	method method
	window patch.Window
}

func (s Solver) newWorker(frame *grid.Frame) *worker {
	w := &worker{window: make(patch.Window, patch.WindowSize(frame.Dims()))}
	switch s.Method {
	case Baseline:
		w.method = newBaseline(frame)
	case Differences:
		w.method = &differences{*frame, patch.NewFiller(frame.Dims())}
	case Paper:
		w.method = &hybrid{newBaseline(frame), mlp.NewPass(s.Network), make([]*Point, 0, mlp.Capacity)}
	default:
		w.method = newFitter(frame, s)
	}
	return w
}

func (w *Workspace) measureBlock(worker, block int) {
	own, frame := w.workers[worker], w.source.Grid()
	first, end := block*blockSize, min((block+1)*blockSize, len(w.nodes))
	for k := first; k < end; k++ {
		at, p := frame.Index(w.nodes[k]), &w.points[k]
		*p = Point{Error: math.NaN()}
		own.window.Read(w.source, at)
		if missing := own.method.add(own.window, p); missing > 0 {
			p.markMissing(frame, at, missing)
		}
	}
	own.method.flush()
	for k := first; k < end; k++ {
		p := &w.points[k]
		if frame.Dims() == 2 {
			p.Spread = math.Abs(p.HK) // as on a cylinder
		}
		p.MarkShape()
	}
}

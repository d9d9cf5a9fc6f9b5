// Package curvature computes curvature at a field's interface nodes, by any of
// the methods.
package curvature

import (
	"fmt"
	"math"
	"slices"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/network/mlp"
	"hkappa/internal/parallel"
)

// Method is a way to compute curvature.
type Method string

// The methods. docs/method.md describes them.
const (
	Baseline    Method = "baseline"
	Differences Method = "differences"
	Fit         Method = "fit"
	Paper       Method = "paper"
	Auto        Method = "auto"
)

// Methods lists them all.
var Methods = []Method{Baseline, Differences, Fit, Paper, Auto}

// ParseMethod returns the method of that name.
func ParseMethod(name string) (Method, error) {
	if !slices.Contains(Methods, Method(name)) {
		return "", fmt.Errorf("there is no method %q; choose from %v", name, Methods)
	}
	return Method(name), nil
}

// Learned reports whether the method needs a network.
func (m Method) Learned() bool { return m == Paper || m == Auto }

// Solver is a method, with its network if it is learned. The network takes raw features.
type Solver struct {
	Method  Method
	Network *mlp.Network
}

// Point is the result at one node. HK is κ times the frame's H, and is always finite.
type Point struct {
	patch.Foot
	Flag Flag

	roughness float64 // of the patch, for fit and auto
	creased   bool    // auto should measure it again, without what lies beyond a ridge
}

// Measure returns a point for each node. Data that a stencil lacks are extrapolated.
func (s Solver) Measure(f *grid.Field, nodes []grid.Node, jobs int) []Point {
	const blockSize = 16 * patch.Capacity
	points := make([]Point, len(nodes))
	workers := make([]*worker, max(jobs, 1))
	parallel.Blocks(jobs, len(nodes), blockSize, func(k, lo, hi int) {
		if workers[k] == nil {
			workers[k] = s.newWorker()
		}
		workers[k].measure(f, nodes[lo:hi], points[lo:hi])
	})
	return points
}

// method takes nodes one by one, and may put their results off until flush so
// that networks and fits work on batches.
type method interface {
	add(w *packet.Window, missing float64, result *Point)
	flush()
}

type worker struct {
	method method
	window packet.Window
}

func (s Solver) newWorker() *worker {
	switch s.Method {
	case Baseline:
		return &worker{method: numerical(packet.Baseline)}
	case Differences:
		return &worker{method: numerical(packet.Differences)}
	case Paper:
		return &worker{method: &hybrid{pass: mlp.NewPass(s.Network)}}
	case Auto:
		return &worker{method: &fitter{batch: patch.NewBatch(), pass: mlp.NewPass(s.Network)}}
	}
	return &worker{method: &fitter{batch: patch.NewBatch()}}
}

func (w *worker) measure(f *grid.Field, nodes []grid.Node, points []Point) {
	for k, n := range nodes {
		w.window.Read(f, n)
		missing := patch.Fill(&w.window)
		points[k].Flag = dataFlag(f.Frame, n, missing)
		w.method.add(&w.window, missing, &points[k])
	}
	w.method.flush()
	w.measureCreased(f, nodes, points)
	for k := range points {
		p := &points[k]
		if sum := p.I + p.J + p.NX + p.NY + p.HK; math.IsNaN(sum - sum) {
			*p = Point{Flag: Flat}
		}
		p.markShape()
	}
}

func (w *worker) measureCreased(f *grid.Field, nodes []grid.Node, points []Point) {
	for k, n := range nodes {
		if !points[k].creased {
			continue
		}
		w.window.Read(f, n)
		if missing := patch.Fill(&w.window); missing == 0 && patch.CutAtRidges(&w.window) {
			points[k].Flag = OK
			w.method.add(&w.window, patch.Fill(&w.window), &points[k])
		}
	}
	w.method.flush()
}

package rosebench

import (
	"fmt"
	"math"
	"time"

	"hkappa/internal/curvature"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
	"hkappa/internal/training/accuracy"
)

// Trial is a steep rose on one grid, in one state.
type Trial struct {
	Eta    int // of the grid
	Rose   int // the η whose rose it is
	State  accuracy.State
	Steps  int
	Repeat int // timings of each stage
}

// Result is how one method did.
type Result struct {
	Trial
	Method curvature.Method
	accuracy.Errors

	// For each interface node: its closest point, and hκ there.
	X, Y, Exact, Estimate []float64
	Flagged               []bool

	// The shortest times, in seconds, to sample the band, to bring it to its
	// state, and to find the interface nodes and their curvature.
	Sampling, Redistancing, Measuring float64
}

// H is the grid's spacing.
func (t Trial) H() float64 { return math.Ldexp(1, -t.Eta) }

// Condition names the field's state, with its steps if it takes any.
func (t Trial) Condition() string {
	if t.State == accuracy.Reinit {
		return fmt.Sprintf("%s, ν = %d", t.State, t.Steps)
	}
	return string(t.State)
}

// Run returns a result for each solver.
func (t Trial) Run(solvers []curvature.Solver, jobs int) (results []Result) {
	problem := accuracy.SteepRose(t.Rose, t.Eta)
	shared := Result{Trial: t}
	var start, f *grid.Field
	shared.Sampling = t.shortest(func() { start = problem.Sample(t.State, jobs) })
	shared.Redistancing = t.shortest(func() { f = t.State.Evolve(start, t.Steps, jobs) })
	var nodes []grid.Node
	finding := t.shortest(func() { nodes = levelset.FindSides(f, jobs).Interface.Nodes() })
	for _, foot := range problem.Feet(nodes) {
		shared.X, shared.Y, shared.Exact = append(shared.X, foot.X), append(shared.Y, foot.Y), append(shared.Exact, foot.Curvature*f.H())
	}
	for _, s := range solvers {
		result := shared
		var points []curvature.Point
		result.Measuring = finding + t.shortest(func() { points = s.Measure(f, nodes, jobs) })
		result.Method, result.Estimate = s.Method, accuracy.HK(points)
		result.Flagged = stream.Collect(points, func(p *curvature.Point) bool { return p.Flag != curvature.OK })
		result.Errors = accuracy.Compare(result.Exact, result.Estimate)
		results = append(results, result)
	}
	return results
}

func (t Trial) shortest(work func()) float64 {
	best := math.Inf(1)
	for range max(t.Repeat, 1) {
		start := time.Now()
		work()
		best = min(best, time.Since(start).Seconds())
	}
	return best
}

// Seconds is the time from the rose's formula to its curvature.
func (r *Result) Seconds() float64 { return r.Sampling + r.Redistancing + r.Measuring }

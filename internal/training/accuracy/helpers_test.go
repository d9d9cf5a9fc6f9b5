package accuracy_test

import (
	"math"
	"sync"
	"testing"

	"hkappa/internal/curvature"
	"hkappa/internal/grid"
	"hkappa/internal/training/accuracy"
)

const jobs = 2

var solvers sync.Map

func embedded(t *testing.T, method curvature.Method, eta int) curvature.Solver {
	t.Helper()
	key := [2]any{method, eta}
	if s, ok := solvers.Load(key); ok {
		return s.(curvature.Solver)
	}
	s, err := curvature.Embedded(method, 2, eta)
	if err != nil {
		t.Fatal(err)
	}
	solvers.Store(key, s)
	return s
}

// trial is a field with the exact hκ at its interface nodes.
type trial struct {
	field *grid.Field
	nodes []grid.Node
	exact []float64
}

func newTrial(p accuracy.Problem, state accuracy.State, steps int) trial {
	f := p.Field(state, steps, jobs)
	nodes := p.Nodes(f, jobs)
	return trial{f, nodes, p.Exact(nodes)}
}

func (c trial) errors(s curvature.Solver) accuracy.Errors {
	return accuracy.Compare(c.exact, accuracy.HK(s.Measure(c.field, c.nodes, jobs)))
}

func within(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.4g, not within %g%% of %.4g", what, got, 100*share, want)
	}
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	t.Logf("%s: %.3g, limit %.3g (%.2f)", what, got, limit, got/limit)
	if !(got <= limit) {
		t.Errorf("%s is %.3g, above %.3g", what, got, limit)
	}
}

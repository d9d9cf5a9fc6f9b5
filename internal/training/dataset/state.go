package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
)

// solverField makes the kinds of field that solvers hand over, from one scene.
type solverField struct {
	random *rand.Rand
	scene  *scene
	nodes  *grid.Region // whose patches are wanted
}

// state is one kind of field.
type state struct {
	name   string
	share  float64 // of the fields
	onNode float64 // the share of its own that are exactly zero at a node
	build  func(solverField) *grid.Field
}

var states = []state{
	{"sampled", 0.05, 0.02, solverField.sampled},
	{"distance", 0.13, 0.02, solverField.distance},
	{"reinit", 0.54, 0.03, solverField.reinit},
	{"marching1", 0.04, 0.25, func(s solverField) *grid.Field { return s.marched(1) }},
	{"marching2", 0.10, 0.25, func(s solverField) *grid.Field { return s.marched(2) }},
	{"profile", 0.07, 0.02, solverField.profile},
	{"float32", 0.02, 0.02, solverField.rounded},
	{"noise", 0.05, 0, solverField.noisy},
}

func randomState(random *rand.Rand) state {
	left := random.Float64()
	for _, s := range states {
		if left -= s.share; left < 0 {
			return s
		}
	}
	return states[0]
}

func (s solverField) chance(p float64) bool { return chance(s.random, p) }

func (s solverField) around(radius float64) *grid.Region {
	return s.scene.formula.Near(s.nodes, grid.Ball(radius))
}

// sampled returns the formula or, as people write norms, a square root of it
// that has the same contour.
func (s solverField) sampled() *grid.Field {
	f := s.scene.formula
	if !s.chance(0.2) {
		return f
	}
	lo, hi := f.Range()
	if lo >= 0 || hi <= 0 {
		return f
	}
	apex := lo
	if hi < -lo {
		apex = hi
	}
	apex *= 1 + logUniform(s.random, 1e-3, 0.3)
	return f.Map(func(v float64) float64 { return 2 * v / (1 + math.Sqrt(1-v/apex)) })
}

func (s solverField) distance() *grid.Field { return s.scene.distance(s.around(packet.Reach + 0.7)) }

// start returns a field before redistancing: the formula, or a distance that a
// flow has squeezed, at any slope.
func (s solverField) start() *grid.Field {
	f, slope := s.sampled(), logUniform(s.random, 0.4, 8)
	switch {
	case s.chance(0.2):
		f, slope = s.scene.distance(s.around(8.5)), 1
		if s.chance(0.6) {
			gx, gy := 0.03*s.random.NormFloat64(), 0.03*s.random.NormFloat64()
			for k, n := range f.Nodes.All() {
				x, y := f.Position(float64(n.Row), float64(n.Col))
				f.Values[k] *= math.Exp(gx*x + gy*y)
			}
			slope = logUniform(s.random, 0.7, 1.4)
		}
	case s.chance(0.3):
		slope = logUniform(s.random, 0.7, 1.4)
	case s.chance(0.25):
		slope = logUniform(s.random, 0.02, 40)
	}
	return f.Map(func(v float64) float64 { return slope * v })
}

func (s solverField) reinit() *grid.Field {
	steps := PaperDefaults.Steps
	if s.chance(0.5) {
		steps = int(logUniform(s.random, 5, 70))
	}
	if s.chance(0.7) {
		steps = int(math.Ceil(float64(steps) / s.scene.formula.Spacing[1])) // as far as on square cells
	}
	f := levelset.Reinitialize(s.start(), steps, 1)
	// A solver redistances again and again.
	for again := s.chance(0.06); again; again = s.chance(0.6) {
		f = levelset.Reinitialize(f, min(steps, PaperDefaults.Steps), 1)
	}
	return f
}

func (s solverField) marched(order int) *grid.Field {
	f := s.sampled()
	if s.chance(0.4) {
		exact := s.scene.distance(levelset.Interface(f))
		f = f.On(f.Nodes)
		for k, n := range exact.Nodes.All() {
			f.Values[n.Row*f.Shape[1]+n.Col] = exact.Values[k]
		}
	}
	if s.chance(0.7) {
		return levelset.MarchPastZeros(f, order, packet.Reach+2.5)
	}
	return levelset.March(f, order, packet.Reach+2.5)
}

// profile returns a phase field: a sigmoid of the distance, not always cut at its middle.
func (s solverField) profile() *grid.Field {
	base := s.distance
	switch {
	case s.chance(0.1):
		base = s.sampled
	case s.chance(0.1):
		base = s.reinit
	}
	width, shift, sigmoid := logUniform(s.random, 0.8, 7), 0.0, math.Tanh
	if s.chance(0.15) {
		shift = uniform(s.random, -0.6, 0.6)
	}
	if s.chance(0.15) {
		width, sigmoid = 1.3*width, math.Erf
	}
	return base().Map(func(d float64) float64 { return sigmoid(d/width+shift) - sigmoid(shift) })
}

func (s solverField) clean() *grid.Field {
	return []func() *grid.Field{s.sampled, s.distance, s.distance, s.profile, s.reinit}[s.random.IntN(5)]()
}

// rounded returns a field as float32 arithmetic leaves it, where φ is a
// difference of numbers as large as the domain.
func (s solverField) rounded() *grid.Field {
	domain := logUniform(s.random, 30, 1e4)
	return s.clean().Map(func(v float64) float64 { return float64(float32(v+domain)) - domain })
}

func (s solverField) noisy() *grid.Field {
	deviation := logUniform(s.random, 1e-5, 2e-2)
	return s.clean().Map(func(v float64) float64 { return v + deviation*s.random.NormFloat64() })
}

// cut takes data away: beyond a narrow band, or beyond an edge of the domain.
func (s solverField) cut(f *grid.Field) *grid.Field {
	f = f.On(s.around(packet.Reach + 0.7))
	if s.chance(0.5) {
		band, distance := uniform(s.random, 2, 4.2), s.distance()
		for k, d := range distance.Values {
			if math.Abs(d) > band {
				f.Values[k] = math.NaN()
			}
		}
		return f
	}
	edge := sceneReach + s.random.IntN(7) - 3
	for k, n := range f.Nodes.All() {
		if n.Row < edge {
			f.Values[k] = math.NaN()
		}
	}
	return f
}

package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
)

// RandomSample is a learning tuple of the auto method, in standard form.
type RandomSample struct {
	Features              [patch.Features]float32
	Numeric, Exact, Scale float32
	State                 string
}

// Random generates the auto method's samples from random sums of plane waves.
// It knows none of the benchmarks' shapes.
type Random struct{ Fields int }

// RandomDefaults give about two million rows.
var RandomDefaults = Random{Fields: 160_000}

const fieldsPerUnit = 50

// steepest is the greatest exact |hκ|. It lies beyond the range that the solver
// trusts, so that the network can tell when it has left that range.
const steepest = 1

// Units returns the number of units.
func (r Random) Units() int { return (r.Fields + fieldsPerUnit - 1) / fieldsPerUnit }

// Generate returns the samples of a few fields.
func (r Random) Generate(seed uint64, unit int) (rows []RandomSample) {
	random, batch := unitRandom(seed, randomStream, unit), patch.NewBatch()
	for range min(fieldsPerUnit, r.Fields-unit*fieldsPerUnit) {
		c := NewCase(random)
		for k, n := range c.Nodes.All() {
			rows = appendRandomSample(rows, batch, c, n, c.Exact[k])
		}
	}
	return rows
}

// Case is a random field, with the exact hκ at some of its interface nodes.
// That is measured in cells, as if they were square.
type Case struct {
	Field *grid.Field
	Nodes *grid.Region
	Exact []float64
	State string
}

// NewCase draws a scene, some of its nodes, and a state of its field.
func NewCase(random *rand.Rand) Case {
	kind := randomState(random)
	s := randomScene(random, chance(random, kind.onNode))
	c := Case{State: kind.name}
	c.Nodes, c.Exact = s.draw(random)
	if chance(random, 0.07) {
		s = newScene(logUniform(random, 0.33, 1), s.bodies...)
	}
	solver := solverField{random, s, c.Nodes}
	if c.Field = kind.build(solver); solver.chance(0.08) {
		c.Field = solver.cut(c.Field)
	}
	return c
}

// draw picks interface nodes, fewer where the interface is flat.
func (s *scene) draw(random *rand.Rand) (drawn *grid.Region, exact []float64) {
	drawn = new(grid.Region)
	far := s.formula.Shape[0] - sceneMargin
	for _, n := range levelset.Interface(s.formula).Intersect(grid.Box(sceneMargin, far, sceneMargin, far)).All() {
		x, y := s.formula.Position(float64(n.Row), float64(n.Col))
		foot, found := s.contour.Closest(x, y, 1e-9)
		if hk := math.Abs(foot.Curvature); found && hk <= steepest && chance(random, 0.3+hk/0.35) {
			drawn.Append(n.Row, n.Col, n.Col+1)
			exact = append(exact, foot.Curvature)
		}
	}
	return drawn, exact
}

func appendRandomSample(rows []RandomSample, batch *patch.Batch, c Case, n grid.Node, exact float64) []RandomSample {
	var w packet.Window
	w.Read(c.Field, n)
	if math.IsNaN(w.Phi[packet.Reach][packet.Reach]) || !batch.Add(&w, patch.Fill(&w)) {
		return rows
	}
	p := &batch.Analyse()[0]
	if p.NetworkShare() == 0 {
		return rows
	}
	row := RandomSample{Scale: float32(p.Roughness), State: c.State}
	e := p.Estimate(row.Features[:])
	row.Numeric, row.Exact = float32(e.HK), float32(e.Standard(exact))
	return append(rows, row)
}

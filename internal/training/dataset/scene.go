package dataset

import (
	"math"
	"math/rand/v2"

	"hkappa/internal/grid"
	"hkappa/internal/training/shape"
)

// sceneReach is the number of nodes on each side of a scene's middle. Rows
// come from nodes at least sceneMargin from its edges, which they cannot feel.
const sceneReach, sceneMargin = 15, 10

// scene is a random region: where any of its bodies is negative.
type scene struct {
	bodies  []*shape.Waves
	formula *grid.Field
	contour shape.Contour
}

func newScene(hy float64, bodies ...*shape.Waves) *scene {
	frame := shape.Centred(1, sceneReach)
	frame.Origin[1], frame.Spacing[1] = hy*frame.Origin[1], hy
	s := &scene{bodies: bodies}
	for _, body := range bodies {
		body = body.Stretched(hy)
		f := body.Sample(frame)
		s.contour.Add(body, f)
		if s.formula == nil {
			s.formula = f
		}
		for k, v := range f.Values {
			s.formula.Values[k] = min(s.formula.Values[k], v)
		}
	}
	return s
}

// distance returns the exact signed distance at some nodes.
func (s *scene) distance(nodes *grid.Region) *grid.Field {
	f := s.formula.On(nodes)
	for k, n := range nodes.All() {
		if f.Values[k] != 0 {
			x, y := f.Position(float64(n.Row), float64(n.Col))
			foot, _ := s.contour.Closest(x, y, 1e-5) // the distance's error is of second order
			f.Values[k] = math.Copysign(foot.Distance, f.Values[k])
		}
	}
	return f
}

// randomScene has one body through its middle and, now and then, another close
// by. With onNode, the first passes exactly through a node.
func randomScene(random *rand.Rand, onNode bool) *scene {
	x, y, facing := uniform(random, -0.5, 0.5), uniform(random, -0.5, 0.5), uniform(random, 0, 2*math.Pi)
	if onNode {
		x, y = 0, 0
	}
	// Set-ups are often aligned with the grid, where limiters meet ties.
	if chance(random, 0.04) || onNode && chance(random, 0.4) {
		facing = math.Pi / 4 * math.Round(facing/(math.Pi/4))
	}
	paired, steepShare := chance(random, 0.2), 0.62
	if paired {
		steepShare = 0.25
	}
	first := randomBody(random, x, y, facing, steepShare)
	s := newScene(1, first)
	for try := 0; paired && try < 4; try++ {
		gap := logUniform(random, 1.2, 5.5)
		second := randomBody(random, x+gap*math.Cos(facing), y+gap*math.Sin(facing), facing+math.Pi+0.1*random.NormFloat64(), steepShare)
		if !overlap(s.formula, second.Sample(s.formula.Frame)) {
			s, paired = newScene(1, first, second), false
		}
	}
	if onNode {
		s.formula.Values[len(s.formula.Values)/2] = 0
	}
	return s
}

func overlap(a, b *grid.Field) bool {
	for k, v := range a.Values {
		if v < 0.3 && b.Values[k] < 0.3 {
			return true
		}
	}
	return false
}

package dataset

import (
	"math"
	"math/rand/v2"
	"slices"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/kernel"
	"hkappa/internal/levelset"
)

// RandomSample is a learning tuple of auto or stable, in standard form.
type RandomSample struct {
	Features              []float32
	Numeric, Exact, Scale float32
	State                 string
}

// Random generates samples from random sums of plane waves and, in 2D, random
// closed curves. It knows none of the benchmarks' shapes.
type Random struct {
	Fields int
	Dims   int
	Recipe patch.Recipe // Auto or Stable
}

// RandomDefaults give about two million rows.
var RandomDefaults = Random{Fields: 160_000, Dims: 2, Recipe: patch.Auto}

const fieldsPerUnit = 48

// fieldsPerScene is by dimensions. In 3D a scene's distances cost far more than its fields.
var fieldsPerScene = [...]int{2: 1, 3: 4}

// steepest is the greatest exact principal curvature. It lies beyond the range
// that the methods trust, so that the network can tell when it has left that range.
const steepest = 1

// Units returns the number of units.
func (r Random) Units() int { return (r.Fields + fieldsPerUnit - 1) / fieldsPerUnit }

// Generate returns the samples of a few fields.
func (r Random) Generate(seed uint64, unit int) []RandomSample {
	random, frame := unitRandom(seed, randomStream, unit), sceneFrame(r.Dims, vector{1, 1, 1})
	s := sampler{
		random: random, batch: patch.NewBatch(&frame, r.Recipe), rippled: r.Recipe == patch.Stable,
		features: kernel.NewMatrix[float32](len(patch.FeatureNames(r.Dims, r.Recipe)), patch.Capacity),
	}
	for left := min(fieldsPerUnit, r.Fields-unit*fieldsPerUnit); left > 0; {
		cases := r.Cases(random)
		for _, c := range cases[:min(len(cases), left)] {
			s.add(c)
		}
		left -= len(cases)
	}
	return s.rows
}

// Case is a random field, with the exact hκ at some of its interface nodes.
type Case struct {
	Field *grid.Field
	Nodes []grid.Node
	Exact []float64
	State string
}

// Cases draws a scene, and for each of its fields a state and some nodes.
func (r Random) Cases(random *rand.Rand) (cases []Case) {
	var s *scene
	for range fieldsPerScene[r.Dims] {
		kind := randomState(random, r.Recipe)
		if s == nil {
			s = randomScene(random, r.Dims, chance(random, kind.onNode))
		}
		c := Case{State: kind.name}
		c.Nodes, c.Exact = s.draw(random)
		solver := solverField{random, s, grid.RegionOf(c.Nodes)}
		if c.Field = kind.build(solver); solver.chance(0.08) {
			c.Field = solver.cut(c.Field)
		}
		cases = append(cases, c)
	}
	return cases
}

// draw picks interface nodes, fewer where the interface is flat.
func (s *scene) draw(random *rand.Rand) (drawn []grid.Node, exact []float64) {
	f := s.formula
	for _, n := range levelset.Interface(f).All() {
		p := f.Place(f.Index(n), vector{})
		if max(math.Abs(p[0]), math.Abs(p[1]), math.Abs(p[2])) > rowsReach[f.Dims()] {
			continue
		}
		_, foot, found := s.closest(p, 1e-9)
		if hk, bend := foot.curvature(); found && bend <= steepest && chance(random, (0.3+bend/0.35)*f.Spacing[1]) {
			drawn, exact = append(drawn, n), append(exact, hk)
		}
	}
	return drawn, exact
}

// sampler turns cases into rows.
type sampler struct {
	random   *rand.Rand
	batch    *patch.Batch
	rippled  bool
	features kernel.Matrix[float32]
	rows     []RandomSample
}

func (s *sampler) add(c Case) {
	s.batch.SetCells(&c.Field.Frame)
	for first := 0; first < len(c.Nodes); first += patch.Capacity {
		var windows []patch.Window
		var exact []float64
		for k, n := range c.Nodes[first:min(first+patch.Capacity, len(c.Nodes))] {
			w := make(patch.Window, patch.WindowSize(c.Field.Dims()))
			if w.Read(c.Field, c.Field.Index(n)); !math.IsNaN(w[len(w)/2]) && s.batch.Add(slices.Clone(w)).Added {
				windows, exact = append(windows, w), append(exact, c.Exact[first+k])
			}
		}
		feet := s.solve()
		if s.rippled {
			feet = s.ripple(&c.Field.Frame, windows, feet, exact)
		}
		s.batch.Describe(s.features)
		for lane, foot := range feet {
			if s.batch.NetworkShare(lane) > 0 {
				s.addRow(lane, foot.HK, exact[lane], c.State)
			}
		}
		s.batch.Clear()
	}
}

func (s *sampler) solve() []patch.Foot {
	s.batch.Solve()
	feet := make([]patch.Foot, s.batch.Len())
	for lane := range feet {
		s.batch.Foot(lane, &feet[lane])
	}
	return feet
}

func (s *sampler) addRow(lane int, numeric, exact float64, state string) {
	sign, sum := s.batch.Sign(lane), numeric+exact+s.batch.Scale(lane)
	row := RandomSample{make([]float32, s.features.Rows), float32(sign * numeric), float32(sign * exact), float32(s.batch.Scale(lane)), state}
	for f := range row.Features {
		row.Features[f] = s.features.Row(f)[lane]
		sum += float64(row.Features[f])
	}
	if sum-sum == 0 {
		s.rows = append(s.rows, row)
	}
}

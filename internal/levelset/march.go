package levelset

import (
	"container/heap"
	"math"

	"hkappa/internal/grid"
)

// March returns the signed distance by fast marching (Sethian, SIAM Review 41,
// 1999) with differences of order 1 or 2, up to limit and NaN beyond. Interface
// nodes start from linear interpolation.
//
// Its errors are large and rough. It is here so that training and the
// benchmarks see them, and does not cross periodic edges.
func March(f *grid.Field, order int, limit float64) *grid.Field {
	return march(f, order, limit, (*marcher).interpolated)
}

// MarchPastZeros is March as scikit-fmm has it: a node that is exactly zero is
// no crossing for its neighbours, which so get much larger errors.
func MarchPastZeros(f *grid.Field, order int, limit float64) *grid.Field {
	holed := marcher{phi: f.Map(func(v float64) float64 { return v * (v / v) })} // zeros become NaN
	return march(f, order, limit, func(_ *marcher, n grid.Node) float64 {
		if f.At(n.Row, n.Col) == 0 {
			return 0
		}
		distance := holed.interpolated(n)
		return distance + (distance - distance) // NaN without a crossing
	})
}

func march(f *grid.Field, order int, limit float64, start func(*marcher, grid.Node) float64) *grid.Field {
	m := marcher{phi: f, order: order, out: f.Map(func(float64) float64 { return math.NaN() }), latest: make([]float64, len(f.Values))}
	front := Interface(f)
	for _, n := range front.All() {
		m.out.Values[f.Nodes.Rank(n.Row, n.Col)] = start(&m, n)
	}
	for _, n := range front.All() {
		if !math.IsNaN(m.out.At(n.Row, n.Col)) {
			m.offerNeighbours(n)
		}
	}
	for len(m.trials) > 0 && m.trials[0].distance <= limit {
		trial := heap.Pop(&m.trials).(trial)
		if k := f.Nodes.Rank(trial.Row, trial.Col); math.IsNaN(m.out.Values[k]) && trial.distance == m.latest[k] {
			m.out.Values[k] = math.Copysign(trial.distance, f.Values[k])
			m.offerNeighbours(trial.Node)
		}
	}
	return m.out
}

type marcher struct {
	phi, out *grid.Field
	order    int
	trials   trials
	latest   []float64 // each node's last offer; earlier ones are stale
}

type axis struct {
	di, dj int
	h      float64
}

func (m *marcher) axes() [2]axis { return [2]axis{{1, 0, m.phi.Spacing[0]}, {0, 1, m.phi.Spacing[1]}} }

func (a axis) from(f *grid.Field, n grid.Node, steps int) float64 {
	return f.At(n.Row+steps*a.di, n.Col+steps*a.dj)
}

// interpolated returns the distance to the line through the nearest crossing on each axis.
func (m *marcher) interpolated(n grid.Node) float64 {
	centre, sum := m.phi.At(n.Row, n.Col), 0.0
	for _, a := range m.axes() {
		nearest := math.Inf(1)
		for _, side := range [2]int{-1, 1} {
			if other := a.from(m.phi, n, side); centre*other <= 0 && centre != other {
				nearest = min(nearest, a.h*centre/(centre-other))
			}
		}
		sum += 1 / (nearest * nearest)
	}
	if centre == 0 {
		return 0
	}
	return math.Copysign(1/math.Sqrt(sum), centre)
}

func (m *marcher) offerNeighbours(n grid.Node) {
	for _, a := range m.axes() {
		for _, side := range [2]int{-1, 1} {
			if math.IsNaN(a.from(m.phi, n, side)) || !math.IsNaN(a.from(m.out, n, side)) {
				continue
			}
			next := grid.Node{Row: n.Row + side*a.di, Col: n.Col + side*a.dj}
			distance := m.solve(next)
			m.latest[m.phi.Nodes.Rank(next.Row, next.Col)] = distance
			heap.Push(&m.trials, trial{next, distance})
		}
	}
}

// solve returns the larger root of Σ ((d − base)/h)² = 1 over the axes with a known neighbour.
func (m *marcher) solve(n grid.Node) float64 {
	sign := math.Copysign(1, m.phi.At(n.Row, n.Col))
	a, b, c, oneAxis := 0.0, 0.0, -1.0, math.Inf(1)
	for _, along := range m.axes() {
		near, far := math.Inf(1), 0.0
		for _, side := range [2]int{-1, 1} {
			if v := sign * along.from(m.out, n, side); v < near {
				near, far = v, sign*along.from(m.out, n, 2*side)
			}
		}
		if math.IsInf(near, 1) {
			continue
		}
		base, h := near, along.h
		if m.order == 2 && far <= near {
			base, h = (4*near-far)/3, 2*h/3
		}
		a, b, c, oneAxis = a+1/(h*h), b+base/(h*h), c+base*base/(h*h), min(oneAxis, base+h)
	}
	if discriminant := b*b - a*c; discriminant >= 0 {
		return (b + math.Sqrt(discriminant)) / a
	}
	return oneAxis
}

type trial struct {
	grid.Node
	distance float64
}

// trials is a heap, nearest first.
type trials []trial

func (t trials) Len() int           { return len(t) }
func (t trials) Less(a, b int) bool { return t[a].distance < t[b].distance }
func (t trials) Swap(a, b int)      { t[a], t[b] = t[b], t[a] }
func (t *trials) Push(x any)        { *t = append(*t, x.(trial)) }

func (t *trials) Pop() any {
	last := (*t)[len(*t)-1]
	*t = (*t)[:len(*t)-1]
	return last
}

package condition

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

// A blur is a filter that image tools apply: for each axis, its weights from the middle outwards.
type blur struct {
	name string
	taps [3][]float64
}

var smallBlurs = []struct {
	name string
	taps []float64
}{
	{"a box of 3 cells", []float64{1, 1}},
	{"a box of 5 cells", []float64{1, 1, 1}},
	{"the weights 1, 2, 1", []float64{2, 1}},
	{"the weights 1, 4, 6, 4, 1", []float64{6, 4, 1}},
}

func normalised(taps []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(taps)), 1/(2*floats.Sum(taps)-taps[0]), taps)
}

// gaussianBlur is so many cells wide along each axis, times stretch.
func gaussianBlur(width float64, stretch grid.Vector) blur {
	b := blur{name: fmt.Sprintf("a Gaussian of %.2g cells", width)}
	for axis, factor := range stretch {
		taps := make([]float64, int(4*width*factor+0.5)+1)
		for k := range taps {
			taps[k] = math.Exp(-float64(k*k) / max(2*width*width*factor*factor, 1e-9))
		}
		b.taps[axis] = normalised(taps)
	}
	return b
}

// A tile is a box of a blurred mask, scaled to run from −1 to 1, with a margin around its core.
type tile struct {
	dims                int
	lo, size, margin    grid.Index
	data                []float64 // NaN where there are none
	mask, spare, result []float64
}

func (s *LevelSet) newTile(lo grid.Index, core int, margin grid.Index, p phases) *tile {
	frame := *s.Field.Grid()
	t := &tile{dims: frame.Dims(), lo: lo.Minus(margin), size: frame.Each(core).Plus(margin).Plus(margin), margin: margin}
	for axis, ends := range frame.Ends {
		for end, kind := range ends {
			if kind == grid.Open { // as image tools continue a picture
				frame.Ends[axis][end] = grid.Mirror
			}
		}
	}
	for _, at := range box(t.dims, t.lo, t.lo.Plus(t.size)) {
		n, _ := frame.Fold(at)
		t.data = append(t.data, 2*p.share(valueAt(s.Field, frame.Index(n)))-1)
	}
	t.mask, t.spare, t.result = make([]float64, len(t.data)), make([]float64, len(t.data)), make([]float64, len(t.data))
	t.threshold(t.data)
	return t
}

func (t *tile) threshold(values []float64) {
	for k, v := range values {
		if t.mask[k] = 1; v < 0 {
			t.mask[k] = -1
		}
	}
}

// blurred is valid until the next call, and right only beyond the blur's reach from the tile's sides.
func (t *tile) blurred(values []float64, b blur) []float64 {
	for axis, stride := t.dims-1, 1; axis >= 0; axis, stride = axis-1, stride*t.size[axis] {
		t.result, t.spare = t.spare, t.result
		floats.ScaleTo(t.result, b.taps[axis][0], values)
		for k, weight := range b.taps[axis][1:] {
			shift := min((k+1)*stride, len(values))
			floats.AddScaled(t.result[shift:], weight, values[:len(values)-shift])
			floats.AddScaled(t.result[:len(values)-shift], weight, values[shift:])
		}
		values = t.result
	}
	return values
}

// within lists the places that lie at least so far from the sides, and whose data are in neither phase.
func (t *tile) within(margin grid.Index, limit float64) (places []int) {
	for _, at := range box(t.dims, margin, t.size.Minus(margin)) {
		if k := (at[0]*t.size[1]+at[1])*max(t.size[2], 1) + at[2]; math.Abs(t.data[k]) < limit {
			places = append(places, k)
		}
	}
	return places
}

// mismatch returns how far, in cells, the blurred mask lies from the data at the places.
func (t *tile) mismatch(b blur, places []int) float64 {
	sum, blurred := 0.0, t.blurred(t.mask, b)
	for _, k := range places {
		sum += (blurred[k] - t.data[k]) * (blurred[k] - t.data[k])
	}
	return math.Sqrt(sum/float64(max(len(places), 1))) / (2 * b.taps[0][0])
}

// unblur looks for the mask that blurs into the data. Thresholding would shrink
// drops. It descends with momentum, and keeps each value between the phases.
func (t *tile) unblur(b blur) {
	const rounds, stepsInRound, exact = 8, 10, 2e-3
	core := t.within(t.margin, 0.9)
	seen := t.within(b.reach(), math.Inf(1))
	t.threshold(t.data)
	now, ahead, misses := slices.Clone(t.mask), slices.Clone(t.mask), make([]float64, len(t.data))
	for step := 0; step < rounds*stepsInRound; step++ {
		if step%stepsInRound == 0 {
			if t.threshold(now); t.mismatch(b, core) < exact {
				return
			}
		}
		blurred := t.blurred(ahead, b)
		for _, k := range seen {
			misses[k] = t.data[k] - blurred[k]
		}
		for k, pull := range t.blurred(misses, b) {
			next := ahead[k] + pull
			if math.Abs(next) > 1 {
				next = math.Copysign(1, next)
			}
			now[k], ahead[k] = next, next+float64(step)/float64(step+3)*(next-now[k])
		}
	}
	t.threshold(now)
}

func (b blur) reach() (cells grid.Index) {
	for axis, taps := range b.taps {
		cells[axis] = max(len(taps)-1, 0)
	}
	return cells
}

// findBlurredMask knows a field that some mask gives when it is blurred. A
// phase field does not have the staircase's ripples.
func (s *LevelSet) findBlurredMask(lo, hi float64) bool {
	const widest, closeEnough = 4.5, 0.015
	frame, p := s.Field.Grid(), phases{inside: lo, outside: hi}
	// A small drop does not reach its phase, which then mirrors the other.
	if !(math.Abs(p.share(0)-0.5) < 0.005) {
		p = phases{inside: -max(-lo, hi), outside: max(-lo, hi)}
	}
	width := (p.outside - p.inside) / (Slope(s.Field, s.Front) * frame.H() * math.Sqrt(2*math.Pi))
	if !(width < widest) {
		return false
	}
	stretches := []grid.Vector{frame.Within(1)}
	if !frame.Square() { // the blur may have been as wide along each axis in cells, or in length
		stretches = append(stretches, (&grid.Frame{Shape: frame.Shape, Spacing: grid.Ball(1)}).Within(1))
	}
	core, probes := 60-16*frame.Dims(), probe(frame, s.Front, 7)
	for _, stretch := range stretches {
		margin := gaussianBlur(max(1.25*width, 0.7), stretch).reach().Plus(frame.Each(2))
		if float64(margin[0]+8)*float64(margin[1]+8)*float64(margin[2]+8) > 1e5 {
			continue
		}
		trial := func(k int) *tile { return s.newTile(probes[k%len(probes)].Minus(frame.Each(core/2)), core, margin, p) }
		b := trial(1).bestBlur(width, stretch)
		if !slices.ContainsFunc([]int{1, 2, 4}, func(k int) bool {
			t := trial(k)
			t.unblur(b)
			return !(t.mismatch(b, t.within(margin, 0.9)) < closeEnough)
		}) {
			s.unblurred = s.unblur(b, p)
			s.keepOnlySides()
			s.warnf("φ is a mask that was blurred by %s, and knows no more than it, so the mask was measured", b.name)
			return true
		}
	}
	return false
}

// bestBlur fits a Gaussian's width and the mask by turns, unless a small blur does better.
func (t *tile) bestBlur(width float64, stretch grid.Vector) blur {
	core := t.within(t.margin, 0.9)
	least, best := math.Inf(1), blur{}
	try := func(b blur) {
		t.unblur(b)
		if mismatch := t.mismatch(b, core); mismatch < least {
			least, best = mismatch, b
		}
	}
	for range 2 {
		lo, hi := 0.3*width, 1.25*width
		for hi-lo > 1e-3*width {
			a, b := hi-(hi-lo)/math.Phi, lo+(hi-lo)/math.Phi
			if t.mismatch(gaussianBlur(a, stretch), core) < t.mismatch(gaussianBlur(b, stretch), core) {
				hi = b
			} else {
				lo = a
			}
		}
		try(gaussianBlur(lo/2+hi/2, stretch))
	}
	for _, small := range smallBlurs {
		b := blur{name: small.name}
		for axis := range t.dims {
			b.taps[axis] = normalised(small.taps)
		}
		if math.Abs(math.Log(b.taps[0][0]*width*math.Sqrt(2*math.Pi))) < 0.35 {
			try(b)
		}
	}
	return best
}

// unblur returns the mask near the front, tile by tile.
func (s *LevelSet) unblur(b blur, p phases) *grid.Field {
	frame := s.Field.Grid()
	core, margin := 128-32*frame.Dims(), b.reach().Plus(b.reach()).Plus(frame.Each(2))
	mask := On(s.Field, frame.Near(s.Front, grid.Ball(4)))
	var corners []grid.Index
	seen := map[grid.Index]bool{}
	for _, n := range s.Front.All() {
		at := frame.Index(n)
		if corner := (grid.Index{at[0] / core * core, at[1] / core * core, at[2] / core * core}); !seen[corner] {
			corners, seen[corner] = append(corners, corner), true
		}
	}
	parallel.Each(s.jobs, len(corners), func(_, k int) {
		t := s.newTile(corners[k], core, margin, p)
		t.unblur(b)
		for place, at := range box(t.dims, t.lo, t.lo.Plus(t.size)) {
			if in := at.Minus(corners[k]); min(in[0], in[1], in[2]) >= 0 && max(in[0], in[1], in[2]) < core && at[1] < frame.Shape[1] && at[2] < max(frame.Shape[2], 1) {
				if n := frame.Node(at); mask.Nodes.Rank(n.Row, n.Col) >= 0 {
					mask.Values[mask.Nodes.Rank(n.Row, n.Col)] = t.mask[place]
				}
			}
		}
	})
	return mask
}

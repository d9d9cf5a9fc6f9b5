package closest

import (
	"math"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

// query is a node that waits in the batch, to find its closest point on one seed's piece.
type query struct {
	at      grid.Index
	target  grid.Vector // the node, in cells from the seed
	foot    patch.Foot  // the answer, likewise
	seed    int32
	inFront bool
	more    bool // the next query is for the same node
}

// visitOwn visits a seed that has found its own closest point.
func (w *worker) visitOwn(rank int) {
	s := &w.seeds[rank]
	w.visit(&query{at: s.at, foot: s.Foot, seed: int32(rank), inFront: true})
}

// ask queues the search on the nearest foot's piece and, beside a ridge, on a rival's.
func (w *worker) ask(at *grid.Index, inFront bool, nearest, rival *candidate) {
	if w.batch.Len()+2 > patch.Capacity {
		w.answer()
	}
	for _, c := range [2]*candidate{nearest, rival} {
		if c == nil {
			break
		}
		q, centre := &w.waiting[w.batch.Len()], &w.seeds[c.seed].at
		if c.periods != [3]int8{} {
			image := w.centre(c)
			centre = &image
		}
		q.seed, q.inFront, q.more = c.seed, inFront, c == nearest && rival != nil
		for a, i := range at {
			q.at[a], q.target[a] = i, float64(i-centre[a])
		}
		w.batch.AddTarget(&w.seeds[c.seed].piece, &q.target)
	}
}

func (w *worker) answer() {
	waiting := w.waiting[:w.batch.Len()]
	if len(waiting) == 0 {
		return
	}
	w.project(waiting)
	for lane := 0; lane < len(waiting); lane++ {
		q := &waiting[lane]
		if q.more {
			lane++
			if rival := &waiting[lane]; w.between(&rival.foot.Offset, &rival.target) < w.between(&q.foot.Offset, &q.target) {
				q = rival
			}
		}
		w.visit(q)
	}
	w.batch.Clear()
}

// project answers each query with a point that lies on its piece, and where that
// holds. Near a centre of curvature a search may run far, or never settle. It is
// then drawn back, and if that is no gain, the seed's own foot stands.
func (w *worker) project(waiting []query) {
	w.batch.Project()
	lost, strays := 0, [patch.Capacity]uint8{}
	for lane := range waiting {
		q := &waiting[lane]
		s, offset := &w.seeds[q.seed], &q.foot.Offset
		w.batch.Foot(lane, &q.foot)
		if travel := w.between(offset, &s.Offset); !(travel < s.reach*s.reach && w.batch.Settled(lane) && s.spans(offset)) {
			share := min(s.reach/math.Sqrt(travel), 1)
			for a, start := range s.Offset {
				if end := offset[a]; math.Abs(end) > s.width {
					share = min(share, (math.Copysign(s.width-0.25, end)-start)/(end-start))
				}
			}
			for a, start := range s.Offset {
				offset[a] = start + share*(offset[a]-start)
			}
			w.batch.Aim(lane, &s.piece, offset)
			strays[lost], lost = uint8(lane), lost+1
		}
	}
	if lost == 0 {
		return
	}
	w.batch.Project()
	for _, lane := range strays[:lost] {
		q := &waiting[lane]
		s, offset := &w.seeds[q.seed], &q.foot.Offset
		w.batch.Foot(int(lane), &q.foot)
		holds := w.batch.Settled(int(lane)) && s.spans(offset) && w.between(offset, &s.Offset) < 2*s.reach*s.reach
		if !(holds && w.between(offset, &q.target) < w.between(&s.Offset, &q.target)) {
			q.foot = s.Foot
		}
	}
}

// visit hands over an answer, if its node is in the band.
func (w *worker) visit(q *query) {
	r, s := &w.result, &w.seeds[q.seed]
	if r.Distance = math.Sqrt(w.between(&q.foot.Offset, &q.target)); !q.inFront && r.Distance > w.Band {
		return
	}
	for a := range r.At {
		r.At[a], r.Offset[a], r.Normal[a] = q.at[a], q.foot.Offset[a]-q.target[a], q.foot.Normal[a]
	}
	r.HK, r.Spread, r.Change = q.foot.HK, q.foot.Spread, q.foot.HK-s.HK
	r.Interface, r.Seed, r.Roughness, r.Doubt = q.inFront, int(q.seed), s.roughness, s.doubt
	w.Visit(w.number, r)
}

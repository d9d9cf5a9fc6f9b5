package levelset

import (
	"hkappa/internal/kernel"
	"hkappa/internal/parallel"
)

// advance takes so many Euler stages. A part's stage needs only the stage before
// of that part and its two neighbours, and any order that respects this gives
// the same bits. So a sweep takes several stages while parts are in the cache.
func (s *scheme) advance(stages int) {
	deepest := 10
	if len(s.images) > 0 {
		deepest = 1 // images tie distant parts together
	}
	for first := 0; first < stages; first += deepest {
		s.sweep(first, min(deepest, stages-first))
		dst, _ := s.arrays(first)
		s.copyImages(dst)
	}
}

// sweep shares the parts out in chunks. Each stage of a chunk stops one part
// further from its neighbours, and the wedges between chunks are filled last.
func (s *scheme) sweep(first, depth int) {
	parts := len(s.parts)
	chunks := max(min(4*s.jobs-3, parts/(2*depth)), 1)
	parallel.Each(s.jobs, chunks, func(_, k int) {
		lo, hi := parts*k/chunks, parts*(k+1)/chunks
		for head := lo; head < hi+depth; head++ {
			for d := range min(depth, head-lo+1) {
				if p := head - d; p < hi && (k == 0 || p >= lo+d) && (k == chunks-1 || p < hi-d) {
					s.euler(p, first+d)
				}
			}
		}
	})
	parallel.Each(s.jobs, chunks-1, func(_, k int) {
		border := parts * (k + 1) / chunks
		for d := range depth {
			for p := border - d; p < border+d; p++ {
				s.euler(p, first+d)
			}
		}
	})
}

func (s *scheme) arrays(stage int) (dst, src []float64) {
	if stage%2 == 0 {
		return s.stage, s.start.Values
	}
	return s.start.Values, s.stage
}

// euler takes a part through one stage. Odd stages end a TVD-RK2 iteration by
// taking the mean with φ.
func (s *scheme) euler(part, stage int) {
	p, average := &s.parts[part], stage%2 == 1
	dst, src := s.arrays(stage)
	p.front.advance(dst, src, s.step, average)
	kernel.Redistance(dst, src, p.segments, s.step, average)
	p.front.store(dst)
}

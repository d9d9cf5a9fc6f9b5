package main

import (
	"fmt"
	"math"
	"runtime"

	"hkappa/internal/format/stream"
)

// ball is a field of calls.py.
type ball struct {
	dims, width int
	cut         float64 // how many radii it is moved towards an edge
}

func (f ball) String() string { return fmt.Sprint(f.width, map[int]string{2: "²", 3: "³"}[f.dims]) }

var small, large, solid = ball{2, 256, 0}, ball{2, 1024, 0}, ball{3, 256, 0}

// call starts a work on a ball, and checks its mean error.
func (b *bench) call(work string, f ball, threads int, mostError float64) peer {
	p := b.startPeer(work, f.dims, f.width, f.cut, threads)
	if p.run != nil {
		require(p.Results[0] < mostError, "%s is off by %g on %v", work, p.Results[0], f)
		if f == small || f.cut != 0 {
			p.run = shortestOf(50, p.run) // a single call is over before the caches are warm
		}
	}
	return p
}

func shortestOf(rounds int, run contender) contender {
	return func() timing { return shortest(rounds, run)[0] }
}

func (b *bench) calls() {
	for _, c := range []struct {
		ball
		target float64
	}{{small, 1.5}, {large, 6}, {solid, 2}} {
		ours, numpy, floor := b.call("our_curvature", c.ball, 1, 1e-3), b.call("numpy_curvature", c.ball, 1, 2e-2), b.call("c_curvature", c.ball, 1, 2e-2)
		t := b.race(ours.run, numpy.run, floor.run)
		b.faster(fmt.Sprintf("`curvature`, %v", c.ball), t[0], numpy.Name, t[1], c.target)
		b.faster("the same", t[0], floor.Name, t[2], 0)
		b.stopPeers()
	}
	whole, cut := b.call("our_curvature", small, 1, 1e-3), b.call("our_curvature", ball{2, 256, 1.1}, 1, 1e-3)
	t := b.race(whole.run, cut.run)
	perNode := func(p peer, seconds float64) float64 {
		if p.run == nil {
			return math.NaN()
		}
		return seconds / p.Results[1]
	}
	b.within(fmt.Sprintf("A node of `curvature`, %v, cut by an edge", small), perNode(cut, t[1]), "uncut", perNode(whole, t[0]), 1.3, duration)
	for _, c := range []struct {
		ball
		target float64
	}{{large, 8}, {solid, 4}} {
		ours, marching := b.call("our_redistance", c.ball, 1, 1e-3), b.call("marched_redistance", c.ball, 1, 0.1)
		t := b.race(ours.run, marching.run)
		b.faster(fmt.Sprintf("`redistance`, %v", c.ball), t[0], marching.Name, t[1], c.target)
		b.stopPeers()
	}
	for _, name := range []string{"curvature", "redistance"}[:2*min(runtime.NumCPU()-1, 1)] {
		t := shortest(2*b.rounds, b.call("our_"+name, solid, 2, 1e-3).run, b.call("our_"+name, solid, 1, 1e-3).run)
		b.faster(fmt.Sprintf("`%s`, %v, in two threads", name, solid), t[0].Wall, "one thread", t[1].Wall, 1.7)
		b.stopPeers()
	}
}

func (b *bench) flow() {
	const steps = 500
	for _, scheme := range [][2]string{{"stable", "closest"}, {"differences", "pde"}} {
		b.pipe(1, "out.arrows", "flowbench --test moving --radius 12.8 --steps %d --method %s --redistance %s --times", steps, scheme[0], scheme[1])()
		step := b.column("out.arrows", stream.Table, "seconds")[0] / steps
		share := b.column("out.arrows", stream.Table, "library_share")[0]
		b.within(fmt.Sprintf("`%s` and `%s`", scheme[0], scheme[1]), share*step, "the whole step", step, 0, duration)
	}
}

package main

import (
	"math"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// timing is what some work took, in seconds.
type timing struct {
	Wall float64 `json:"wall"`
	CPU  float64 `json:"cpu"`
	peak float64 // bytes in memory, summed over a pipe's processes
}

// A contender does some work once. That of a missing peer is nil.
type contender func() timing

// shortest lets the contenders take turns, so that a change in the machine's
// speed meets them all, and returns each one's least figures. They are NaN for nil.
func shortest(rounds int, contenders ...contender) []timing {
	best := make([]timing, len(contenders))
	for round := range rounds {
		for k, run := range contenders {
			t := timing{math.NaN(), math.NaN(), math.NaN()}
			if run != nil {
				t = run()
			}
			if round > 0 {
				t = timing{min(t.Wall, best[k].Wall), min(t.CPU, best[k].CPU), min(t.peak, best[k].peak)}
			}
			best[k] = t
		}
	}
	return best
}

// seconds is the time of work on one core.
func (b *bench) seconds(t timing) float64 {
	if b.cpuClock {
		return t.CPU
	}
	return t.Wall
}

// race returns the shortest seconds of contenders that use one core. Each runs
// twice in its turn: the first run pays for memory that the system took back
// meanwhile, which can triple NumPy's time in a virtual machine.
func (b *bench) race(contenders ...contender) (seconds []float64) {
	var twice []contender
	for _, run := range contenders {
		twice = append(twice, run, run)
	}
	for pair := range slices.Chunk(shortest(b.rounds, twice...), 2) {
		seconds = append(seconds, min(b.seconds(pair[0]), b.seconds(pair[1])))
	}
	return seconds
}

// inProcess runs work here, with the garbage collector on the same core.
func inProcess(work func()) contender {
	return func() timing {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		start, before := time.Now(), ownCPU()
		work()
		return timing{Wall: time.Since(start).Seconds(), CPU: ownCPU() - before}
	}
}

func ownCPU() float64 {
	var usage syscall.Rusage
	check(syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return cpuSeconds(&usage)
}

func cpuSeconds(usage *syscall.Rusage) float64 {
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

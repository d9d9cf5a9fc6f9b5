// Package parallel spreads work over goroutines in ways whose results do not
// depend on how many there are. A worker's panic is raised in the caller, where
// a tool can report it and clean up. So is its fault on a mapped file that has shrunk.
package parallel

import (
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each calls work(worker, k) for k = 0 … n−1. Calls with the same worker, which
// is below jobs, never overlap, so each worker can own scratch space.
func Each(jobs, n int, work func(worker, k int)) {
	if jobs <= 1 || n <= 1 {
		for k := range n {
			work(0, k)
		}
		return
	}
	new(Team).Each(jobs, n, work)
}

// A Team runs Each again and again without allocating. Its zero value is ready.
type Team struct {
	work          func(worker, k int)
	n             int
	next, workers atomic.Int64
	group         sync.WaitGroup
	failure       relay
	help          func()
}

// Each is the function of that name.
func (t *Team) Each(jobs, n int, work func(worker, k int)) {
	if t.help == nil {
		t.help = func() {
			defer t.group.Done()
			debug.SetPanicOnFault(true)
			t.run(int(t.workers.Add(1)))
		}
	}
	t.work, t.n = work, n
	t.next.Store(0)
	t.workers.Store(0)
	t.failure.cause.Store(nil)
	for range min(jobs, n) - 1 {
		t.group.Add(1)
		go t.help()
	}
	t.run(0)
	t.group.Wait()
	t.failure.raise()
}

func (t *Team) run(worker int) {
	defer t.failure.catch()
	for k := int(t.next.Add(1)) - 1; k < t.n; k = int(t.next.Add(1)) - 1 {
		t.work(worker, k)
	}
}

// Both calls two functions: at once, or with one job in turn.
func Both(jobs int, first, second func()) {
	Each(jobs, 2, func(_, k int) { [2]func(){first, second}[k]() })
}

// Blocks is Each over the ranges lo ≤ k < hi, of the given size, that cover 0 … n−1.
func Blocks(jobs, n, size int, work func(worker, lo, hi int)) {
	Each(jobs, (n+size-1)/size, func(worker, k int) { work(worker, k*size, min((k+1)*size, n)) })
}

// Ordered calls consume(produce(k)) for k = 0 … n−1 in order, with up to jobs
// calls of produce running ahead. It holds a few results a job at a time, and
// stops at consume's first error.
func Ordered[T any](jobs, n int, produce func(k int) T, consume func(T) error) error {
	jobs = max(jobs, 1)
	pending := make(chan chan T, 8*jobs)
	running := make(chan struct{}, jobs)
	stop := make(chan struct{})
	defer close(stop)
	var failure relay
	go func() {
		defer close(pending)
		for k := range n {
			result := make(chan T, 1)
			select {
			case pending <- result:
			case <-stop:
				return
			}
			running <- struct{}{}
			go func() {
				defer func() { close(result); <-running }()
				defer failure.catch()
				debug.SetPanicOnFault(true)
				result <- produce(k)
			}()
		}
	}()
	for result := range pending {
		value := <-result
		failure.raise()
		if err := consume(value); err != nil {
			return err
		}
	}
	return nil
}

// A relay carries a panic from one goroutine to another.
type relay struct{ cause atomic.Pointer[any] }

func (r *relay) catch() {
	if cause := recover(); cause != nil {
		kept := cause // so that only a panic allocates
		r.cause.CompareAndSwap(nil, &kept)
	}
}

func (r *relay) raise() {
	if cause := r.cause.Load(); cause != nil {
		panic(*cause)
	}
}

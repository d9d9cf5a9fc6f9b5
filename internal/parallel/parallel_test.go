package parallel

import (
	"errors"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestBlocksCoverEachIndexOnceWithPrivateWorkers(t *testing.T) {
	for _, jobs := range []int{0, 1, 2, 7} {
		for _, n := range []int{0, 1, 5, 6, 1000} {
			visits, busy := make([]atomic.Int32, n), make([]atomic.Bool, max(jobs, 1))
			Blocks(jobs, n, 3, func(worker, lo, hi int) {
				if busy[worker].Swap(true) {
					t.Errorf("worker %d overlaps itself", worker)
				}
				runtime.Gosched()
				for k := lo; k < hi; k++ {
					visits[k].Add(1)
				}
				busy[worker].Store(false)
			})
			for k := range visits {
				if count := visits[k].Load(); count != 1 {
					t.Fatalf("%d jobs visited %d of %d %d times", jobs, k, n, count)
				}
			}
		}
	}
}

func TestEachRunsJobsAtOnce(t *testing.T) {
	meeting := make(chan int)
	Each(2, 2, func(worker, _ int) {
		select {
		case meeting <- worker:
		case other := <-meeting:
			if other == worker {
				t.Error("both calls have one worker")
			}
		}
	})
}

func TestOrderedKeepsOrderAndBoundsWorkAhead(t *testing.T) {
	const n = 500
	for _, jobs := range []int{0, 1, 3} {
		var produced, running atomic.Int32
		var got []int
		err := Ordered(jobs, n, func(k int) int {
			if int(running.Add(1)) > max(jobs, 1) {
				t.Errorf("more than %d jobs", jobs)
			}
			for range k * 7 % 5 {
				runtime.Gosched()
			}
			produced.Add(1)
			running.Add(-1)
			return k
		}, func(k int) error {
			for range 20 {
				runtime.Gosched()
			}
			if ahead := int(produced.Load()) - k; ahead > 10*max(jobs, 1) {
				t.Errorf("%d results are held", ahead)
			}
			got = append(got, k)
			return nil
		})
		if err != nil || len(got) != n || !slices.IsSorted(got) {
			t.Errorf("%d jobs gave %v, %v", jobs, err, got)
		}
	}
}

func TestOrderedStopsAtAnError(t *testing.T) {
	failure := errors.New("disk full")
	var produced atomic.Int32
	err := Ordered(2, 1e6, func(int) int { return int(produced.Add(1)) }, func(int) error { return failure })
	if err != failure || produced.Load() > 100 {
		t.Errorf("got %v after %d results", err, produced.Load())
	}
}

func TestAWorkersPanicReachesTheCaller(t *testing.T) {
	fail := func(k int) int {
		if k == 7 {
			panic("fault")
		}
		return k
	}
	for name, run := range map[string]func(){
		"Each":    func() { Each(3, 20, func(_, k int) { fail(k) }) },
		"Ordered": func() { _ = Ordered(3, 20, fail, func(int) error { return nil }) },
	} {
		func() {
			defer func() {
				if cause := recover(); cause != "fault" {
					t.Errorf("%s raised %v", name, cause)
				}
			}()
			run()
		}()
	}
}

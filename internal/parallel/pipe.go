package parallel

import "sync/atomic"

// PipeDepth is the most items that a Pipe holds, with the one being consumed.
const PipeDepth = 4

// Pipe consumes what produce sends, in order, and with two jobs or more while
// produce goes on. After consume's first error, send returns that error.
func Pipe[T any](jobs int, produce func(send func(T) error) error, consume func(T) error) (err error) {
	if jobs <= 1 {
		return produce(consume)
	}
	items := make(chan T, PipeDepth-1)
	var failure atomic.Value
	failed := func() error {
		err, _ := failure.Load().(error)
		return err
	}
	Each(2, 2, func(_, side int) {
		if side == 0 {
			defer close(items)
			err = produce(func(item T) error {
				items <- item
				return failed()
			})
			return
		}
		defer func() {
			for range items { // so that a failure does not leave produce waiting
			}
		}()
		for item := range items {
			if err := consume(item); err != nil {
				failure.Store(err)
				return
			}
		}
	})
	if err == nil {
		return failed()
	}
	return err
}

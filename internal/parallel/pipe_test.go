package parallel

import (
	"errors"
	"slices"
	"testing"
)

func TestPipeKeepsOrderAndStopsAtAnError(t *testing.T) {
	errFull := errors.New("full")
	for _, jobs := range []int{1, 2} {
		for _, count := range []int{3, 4, 1000} {
			var got []int
			sent := 0
			err := Pipe(jobs, func(send func(int) error) error {
				for ; sent < count; sent++ {
					if err := send(sent); err != nil {
						return err
					}
				}
				return nil
			}, func(k int) error {
				if k == 3 {
					return errFull
				}
				got = append(got, k)
				return nil
			})
			if !slices.Equal(got, []int{0, 1, 2}) || (err == errFull) != (count > 3) || sent > 3+PipeDepth {
				t.Errorf("%d jobs: got %v and %v after sending %d of %d", jobs, got, err, sent, count)
			}
		}
	}
}

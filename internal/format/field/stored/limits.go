package stored

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/sys/unix"
)

const (
	MaxSide   = 1 << 21 // nodes along one axis
	MaxValues = 1 << 30 // values of one array
	MaxBytes  = 4 << 30 // of an input that is piped or unpacked, and so not mapped
)

// ErrTooLarge marks input that is sound but does not fit.
var ErrTooLarge = errors.New("too large")

// Count returns the number of values in an array of the given shape, or an
// error if the shape is empty or beyond the limits.
func Count(shape ...int) (int, error) {
	count := 1
	for _, n := range shape {
		switch {
		case n < 1:
			return 0, fmt.Errorf("an array of %s values is empty; save the field again", Shape(shape))
		case n > MaxSide || count*n > MaxValues:
			return 0, fmt.Errorf("an array of %s values is beyond the limits of %d along an axis and %d in all; keep only a band around the interface, as rows of x, y, phi",
				Shape(shape), MaxSide, MaxValues)
		}
		count *= n
	}
	return count, nil
}

// Shape spells a shape for a message: 3 × 4.
func Shape(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
}

// Short is the error for data that end before their header says.
func Short(claimed, held int, unit string) error {
	return fmt.Errorf("the header promises %d %s but only %d follow: the file is cut or damaged; copy or save it again", claimed, unit, held)
}

// Afford returns an error if the process cannot take so many more bytes.
// Asking the kernel first turns a fatal allocation failure into a message.
func Afford(bytes int) error {
	const small, headroom = 16 << 20, 256 << 20
	if bytes < small {
		return nil
	}
	probe, err := unix.Mmap(-1, 0, bytes+headroom, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return fmt.Errorf("%w: the next %d MB of memory are not available; crop the field, or raise the memory limit", ErrTooLarge, bytes>>20)
	}
	return unix.Munmap(probe)
}

// ReadAll reads r to its end. Memory grows with what arrives, never with what
// a header claims, and stops at MaxBytes.
func ReadAll(r io.Reader) ([]byte, error) {
	data := make([]byte, 0, 64<<10)
	for {
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		switch {
		case err == io.EOF:
			return data, nil
		case err != nil:
			return nil, err
		case len(data) >= MaxBytes:
			return nil, fmt.Errorf("%w: piped or compressed input is limited to %d GiB; pass it as an uncompressed file", ErrTooLarge, MaxBytes>>30)
		case len(data) == cap(data):
			if err := Afford(2 * len(data)); err != nil {
				return nil, err
			}
			data = append(make([]byte, 0, 2*len(data)), data...)
		}
	}
}

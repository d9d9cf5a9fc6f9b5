package stored

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/sys/unix"

	"hkappa/internal/format/room"
)

const (
	MaxSide   = 1 << 21 // nodes along one axis
	MaxValues = 1 << 30 // values of one array
	MaxRows   = 1 << 28 // lines along z of the grid around a 3D table
	MaxSteps  = 1 << 16 // time steps in a file of several arrays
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
		case n > MaxValues || count*n > MaxValues || n > MaxSide && len(Squeezed(shape)) > 1:
			return 0, fmt.Errorf("an array of %s values is beyond the limits of %d along an axis and %d in all; keep only a band around the interface, as rows of x, y, phi",
				Shape(shape), MaxSide, MaxValues)
		}
		count *= n
	}
	return count, nil
}

// BestRatio is how many times its own size deflated data can unpack to. LZ4's is lower.
const BestRatio = 1032

// Shape spells a shape for a message: 3 × 4.
func Shape(shape []int) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(shape), "[]"), " ", " × ")
}

// Short is the error for data that end before their header says.
func Short(claimed, held int, unit string) error {
	return fmt.Errorf("the header promises %d %s but only %d follow: the file is cut or damaged; copy or save it again", claimed, unit, held)
}

// ReadFull fills data, or says that the file is cut.
func ReadFull(r io.Reader, data []byte) error {
	_, err := io.ReadFull(r, data)
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errors.New("the values end early: the file is cut or damaged; copy or save it again")
	}
	return err
}

// Afford returns an error if the process cannot take so many more bytes.
func Afford(bytes int) error {
	if !room.Available(bytes) {
		return fmt.Errorf("%w: the next %d MB of memory are not available; crop the field, or raise the memory limit", ErrTooLarge, bytes>>20)
	}
	return nil
}

// ReadAll reads r to its end. Memory grows with what arrives, never with what
// a header claims, and stops at MaxBytes. The pieces wait outside Go's heap, so
// that each can be given back as soon as it is copied.
func ReadAll(r io.Reader) ([]byte, error) {
	const pieceSize = 4 << 20
	var pieces [][]byte
	defer func() {
		for _, piece := range pieces {
			_ = unix.Munmap(piece) // it fails only for what is not a mapping
		}
	}()
	size := 0
	for ended := false; !ended; {
		if size >= MaxBytes {
			return nil, fmt.Errorf("%w: piped or compressed input is limited to %d GiB; pass it as an uncompressed file", ErrTooLarge, MaxBytes>>30)
		}
		if size%pieceSize == 0 && size/pieceSize == len(pieces) {
			if err := Afford(size + 2*pieceSize); err != nil {
				return nil, err
			}
			piece, err := unix.Mmap(-1, 0, pieceSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
			if err != nil {
				return nil, fmt.Errorf("%w: %w", ErrTooLarge, err)
			}
			pieces = append(pieces, piece)
		}
		n, err := r.Read(pieces[len(pieces)-1][size%pieceSize:])
		if size, ended = size+n, err == io.EOF; err != nil && !ended {
			return nil, err
		}
	}
	data := make([]byte, size)
	for start := 0; len(pieces) > 0; start, pieces = start+pieceSize, pieces[1:] {
		copy(data[min(start, size):], pieces[0])
		_ = unix.Munmap(pieces[0])
	}
	return data, nil
}

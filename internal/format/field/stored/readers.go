package stored

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
)

// Unpacked is a decompressor whose errors explain themselves.
type Unpacked struct {
	Codec string
	io.Reader
}

func (u Unpacked) Read(p []byte) (int, error) {
	n, err := u.Reader.Read(p)
	if err != nil && err != io.EOF {
		err = Damaged(u.Codec, err)
	}
	return n, err
}

const mostZstdWindow = 1 << 27 // the zstd program's own default

// Unzstd returns a decoder that starts no goroutines, and so needs no closing.
func Unzstd(r io.Reader) (io.Reader, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostZstdWindow))
}

// Damaged is the error for a decompressor's failure.
func Damaged(codec string, cause error) error {
	if errors.Is(cause, zstd.ErrWindowSizeExceeded) || errors.Is(cause, zstd.ErrDecoderSizeExceeded) {
		return fmt.Errorf("%w: the zstd window exceeds the limit of %d MiB; unpack the file first, with zstd's long mode", ErrTooLarge, mostZstdWindow>>20)
	}
	return fmt.Errorf("the %s data are cut or damaged (%v); copy or save the file again", codec, cause)
}

// Refill returns a reader of what next supplies, piece by piece. An empty piece
// is the end. next may reuse its buffer.
func Refill(next func() ([]byte, error)) io.Reader { return &refill{next: next} }

type refill struct {
	next func() ([]byte, error)
	rest []byte
}

func (r *refill) Read(p []byte) (n int, err error) {
	if len(r.rest) == 0 {
		if r.rest, err = r.next(); err != nil || len(r.rest) == 0 {
			return 0, cmp.Or(err, io.EOF)
		}
	}
	n = copy(p, r.rest)
	r.rest = r.rest[n:]
	return n, nil
}

// Bits returns a reader of one byte for each bit of r, the highest bit first.
func Bits(r io.Reader) io.Reader {
	packed, bits := make([]byte, 512), make([]byte, 8*512)
	return Refill(func() ([]byte, error) {
		n, err := io.ReadAtLeast(r, packed, 1)
		for k := range 8 * n {
			bits[k] = packed[k/8] >> (7 - k%8) & 1
		}
		return bits[:8*n], err
	})
}

// Inflate fills dst with exactly the content of zlib data, and verifies their checksum.
func Inflate(dst, src []byte) error {
	r, err := zlib.NewReader(bytes.NewReader(src))
	if err != nil {
		return err
	}
	return ReadExactly(r, dst)
}

// ErrLength is the cause when compressed data unpack to another size than they should.
var ErrLength = errors.New("wrong length")

// ReadExactly fills dst, and checks that r then ends well.
func ReadExactly(r io.Reader, dst []byte) error {
	if _, err := io.ReadFull(r, dst); err != nil {
		return err
	}
	extra, err := io.CopyN(io.Discard, r, 1)
	switch {
	case extra > 0:
		return ErrLength
	case err == io.EOF:
		return nil
	}
	return err
}

// ReadThrough fills a view from a decompressor, whose end then verifies the checksum.
func ReadThrough(r io.Reader, v View, t Type) error {
	if err := v.Read(r, t); err != nil {
		return err
	}
	_, err := io.Copy(io.Discard, r)
	return err
}

package stream

import (
	"errors"
	"fmt"
	"strings"

	"hkappa/internal/format/room"
)

// Limits on one message. A stream may hold any number of messages.
const (
	maxHeaderBytes = 64 << 20
	maxBatchBytes  = 1 << 30 // stored, and again when decompressed
	maxBatchRows   = 1 << 26
	maxSchemaItems = 1 << 16 // columns, nested fields and metadata keys
	maxNesting     = 32
)

var (
	errBatchTooLarge = errors.New("a batch is larger than the limit of 1 GiB or 67 million rows; write the table in smaller batches")
	errNoMemory      = errors.New("a batch is too large for the memory that is available; write the table in smaller batches, or raise the memory limit")
)

// budget is an Arrow allocator that panics, recoverably, instead of running
// out of memory. What it hands out belongs to the garbage collector.
type budget struct {
	left  int
	spare chan []byte // what Reader.Recycle was given
}

func newBudget() *budget { return &budget{left: maxBatchBytes} }

func (b *budget) spend(size int) {
	if size < 0 || size > b.left {
		panic(errBatchTooLarge)
	}
	b.left -= size
}

func (b *budget) Allocate(size int) []byte {
	if b.spend(size); !room.Available(size) {
		panic(errNoMemory)
	}
	select {
	case spare := <-b.spare:
		if len(spare) == size {
			clear(spare)
			return spare
		}
	default:
	}
	return make([]byte, size)
}

func (b *budget) Reallocate(size int, old []byte) []byte {
	grown := b.Allocate(size)
	copy(grown, old)
	return grown
}

func (b *budget) Free([]byte) {}

// recoverAs turns a panic into an error: Arrow and flatbuffers panic on bad input.
func recoverAs(err *error, what string) {
	if cause := recover(); cause != nil {
		*err = reword(what, fmt.Sprint(cause))
	}
}

// reword explains a panic, of which Arrow may have kept only the text.
func reword(what, cause string) error {
	for _, limit := range []error{errBatchTooLarge, errNoMemory, errSchemaTooLarge} {
		if strings.Contains(cause, limit.Error()) {
			return limit
		}
	}
	if strings.Contains(cause, "runtime error") || strings.Contains(cause, "interface conversion") {
		cause = "its types, lengths and offsets do not fit together; make or copy it again"
	}
	return fmt.Errorf("%s: %s", what, cause)
}

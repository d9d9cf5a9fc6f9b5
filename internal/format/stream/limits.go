package stream

import (
	"errors"
	"fmt"
)

// Limits on one message. A stream may hold any number of messages.
const (
	maxHeaderBytes = 64 << 20
	maxBatchBytes  = 1 << 30 // stored, and again when decompressed
	maxBatchRows   = 1 << 26
	maxSchemaItems = 1 << 16 // columns, nested fields and metadata keys
	maxNesting     = 32
)

var errBatchTooLarge = errors.New("a batch claims more than the limit of 1 GiB or 67 million rows; " +
	"the file is damaged, or must be written in smaller batches")

// budget is an Arrow allocator that panics, recoverably, instead of running
// out of memory. What it hands out belongs to the garbage collector.
type budget struct{ left int }

func newBudget() *budget { return &budget{left: maxBatchBytes} }

func (b *budget) spend(size int) {
	if size < 0 || size > b.left {
		panic(errBatchTooLarge)
	}
	b.left -= size
}

func (b *budget) Allocate(size int) []byte {
	b.spend(size)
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
		*err = fmt.Errorf("%s: %v", what, cause)
	}
}

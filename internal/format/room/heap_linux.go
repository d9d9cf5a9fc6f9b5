package room

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// ballast is never touched, so it takes no memory. It puts off the first collections.
var ballast []byte

// PrepareHeap suits the heap to a short process that fills large arrays. Faults
// on small pages would take a fifth of its time, and on one core. So it grows the
// heap, asks for huge pages there, and frees it again.
func PrepareHeap() {
	const prepared, deferred = 256 << 20, 16 << 20
	if !Available(8 * prepared) { // address space is short
		return
	}
	ballast = make([]byte, deferred)
	_ = unix.Madvise(make([]byte, prepared), unix.MADV_HUGEPAGE) // only advice
	runtime.GC()
}

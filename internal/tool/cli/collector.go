package cli

import (
	"runtime"
	"runtime/debug"
)

// deferCollection puts the first garbage collection off until the heap holds
// 32 MB, and not 4. Most runs are over by then.
func deferCollection() {
	const usual, first = 100, 800
	if before := debug.SetGCPercent(first); before != usual { // the user has set GOGC
		debug.SetGCPercent(before)
		return
	}
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		if since := debug.SetGCPercent(usual); since != first { // the tool has chosen for itself
			debug.SetGCPercent(since)
		}
	}, struct{}{})
}

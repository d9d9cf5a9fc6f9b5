//go:build !linux

package room

// PrepareHeap does nothing where huge pages cannot be asked for.
func PrepareHeap() {}

// Package room tells whether an allocation can succeed, since one that fails
// ends a Go program with a trace.
package room

import "golang.org/x/sys/unix"

// Available asks the kernel whether the process can take so many more bytes.
func Available(bytes int) bool {
	const small, headroom = 16 << 20, 256 << 20
	if bytes < small {
		return true
	}
	probe, err := unix.Mmap(-1, 0, bytes+headroom, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON)
	return err == nil && unix.Munmap(probe) == nil
}

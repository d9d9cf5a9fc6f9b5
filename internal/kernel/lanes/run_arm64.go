package lanes

import "hkappa/internal/kernel"

//go:noescape
func runNEON(code *instruction, rows *Row, outputs *float32, outputStride int)

// runVector reports false if the plain kernels are in use.
func runVector(code *instruction, rows *Row, outputs *float32, outputStride int) bool {
	if kernel.Current() == kernel.Plain {
		return false
	}
	runNEON(code, rows, outputs, outputStride)
	return true
}

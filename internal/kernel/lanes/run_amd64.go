package lanes

import "hkappa/internal/kernel"

//go:noescape
func runAVX2(code *instruction, rows *Row, outputs *float32, outputStride int)

//go:noescape
func runAVX512(code *instruction, rows *Row, outputs *float32, outputStride int)

// runVector reports false if the plain kernels are in use.
func runVector(code *instruction, rows *Row, outputs *float32, outputStride int) bool {
	switch kernel.Current() {
	case "avx512":
		runAVX512(code, rows, outputs, outputStride)
	case "avx2":
		runAVX2(code, rows, outputs, outputStride)
	default:
		return false
	}
	return true
}

//go:build !amd64 && !arm64

package lanes

func runVector(*instruction, *Row, *float32, int) bool { return false }

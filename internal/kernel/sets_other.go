//go:build !amd64

package kernel

func supported() []*vectorSet { return nil }

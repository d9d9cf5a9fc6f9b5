package kernel

import "golang.org/x/sys/cpu"

var avx2 = vectorSet{
	name: "avx2", bytes: 32, wide: 2,
	wide32: panel32WideAVX2, narrow32: panel32NarrowAVX2,
	wide64: panel64WideAVX2, narrow64: panel64NarrowAVX2,
	adam: adamAVX2, silu: siluAVX2, redistance: redistanceAVX2, redistanceFront: redistanceFrontAVX2,
	transpose: transposeAVX2, sameSide: sameSideAVX2,
}

var avx512 = vectorSet{
	name: "avx512", bytes: 64, wide: 4,
	wide32: panel32WideAVX512, narrow32: panel32NarrowAVX512,
	wide64: panel64WideAVX512, narrow64: panel64NarrowAVX512,
	adam: adamAVX512, silu: siluAVX512, redistance: redistanceAVX512, redistanceFront: redistanceFrontAVX512,
	transpose: transposeAVX2, sameSide: sameSideAVX2,
}

func supported() []*vectorSet {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return []*vectorSet{&avx512, &avx2}
	}
	return []*vectorSet{&avx2}
}

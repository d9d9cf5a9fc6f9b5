package kernel

// Every arm64 processor has NEON. The kernels that are missing here run as their twins.
var neon = vectorSet{
	name: "neon", bytes: 16, wide: 4,
	product32: []productFunc[float32]{product32x1NEON, product32x2NEON, product32x3NEON, product32x4NEON},
	product64: []productFunc[float64]{product64x1NEON, product64x2NEON, product64x3NEON, product64x4NEON},
	silu:      siluNEON, siluValues: siluValuesNEON,
}

func supported() []*vectorSet { return []*vectorSet{&neon} }

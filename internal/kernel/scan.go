package kernel

// SameSide counts the leading values whose product with sign is positive and finite.
func SameSide(values []float64, sign float64) int {
	const perBlock = 16
	n := 0
	if vector.sameSide != nil && len(values) >= perBlock {
		n = perBlock * vector.sameSide(&values[0], len(values)/perBlock, sign)
	}
	for n < len(values) && values[n]*sign > 0 && values[n]-values[n] == 0 {
		n++
	}
	return n
}

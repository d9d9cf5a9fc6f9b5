package pointlist

import (
	"fmt"
	"math"
	"slices"
)

// Varying takes one coordinate of each node of a structured mesh, and returns
// the index along which it varies, with its values there. The index is −1 if it
// is constant. It refuses a coordinate that depends on several indices.
func Varying(name byte, positions []float64, shape []int, fortran bool) (index int, line []float64, err error) {
	index, stride, widest, along := -1, 1, 0.0, 1
	for turn := range shape {
		k := len(shape) - 1 - turn
		if fortran {
			k = turn
		}
		if span := math.Abs(positions[(shape[k]-1)*stride] - positions[0]); span > widest {
			index, widest, along = k, span, stride
		}
		stride *= shape[k]
	}
	tolerance := 1e-6*math.Abs(positions[0]) + 1e-12
	if line = positions[:1]; widest <= tolerance && slices.Max(positions)-slices.Min(positions) <= 2*tolerance {
		return -1, line, nil
	}
	if index >= 0 {
		line, tolerance = make([]float64, shape[index]), slack*widest/float64(shape[index]-1)
		for k := range line {
			line[k] = positions[k*along]
		}
	}
	for k, position := range positions {
		if !(math.Abs(position-line[k/along%len(line)]) <= tolerance) {
			return 0, nil, fmt.Errorf("the grid is bent or turned: %c depends on more than one index; resample the field on a uniform grid", name)
		}
	}
	return index, line, nil
}

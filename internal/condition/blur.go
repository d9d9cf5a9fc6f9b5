package condition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hkappa/internal/grid"
	"hkappa/internal/parallel"
)

func gaussian(x float64) float64 { return math.Exp(-x * x / 2) }

// sharpGaussian has no second moment. A plain one would shrink every drop by width²/2r.
func sharpGaussian(x float64) float64 { return (3 - x*x) * gaussian(x) }

// sharpGaussianPeak is its middle value at unit area: the slope that it gives a unit step.
const sharpGaussianPeak = 3 / (2 * math.Sqrt2 * math.SqrtPi)

// kernelReach is where a kernel is cut off, in widths.
const kernelReach = 4.5

// taps returns one side of a kernel that sums to 1, for an axis of the given length.
func taps(kernel func(float64) float64, width float64, length int) []float64 {
	weights := make([]float64, int(min(kernelReach*width, float64(4*length)))+1)
	for k := range weights {
		weights[k] = kernel(float64(k) / width)
	}
	floats.Scale(1/(2*floats.Sum(weights)-weights[0]), weights)
	return weights
}

// blur convolves f with a kernel along both axes, for the nodes of a region.
func blur(f *grid.Field, region *grid.Region, kernel func(float64) float64, width float64, jobs int) *grid.Field {
	alongI, alongJ := taps(kernel, width*f.H()/f.Spacing[0], f.Shape[0]), taps(kernel, width*f.H()/f.Spacing[1], f.Shape[1])
	needed := f.Near(region, grid.Vector{0, float64(len(alongJ))}).Intersect(f.Nodes)
	return blurAlong(blurAlong(f, needed, 1, 0, alongI, jobs), region, 0, 1, alongJ, jobs)
}

// blurAlong convolves along (di, dj). Where data end, their last value goes on.
func blurAlong(f *grid.Field, region *grid.Region, di, dj int, weights []float64, jobs int) *grid.Field {
	out := &grid.Field{Frame: f.Frame, Nodes: region, Values: make([]float64, region.Len())}
	first, end := region.Rows()
	parallel.Blocks(jobs, end-first, 16, func(_, lo, hi int) {
		for i := first + lo; i < first+hi; i++ {
			for _, span := range region.Row(i) {
				sum := out.Run(span)
				last, next := make([]float64, len(sum)), make([]float64, len(sum))
				for _, side := range [2]int{-1, 1} {
					f.ReadRow(last, i, span.Lo)
					floats.AddScaled(sum, weights[0]/2, last)
					for step := 1; step < len(weights); step++ {
						f.ReadLine(next, grid.Index{i + side*step*di, span.Lo + side*step*dj})
						for k, v := range next {
							if finite(v) {
								last[k] = v
							}
						}
						floats.AddScaled(sum, weights[step], last)
					}
				}
			}
		}
	})
	return out
}

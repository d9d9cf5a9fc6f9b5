package main

import (
	"math"

	"hkappa/internal/curvature"
)

// The figures in this file are those of L. Á. Larios-Cárdenas and F. Gibou,
// J. Sci. Comput., doi:10.1007/s10915-022-01952-2.

// absent stands where the paper has no figure.
var absent = math.NaN()

type architecture struct {
	components, width int
	l2                float64
	rows, parameters  int
}

const publishedLayers = 4

// Table 1, by η.
var publishedArchitectures = map[int]architecture{
	6:  {20, 130, 5e-6, 1464020, 53951},
	7:  {18, 130, 5e-6, 1473359, 53691},
	8:  {18, 120, 5e-6, 1472775, 45961},
	9:  {18, 130, 5e-6, 1464407, 53691},
	10: {18, 130, 1e-5, 1468513, 53691},
	11: {18, 120, 7e-6, 1462741, 45961},
}

type dataErrors struct{ mae, maxae, rmse float64 }

// Table 2, by η.
var publishedDataErrors = map[int]struct{ network, baseline dataErrors }{
	6:  {dataErrors{3.660305e-4, 1.397054e-2, 5.713122e-4}, dataErrors{1.975861e-2, 1.542492e-1, 3.095603e-2}},
	7:  {dataErrors{3.923205e-4, 1.541521e-2, 6.269966e-4}, dataErrors{1.977165e-2, 1.541942e-1, 3.090897e-2}},
	8:  {dataErrors{3.991765e-4, 1.369361e-2, 6.332734e-4}, dataErrors{1.979684e-2, 1.549115e-1, 3.094043e-2}},
	9:  {dataErrors{3.952077e-4, 1.295839e-2, 6.336660e-4}, dataErrors{1.983267e-2, 1.524857e-1, 3.097143e-2}},
	10: {dataErrors{4.427094e-4, 1.342434e-2, 7.062269e-4}, dataErrors{1.982013e-2, 1.549863e-1, 3.095504e-2}},
	11: {dataErrors{4.293997e-4, 1.456045e-2, 6.879887e-4}, dataErrors{1.983361e-2, 1.551221e-1, 3.098202e-2}},
}

type roseFigures struct{ mae, maxae, seconds float64 }

// Table 3, by η: the hybrid at ν = 10, and the baseline at ν = 10 and 20. Its
// reduction factors and costs follow from these.
var publishedRoses = map[int][3]roseFigures{
	6:  {{2.27828e-3, 1.67204e-2, 0.010069}, {9.31478e-3, 1.37868e-1, 0.007960}, {9.17273e-3, 1.37366e-1, 0.014384}},
	7:  {{7.37148e-4, 1.36763e-2, 0.020830}, {3.46929e-3, 1.34981e-1, 0.016341}, {3.16221e-3, 1.36403e-1, 0.031805}},
	8:  {{4.59714e-4, 2.27442e-2, 0.050951}, {1.43790e-3, 9.83639e-2, 0.041263}, {1.12260e-3, 9.93208e-2, 0.076359}},
	9:  {{3.91830e-4, 9.21459e-3, 0.110962}, {8.23963e-4, 1.05026e-1, 0.093926}, {4.97385e-4, 1.05255e-1, 0.180637}},
	10: {{4.01385e-4, 1.20870e-2, 0.229452}, {5.84885e-4, 9.31230e-2, 0.207452}, {2.05082e-4, 9.39947e-2, 0.411581}},
	11: {{4.60019e-4, 9.06714e-3, 0.510308}, {5.44016e-4, 8.50492e-2, 0.473656}, {1.03791e-4, 8.43886e-2, 0.917335}},
}

func publishedRose(eta, steps int, method curvature.Method) roseFigures {
	switch {
	case method == curvature.Paper && steps == usualSteps:
		return publishedRoses[eta][0]
	case method == curvature.Baseline && steps == usualSteps:
		return publishedRoses[eta][1]
	case method == curvature.Baseline && steps == doubledSteps:
		return publishedRoses[eta][2]
	}
	return roseFigures{absent, absent, absent}
}

// previous is the authors' earlier hybrid system (J. Comput. Phys. 111291,
// 2022), whose networks we do not have.
const previous curvature.Method = "previous"

// The rose and the grids of the convergence study.
const convergenceRose, coarsest, finest = 7, 7, 10

// Tables 4 and 5: errors in κ, from the coarsest grid to the finest. Their
// orders follow from these, but for two.
var (
	publishedConvergenceMAE = map[curvature.Method][]float64{
		curvature.Paper:    {0.094355, 0.086604, 0.130005, 0.184768},
		previous:           {0.177896, 0.120624, 0.140138, 0.199658},
		curvature.Baseline: {0.444069, 0.208758, 0.156913, 0.201407},
	}
	publishedConvergenceMaxAE = map[curvature.Method][]float64{
		curvature.Paper:    {1.750567, 1.083348, 1.718821, 1.249617},
		previous:           {4.841265, 1.335203, 1.503125, 1.580569},
		curvature.Baseline: {17.27762, 5.143841, 2.459796, 1.492718},
	}
	// Table 5 prints these orders for previous, by η, where its errors give −0.17 and −0.07.
	strayOrders = map[int]float64{9: -0.29, 10: -0.21}
)

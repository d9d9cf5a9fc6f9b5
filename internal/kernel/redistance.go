package kernel

import "math"

// SegmentSlack is how many nodes past a segment's end a vector may reach.
const SegmentSlack = 7

// RedistanceStep holds the scalars of an Euler stage.
type RedistanceStep struct {
	axes    int
	scalars [7]float64 // 1/h for each axis, the time step, and constants
}

// NewRedistanceStep returns the stage for cells with the given two or three sides.
func NewRedistanceStep(sides ...float64) RedistanceStep {
	step := RedistanceStep{len(sides), [7]float64{3: math.Inf(1), 0.5, 1, math.Copysign(0, -1)}}
	for axis, h := range sides {
		step.scalars[axis], step.scalars[3] = 1/h, min(step.scalars[3], h/float64(len(sides)))
	}
	return step
}

// StencilSize is how many offsets into a flat array place a node's stencil: its
// own and then, for each axis but the last, those of its neighbours at −1, −2,
// +1 and +2. Along the last axis, neighbours are adjacent in the array.
func StencilSize(axes int) int { return 4*axes - 3 }

// Redistance takes one Euler stage of φτ + sign(φ)(|∇φ| − 1) = 0 from src, at
// nodes that are not next to the interface, with Godunov's Hamiltonian and
// second-order one-sided differences. It stores the result in dst or, with
// average, the mean of the result and dst. A NaN neighbour is never upwind.
// All versions give the same bits.
//
// Segments lists runs along the last axis, each as its first node's stencil and
// then its length. The arrays must hold a run's stencils for SegmentSlack
// further nodes, which a vector overwrites unless they are NaN.
func Redistance(dst, src []float64, segments []int, step *RedistanceStep, average bool) {
	size, last := StencilSize(step.axes), step.axes-1
	if vector.redistance != nil && len(segments) > 0 {
		mode := 0
		if average {
			mode = 1
		}
		vector.redistance[step.axes-2](&dst[0], &src[0], &segments[0], len(segments)/(size+1), mode, &step.scalars)
		return
	}
	for ; len(segments) > 0; segments = segments[size+1:] {
		for j := range segments[size] {
			at := segments[0] + j
			centre, squares := src[at], 0.0
			sign := math.Copysign(1, centre)
			for axis := range last {
				arms := segments[1+4*axis:][:4]
				slope := step.scalars[axis] * upwind(sign, src[arms[1]+j], src[arms[0]+j], centre, src[arms[2]+j], src[arms[3]+j])
				squares += float64(slope * slope)
			}
			slope := step.scalars[last] * upwind(sign, src[at-2], src[at-1], centre, src[at+1], src[at+2])
			next := euler(centre, squares+float64(slope*slope), step.scalars[3])
			if average {
				next = (next + dst[at]) / 2
			}
			dst[at] = next
		}
	}
}

// euler returns φ's next value given |∇φ|², reflected back if it would change
// sign. In this file, conversions forbid fused operations, which round differently.
func euler(centre, squares, dt float64) float64 {
	return math.Copysign(math.Abs(centre)-float64((math.Sqrt(squares)-1)*dt), centre)
}

// FrontLanes is the number of nodes in a FrontBlock.
const FrontLanes = 8

// FrontBlock holds nodes next to the interface.
type FrontBlock struct{ Centre, Dt [FrontLanes]float64 }

// FrontRay is one arm of a block's stencils. Its first difference ends at distance
// s: at the interface if that cuts the arm, else at the neighbour.
type FrontRay struct {
	Near, Far [FrontLanes]float64 // φ one and two nodes away
	Uncut     [FrontLanes]float64 // 0 if the interface cuts the arm, else 1
	PerS      [FrontLanes]float64 // 1/s
	BendGain  [FrontLanes]float64 // s/2h²
}

// RedistanceFront is Redistance for nodes next to the interface. It replaces
// each Centre by its next value. Each block has two rays an axis: towards −x, +x, −y, …
func RedistanceFront(blocks []FrontBlock, rays []FrontRay, step *RedistanceStep) {
	if vector.redistanceFront != nil && len(blocks) > 0 {
		vector.redistanceFront[step.axes-2](&blocks[0].Centre, &rays[0].Near, len(blocks), &step.scalars)
		return
	}
	for k := range blocks {
		b := &blocks[k]
		for lane, centre := range b.Centre {
			squares := 0.0
			for axis := range step.axes {
				pair := (*[2]FrontRay)(rays[2*(k*step.axes+axis):])
				bend, slope := (centre-pair[0].Near[lane])+(centre-pair[1].Near[lane]), 0.0
				for r := range pair {
					ray := &pair[r]
					near := ray.Near[lane]
					rise := float64((centre-near*ray.Uncut[lane])*ray.PerS[lane]) -
						float64(Minmod(bend, near-ray.Far[lane]-(centre-near))*ray.BendGain[lane])
					slope = greater(math.Copysign(1, centre)*rise, slope)
				}
				squares += float64(slope * slope)
			}
			b.Centre[lane] = euler(centre, squares, b.Dt[lane])
		}
	}
}

// upwind returns how much |φ| rises over one cell towards the centre, from the
// side where it rises more, or 0 at a minimum.
func upwind(sign, m2, m1, centre, p1, p2 float64) float64 {
	behind, ahead := centre-m1, centre-p1
	bend := behind + ahead
	rise := greater(sign*(behind-Minmod(bend, m1-m2-behind)/2), 0)
	return greater(sign*(ahead-Minmod(bend, p1-p2-ahead)/2), rise)
}

// Minmod returns whichever is nearer zero, or 0 if the signs differ. It
// returns far if near is NaN, and 0 if far is.
func Minmod(near, far float64) float64 {
	return greater(lesser(near, far), lesser(greater(near, far), 0))
}

// greater and lesser return b if either is NaN, as the vector instructions do.
func greater(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func lesser(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

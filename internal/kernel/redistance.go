package kernel

import (
	"math"
	"unsafe"
)

// SegmentSlack is how many nodes past a segment's end a vector may reach.
const SegmentSlack = 7

// Segment is a run of nodes along j in a flat array. Rows holds the offsets of
// its first node's neighbours at i−2 … i+2. The array must hold the run's
// stencils for SegmentSlack further nodes, which must be NaN in the run's row.
type Segment struct {
	Rows   [5]int
	Length int
}

// RedistanceStep holds the scalars of an Euler stage.
type RedistanceStep [6]float64

// NewRedistanceStep returns the stage for cells of hx × hy.
func NewRedistanceStep(hx, hy float64) *RedistanceStep {
	return &RedistanceStep{1 / hx, 1 / hy, min(hx, hy) / 2, 0.5, 1, math.Copysign(0, -1)}
}

// Redistance takes one Euler stage of φτ + sign(φ)(|∇φ| − 1) = 0 from src, at
// nodes that are not next to the interface, with Godunov's Hamiltonian and
// second-order one-sided differences. It stores the result in dst or, with
// average, the mean of the result and dst. A NaN neighbour is never upwind.
// All versions give the same bits.
func Redistance(dst, src []float64, segments []Segment, step *RedistanceStep, average bool) {
	if len(segments) == 0 {
		return
	}
	if vector != nil {
		mode := 0
		if average {
			mode = 1
		}
		vector.redistance(&dst[0], &src[0], &segments[0].Rows, len(segments), int(unsafe.Sizeof(Segment{})), mode, (*[6]float64)(step))
		return
	}
	perHx, perHy, dt := step[0], step[1], step[2]
	for _, s := range segments {
		for j := range s.Length {
			at := s.Rows[2] + j
			centre := src[at]
			sign := math.Copysign(1, centre)
			x := perHx * upwind(sign, src[s.Rows[0]+j], src[s.Rows[1]+j], centre, src[s.Rows[3]+j], src[s.Rows[4]+j])
			y := perHy * upwind(sign, src[at-2], src[at-1], centre, src[at+1], src[at+2])
			next := euler(centre, x, y, dt)
			if average {
				next = (next + dst[at]) / 2
			}
			dst[at] = next
		}
	}
}

// euler returns φ's next value, reflected back if it would change sign. Here
// and below, conversions forbid fused operations, which round differently.
func euler(centre, slopeX, slopeY, dt float64) float64 {
	norm := math.Sqrt(float64(slopeX*slopeX) + float64(slopeY*slopeY))
	return math.Copysign(math.Abs(centre)-float64((norm-1)*dt), centre)
}

// FrontLanes is the number of nodes in a FrontBlock.
const FrontLanes = 8

// FrontBlock holds the stencils of nodes next to the interface.
type FrontBlock struct {
	Centre, Dt [FrontLanes]float64
	Rays       [4]FrontRay // towards −x, +x, −y, +y
}

// FrontRay is one arm of the stencils. Its first difference ends at distance s:
// at the interface if that cuts the arm, else at the neighbour.
type FrontRay struct {
	Near, Far [FrontLanes]float64 // φ one and two nodes away
	Uncut     [FrontLanes]float64 // 0 if the interface cuts the arm, else 1
	PerS      [FrontLanes]float64 // 1/s
	BendGain  [FrontLanes]float64 // s/2h²
}

// RedistanceFront is Redistance for nodes next to the interface. It replaces
// each Centre by its next value.
func RedistanceFront(blocks []FrontBlock, step *RedistanceStep) {
	if vector != nil && len(blocks) > 0 {
		vector.redistanceFront(&blocks[0].Centre, len(blocks), (*[6]float64)(step))
		return
	}
	for k := range blocks {
		b := &blocks[k]
		for lane, centre := range b.Centre {
			var slopes [2]float64
			for r := range b.Rays {
				ray, axis := &b.Rays[r], r/2
				near := ray.Near[lane]
				bend := (centre - b.Rays[2*axis].Near[lane]) + (centre - b.Rays[2*axis+1].Near[lane])
				rise := float64((centre-near*ray.Uncut[lane])*ray.PerS[lane]) -
					float64(Minmod(bend, near-ray.Far[lane]-(centre-near))*ray.BendGain[lane])
				slopes[axis] = greater(math.Copysign(1, centre)*rise, slopes[axis])
			}
			b.Centre[lane] = euler(centre, slopes[0], slopes[1], b.Dt[lane])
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

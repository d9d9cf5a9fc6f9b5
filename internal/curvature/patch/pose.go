package patch

import (
	"math"

	"hkappa/internal/curvature/packet"
)

// pose takes a patch to its standard form: concave, with the normal between
// the x axis and the diagonal. The patch's 16 images under negation and the
// square's symmetries all have one standard form, so they get one answer.
type pose struct {
	sign       float64
	flipI      int // ±1
	flipJ      int
	transposed bool
}

// standardize chooses the pose by central differences. It returns the slope
// that the patch is divided by, which is 0 if there is none.
func standardize(w *packet.Window) (p pose, slope float64) {
	at := func(i, j int) float64 { return w.Phi[reach+i][reach+j] }
	gx, gy := (at(1, 0)-at(-1, 0))/2, (at(0, 1)-at(0, -1))/2
	xx, yy := at(1, 0)+at(-1, 0)-2*at(0, 0), at(0, 1)+at(0, -1)-2*at(0, 0)
	xy := ((at(1, 1) + at(-1, -1)) - (at(1, -1) + at(-1, 1))) / 4
	// On a ridge the central slope vanishes, though the one-sided ones do not.
	slope = max(math.Hypot(gx, gy), (math.Abs(xx)+math.Abs(yy))/16)
	gx, gy = gx/slope, gy/slope

	p = pose{1, 1, 1, math.Abs(gy) > math.Abs(gx)}
	if (gx*gx*yy+gy*gy*xx)-2*gx*gy*xy > 0 {
		p.sign = -1
	}
	if p.sign*gx < 0 {
		p.flipI = -1
	}
	if p.sign*gy < 0 {
		p.flipJ = -1
	}
	return p, slope
}

// strides returns how far a step along each standard axis moves in a flattened window.
func (p pose) strides() (alongI, alongJ int) {
	alongI, alongJ = p.flipI*(2*reach+1), p.flipJ
	if p.transposed {
		return alongJ, alongI
	}
	return alongI, alongJ
}

// restore returns a foot of the standard form as the original patch has it.
func (p pose) restore(f Foot) Foot {
	if p.transposed {
		f = Foot{f.J, f.I, f.NY, f.NX, f.HK}
	}
	i, j := float64(p.flipI), float64(p.flipJ)
	return Foot{i * f.I, j * f.J, p.sign * i * f.NX, p.sign * j * f.NY, p.sign * f.HK}
}

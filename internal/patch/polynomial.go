package patch

import "math"

// polynomial holds the coefficients of the monomials in powers.
type polynomial [terms]float64

// derivatives are a function's value and derivatives at a point.
type derivatives struct{ f, x, y, xx, xy, yy float64 }

// at is Horner's rule in y, and then in x.
func (p *polynomial) at(x, y float64) (d derivatives) {
	for i := degree; i >= 0; i-- {
		var f, fy, halfFyy float64
		for total, t := degree, term(i, degree-i); total >= i; total, t = total-1, t-total-1 {
			f, fy, halfFyy = f*y+p[t], fy*y+f, halfFyy*y+fy
		}
		d = derivatives{d.f*x + f, d.x*x + d.f, d.y*x + fy, d.xx*x + 2*d.x, d.xy*x + d.y, d.yy*x + 2*halfFyy}
	}
	return d
}

// Foot is the interface's closest point to a patch's centre.
type Foot struct {
	I, J   float64 // its offset, in cells
	NX, NY float64 // the unit normal
	HK     float64
}

// Bounds that keep the fit of a wild patch finite. The interface is within
// one cell of an interface node.
const (
	farthest   = 1.5
	sharpest   = 4
	leastSlope = 1e-9
)

// foot finds the closest point of the zero contour, on cells of hx × hy. Each
// Newton step moves along the normal to the contour, and along the tangent to
// the closest point of the osculating circle.
func (p *polynomial) foot(hx, hy float64) (foot Foot) {
	const tolerance, mostSteps, longestStep = 1e-7, 10, 0.7
	perX, perY := 1/hx, 1/hy
	d := derivatives{p[0], p[1], p[2], 2 * p[3], p[4], 2 * p[5]}
	for range mostSteps {
		gx, gy := d.x*perX, d.y*perY
		perSlope := 1 / math.Sqrt(gx*gx+gy*gy+leastSlope*leastSlope)
		nx, ny := gx*perSlope, gy*perSlope
		u, v := nx*perY, ny*perX
		foot.NX, foot.NY = nx, ny
		foot.HK = clamp((u*u*d.yy-2*u*v*d.xy+v*v*d.xx)*perSlope, sharpest)

		x, y := foot.I*hx, foot.J*hy
		across := -d.f * perSlope
		outside := -(x*nx + y*ny + across)
		// The normal also turns on the way across, where the slope varies along the contour.
		twist := (nx*ny*(d.yy*perY*perY-d.xx*perX*perX) + (nx*nx-ny*ny)*d.xy*perX*perY) * perSlope
		along := (x*ny - y*nx - outside*twist*across) / max(1+foot.HK*outside, 0.25)
		across, along = clamp(across, longestStep), clamp(along, longestStep)
		foot.I = clamp(foot.I+(across*nx-along*ny)*perX, farthest)
		foot.J = clamp(foot.J+(across*ny+along*nx)*perY, farthest)
		if across*across+along*along < tolerance*tolerance {
			break
		}
		d = p.at(foot.I, foot.J)
	}
	return foot
}

func clamp(x, limit float64) float64 {
	if x > limit {
		return limit
	}
	if x < -limit {
		return -limit
	}
	return x
}

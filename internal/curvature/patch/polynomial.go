package patch

import "math"

// polynomial holds the coefficients of the monomials in powers.
type polynomial [terms]float64

// jet is a polynomial of one variable at a point: its value, its derivative and
// half its second derivative.
type jet struct{ f, df, halfDdf float64 }

// linear returns the jet of a·t + b.
func linear(a, b, t float64) jet { return jet{a*t + b, a, 0} }

// then is a step of Horner's rule: it multiplies by t and adds c.
func (j jet) then(c, t float64) jet { return jet{j.f*t + c, j.df*t + j.f, j.halfDdf*t + j.df} }

// at returns the value and derivatives at a point, by Horner's rule in y and
// then in x. Written out, it stays in registers and takes a third of the time.
func (p *polynomial) at(x, y float64) (f, fx, fy, fxx, fxy, fyy float64) {
	c := linear(p[22], p[15], y) // of x⁵
	alongX, slopeY, bendY := linear(p[21], c.f, x), jet{f: c.df}, 0.0
	c = linear(p[23], p[16], y).then(p[10], y)
	alongX, slopeY, bendY = alongX.then(c.f, x), slopeY.then(c.df, x), bendY*x+c.halfDdf
	c = linear(p[24], p[17], y).then(p[11], y).then(p[6], y)
	alongX, slopeY, bendY = alongX.then(c.f, x), slopeY.then(c.df, x), bendY*x+c.halfDdf
	c = linear(p[25], p[18], y).then(p[12], y).then(p[7], y).then(p[3], y)
	alongX, slopeY, bendY = alongX.then(c.f, x), slopeY.then(c.df, x), bendY*x+c.halfDdf
	c = linear(p[26], p[19], y).then(p[13], y).then(p[8], y).then(p[4], y).then(p[1], y)
	alongX, slopeY, bendY = alongX.then(c.f, x), slopeY.then(c.df, x), bendY*x+c.halfDdf
	c = linear(p[27], p[20], y).then(p[14], y).then(p[9], y).then(p[5], y).then(p[2], y).then(p[0], y)
	alongX, slopeY, bendY = alongX.then(c.f, x), slopeY.then(c.df, x), bendY*x+c.halfDdf
	return alongX.f, alongX.df, slopeY.f, 2 * alongX.halfDdf, slopeY.df, 2 * bendY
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
	mostI, mostJ := min(farthest*perX, reach), min(farthest*perY, reach)
	f, fx, fy, fxx, fxy, fyy := p[0], p[1], p[2], 2*p[3], p[4], 2*p[5]
	for range mostSteps {
		gx, gy := fx*perX, fy*perY
		perSlope := 1 / math.Sqrt(gx*gx+gy*gy+leastSlope*leastSlope)
		nx, ny := gx*perSlope, gy*perSlope
		u, v := nx*perY, ny*perX
		foot.NX, foot.NY = nx, ny
		foot.HK = clamp((u*u*fyy-2*u*v*fxy+v*v*fxx)*perSlope, sharpest)

		x, y := foot.I*hx, foot.J*hy
		across := -f * perSlope
		outside := -(x*nx + y*ny + across)
		// The normal also turns on the way across, where the slope varies along the contour.
		twist := (nx*ny*(fyy*perY*perY-fxx*perX*perX) + (nx*nx-ny*ny)*fxy*perX*perY) * perSlope
		along := (x*ny - y*nx - outside*twist*across) / max(1+foot.HK*outside, 0.25)
		across, along = clamp(across, longestStep), clamp(along, longestStep)
		foot.I = clamp(foot.I+(across*nx-along*ny)*perX, mostI)
		foot.J = clamp(foot.J+(across*ny+along*nx)*perY, mostJ)
		if across*across+along*along < tolerance*tolerance {
			break
		}
		f, fx, fy, fxx, fxy, fyy = p.at(foot.I, foot.J)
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

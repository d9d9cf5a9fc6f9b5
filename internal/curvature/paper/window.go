package paper

import (
	"math"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
)

const reach = patch.Reach

// Window holds the values around a node, which is at [reach][reach], with the
// cell's sides. Its methods take offsets from that node.
type Window struct {
	Phi    [2*reach + 1][2*reach + 1]float64
	Hx, Hy float64
}

// Read fills the window around a node, with NaN where the field has no data.
func (w *Window) Read(f *grid.Field, n grid.Node) {
	w.Hx, w.Hy = f.Spacing[0], f.Spacing[1]
	for k := range w.Phi {
		f.ReadLine(w.Phi[k][:], grid.Index{n.Row + k - reach, n.Col - reach})
	}
}

func (w *Window) at(i, j int) float64 { return w.Phi[reach+i][reach+j] }

// Gradient returns central differences.
func (w *Window) Gradient(i, j int) (x, y float64) {
	return (w.at(i+1, j) - w.at(i-1, j)) / (2 * w.Hx), (w.at(i, j+1) - w.at(i, j-1)) / (2 * w.Hy)
}

// Normal returns the unit gradient, or zero where there is no gradient.
func (w *Window) Normal(i, j int) (x, y float64) {
	x, y = w.Gradient(i, j)
	norm := math.Sqrt(x*x + y*y)
	if norm == 0 {
		return 0, 0
	}
	return x / norm, y / norm
}

func (w *Window) secondDifferences(i, j int) (xx, yy float64) {
	twice := 2 * w.at(i, j)
	return (w.at(i+1, j) + w.at(i-1, j) - twice) / (w.Hx * w.Hx), (w.at(i, j+1) + w.at(i, j-1) - twice) / (w.Hy * w.Hy)
}

// nodal is κ = nx²·φyy − 2·nx·ny·∂y(nx) + ny²·φxx, with which the paper's
// tables and networks were made. It assumes |∇φ| = 1.
func (w *Window) nodal(i, j int) float64 {
	nx, ny := w.Normal(i, j)
	above, _ := w.Normal(i, j+1)
	below, _ := w.Normal(i, j-1)
	xx, yy := w.secondDifferences(i, j)
	return nx*nx*yy - nx*ny*(above-below)/w.Hy + ny*ny*xx
}

// Projection returns the point x − φ·n as an offset in cells, kept
// within the nine-point stencil.
func (w *Window) Projection() (i, j float64) {
	nx, ny := w.Normal(0, 0)
	distance := w.at(0, 0)
	return min(max(-distance*nx/w.Hx, -1), 1), min(max(-distance*ny/w.Hy, -1), 1)
}

// interpolate returns the bilinear interpolant of nodal curvature at an offset.
func (w *Window) interpolate(i, j float64) float64 {
	di, dj := int(math.Copysign(1, i)), int(math.Copysign(1, j))
	i, j = math.Abs(i), math.Abs(j)
	return (1-i)*((1-j)*w.nodal(0, 0)+j*w.nodal(0, dj)) + i*((1-j)*w.nodal(di, 0)+j*w.nodal(di, dj))
}

// NumCurvature is the paper's numerical hκ: nodal curvature interpolated at x − φ·n.
func (w *Window) NumCurvature() float64 {
	i, j := w.Projection()
	return max(w.Hx, w.Hy) * w.interpolate(i, j)
}

// CollectFeatures returns the centre node's packet with the given numerical hκ.
func (w *Window) CollectFeatures(hk float64) Packet {
	p := Packet{HK: hk}
	for k := range p.Phi {
		i, j := k/3-1, k%3-1
		p.Phi[k] = w.at(i, j) / w.Hx
		p.NX[k], p.NY[k] = w.Normal(i, j)
	}
	return p
}

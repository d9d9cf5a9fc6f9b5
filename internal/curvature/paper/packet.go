// Package paper builds the paper's data packets: a node's nine-point stencil
// of level-set values and normals, with its numerical curvature. Training data
// and the solver both get them here.
package paper

// Size is the number of a packet's features.
const Size = 28

const centre = 4

// Packet holds each stencil in the order mm, m0, mp, 0m, … pp, where the first
// letter is the offset along x.
type Packet struct {
	Phi    [9]float64 // in units of h
	NX, NY [9]float64
	HK     float64
}

// Negate turns the packet into that of −φ.
func (p *Packet) Negate() {
	for k := range p.Phi {
		p.Phi[k], p.NX[k], p.NY[k] = -p.Phi[k], -p.NX[k], -p.NY[k]
	}
	p.HK = -p.HK
}

// Reorient gives the packet quarter turns until its centre normal has no
// negative component.
func (p *Packet) Reorient() {
	for turns := 0; turns < 3 && (p.NX[centre] < 0 || p.NY[centre] < 0); turns++ {
		old := *p
		for k := range p.Phi {
			turned := 3*(2-k%3) + k/3 // (x, y) → (−y, x)
			p.Phi[turned], p.NX[turned], p.NY[turned] = old.Phi[k], -old.NY[k], old.NX[k]
		}
	}
}

// Reflect mirrors the packet in the diagonal through its centre.
func (p *Packet) Reflect() {
	old := *p
	for k := range p.Phi {
		mirrored := 3*(k%3) + k/3
		p.Phi[mirrored], p.NX[mirrored], p.NY[mirrored] = old.Phi[k], old.NY[k], old.NX[k]
	}
}

// Features returns φ, nx, ny and hκ in one row.
func (p *Packet) Features() (row [Size]float32) {
	for k := range p.Phi {
		row[k], row[9+k], row[18+k] = float32(p.Phi[k]), float32(p.NX[k]), float32(p.NY[k])
	}
	row[Size-1] = float32(p.HK)
	return row
}

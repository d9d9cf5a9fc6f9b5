package curvature

import (
	"math"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/grid"
)

// Flag says why a value deserves less trust. Where several apply, the last in
// this list stands.
type Flag uint8

// The flags.
const (
	OK    Flag = iota
	Kink       // φ is far from smooth here: a corner, or another interface close by
	Steep      // the bend is too tight for the grid
	Gap        // nearby nodes have no data, or lie on a plateau
	Edge       // the stencil leaves the domain
	Flat       // φ has no gradient here
)

// FlagNames holds each Flag's word.
var FlagNames = [...]string{"ok", "kink", "steep", "gap", "edge", "flat"}

func (f Flag) String() string { return FlagNames[f] }

const (
	steepestTrusted = 0.8  // |hκ|
	roughestTrusted = 0.25 // patch.Patch.Roughness
	cornerRoughness = 0.15 // is too rough where |hκ| is above cornerBend
	cornerBend      = 0.3
	mostMissing     = 0.03 // of the fit's weight: a line of nodes two cells away is more
	leastSlope      = 0.5  // patch.Patch.Slope
)

func (p *Point) mark(f Flag) { p.Flag = max(p.Flag, f) }

// markShape flags by the result. A rough patch with a gentle bend is usually
// another interface close by, which the network copes with for longer.
func (p *Point) markShape() {
	switch bend := math.Abs(p.HK); {
	case bend > steepestTrusted:
		p.mark(Steep)
	case p.roughness > roughestTrusted, p.roughness > cornerRoughness && bend > cornerBend:
		p.mark(Kink)
	}
}

func dataFlag(frame grid.Frame, n grid.Node, missing float64) Flag {
	nearEnd := func(k, count int) bool { return k < packet.Reach || k >= count-packet.Reach }
	switch {
	case !frame.Wraps(0) && nearEnd(n.Row, frame.Shape[0]), !frame.Wraps(1) && nearEnd(n.Col, frame.Shape[1]):
		return Edge
	case missing > mostMissing:
		return Gap
	}
	return OK
}

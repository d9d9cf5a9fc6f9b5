package patch

import (
	"hkappa/internal/grid"
	"hkappa/internal/kernel/lanes"
)

// Piece is a patch's fit, kept so that other nodes can find their closest points on it.
type Piece struct {
	pose         pose
	foot         grid.Vector // in the standard form
	coefficients []float64
}

// Terms returns the number of values that a Piece keeps.
func (b *Batch) Terms() int { return b.programs.terms }

// Keep returns a patch's fit, whose coefficients go in the storage.
func (b *Batch) Keep(lane int, storage []float64) Piece {
	lane %= Capacity
	p := Piece{pose: b.poses[lane], coefficients: storage[:b.Terms()]}
	for t := range p.coefficients {
		p.coefficients[t] = b.rows.coefficients[t][lane]
	}
	for a := range b.rows.end {
		p.foot[a] = b.rows.end[a][lane]
	}
	return p
}

// StartAt moves the point from which searches on a piece begin, given in cells from its centre.
func (p *Piece) StartAt(offset grid.Vector) {
	for a, axis := range p.pose.axes {
		p.foot[a] = float64(p.pose.flips[a]) * offset[axis]
	}
}

// AddTarget appends the search for the point of a piece that is closest to a
// target, given in cells from the piece's centre. A batch holds targets or patches.
func (b *Batch) AddTarget(p *Piece, target *grid.Vector) {
	lane := b.count % Capacity
	rows := b.rows.coefficients[:len(p.coefficients)]
	for t, c := range p.coefficients {
		rows[t][lane] = c
	}
	b.setPose(lane, p.pose)
	for a := range b.rows.foot {
		axis := p.pose.axes[a]
		b.rows.foot[a][lane], b.rows.target[a][lane] = p.foot[a], float64(p.pose.flips[a])*target[axis]*b.cell[axis]
	}
	b.count++
}

// Project finds the targets' feet.
func (b *Batch) Project() {
	const tolerance = 2e-5 // the last step is taken, so about its square remains
	lanes.Fill(b.machine.Row(b.programs.tolerance), tolerance*tolerance)
	b.search(mostSteps)
}

// Settled reports whether a search ended on the zero contour.
func (b *Batch) Settled(lane int) bool { return b.machine.Row(b.programs.moving)[lane] <= 0 }

package mlp

import "hkappa/internal/kernel"

// Selection lists, for each layer, the rows and columns that belong to a
// subset of a network's units.
type Selection []struct{ rows, cols []int }

// Live selects the units that still matter. L2 drives the others' weights, in
// and out, so close to zero that no float32 sum can feel them, and no gradient
// brings them back.
func (n *Network) Live() Selection {
	const dead = 1e-15
	alive := func(w float32) bool { return !(-dead < w && w < dead) }
	live := make(Selection, len(n.Layers))
	for c := range n.Layers[0].Cols {
		live[0].cols = append(live[0].cols, c)
	}
	for l, next := range n.Layers[1:] {
		layer := n.Layers[l]
		for unit := range layer.Rows {
			matters := unit == 0 // a layer cannot be empty
			for _, w := range layer.Row(unit)[:layer.Cols-1] {
				matters = matters || alive(w)
			}
			for r := range next.Rows {
				matters = matters || alive(next.Row(r)[unit])
			}
			if matters {
				live[l].rows, live[l+1].cols = append(live[l].rows, unit), append(live[l+1].cols, unit)
			}
		}
		live[l+1].cols = append(live[l+1].cols, layer.Rows)
	}
	for r := range n.Outputs() {
		live[len(live)-1].rows = append(live[len(live)-1].rows, r)
	}
	return live
}

// Gather copies the selected part of matrices in the shapes of the layers.
func (s Selection) Gather(whole []Matrix) []Matrix {
	parts := make([]Matrix, len(s))
	for l, keep := range s {
		parts[l] = kernel.NewMatrix[float32](len(keep.rows), len(keep.cols))
	}
	s.pairs(whole, parts, func(whole, part *float32) { *part = *whole })
	return parts
}

// Scatter copies what Gather returned back.
func (s Selection) Scatter(whole, parts []Matrix) {
	s.pairs(whole, parts, func(whole, part *float32) { *whole = *part })
}

func (s Selection) pairs(whole, parts []Matrix, visit func(whole, part *float32)) {
	for l, keep := range s {
		for r, row := range keep.rows {
			from, to := whole[l].Row(row), parts[l].Row(r)
			for c, col := range keep.cols {
				visit(&from[col], &to[c])
			}
		}
	}
}

// Pruned returns a copy without the dead units, which gives the same outputs sooner.
func (n *Network) Pruned() *Network { return &Network{n.Activation, n.Live().Gather(n.Layers)} }

package vtk

import (
	"math"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

const (
	validMask = "vtkValidPointMask" // zero where resampling found no data
	ghostMask = "vtkGhostType"

	// The bits of ghostMask.
	duplicate   = 1 // another piece owns the point or cell
	hiddenPoint = 2
	hiddenCell  = 8 | 32 // refined, or hidden
)

func hiddenBits(onCells bool) int {
	if onCells {
		return hiddenCell
	}
	return hiddenPoint
}

// blank removes the values that VTK would not show, and if the grid is shared
// among pieces those that another piece owns.
func (p *piece) blank(v stored.View, onCells, shared bool) error {
	bits := hiddenBits(onCells)
	if shared {
		bits |= duplicate
	}
	for name, absent := range map[string]func(int) bool{
		validMask: func(mark int) bool { return mark == 0 },
		ghostMask: func(mark int) bool { return mark&bits != 0 },
	} {
		if err := p.mask(name, onCells, func() stored.View { return v }, func(value, mark float64) float64 {
			if absent(int(mark)) {
				return math.NaN()
			}
			return value
		}); err != nil {
			return err
		}
	}
	return p.blankAcross(v, onCells)
}

// mask merges a mask into a view, if the piece has it.
func (p *piece) mask(name string, onCells bool, view func() stored.View, combine func(value, mark float64) float64) error {
	k := p.find(name, onCells)
	if k < 0 || p.arrays[k].components != 1 {
		return nil
	}
	marks, err := p.load(p.arrays[k])
	if err == nil {
		err = stored.Afford(8 * marks.count)
	}
	if err != nil {
		return err
	}
	return marks.into(view(), combine)
}

// blankAcross removes the cells that have a hidden point, or the points that
// have only hidden cells.
func (p *piece) blankAcross(v stored.View, onCells bool) error {
	var hidden stored.View
	some := false
	err := p.mask(ghostMask, !onCells, func() stored.View {
		shape := slowestFirst(p.shape(!onCells))
		hidden = stored.ViewOf(make([]float64, shape[0]*shape[1]*shape[2]), shape...)
		return hidden
	}, func(_, mark float64) float64 {
		bits := int(mark) & hiddenBits(!onCells)
		some = some || bits != 0
		return float64(bits)
	})
	if err != nil || !some {
		return err
	}
	before := 1 // a point's cells begin one index before it
	if onCells {
		before = 0
	}
	for rank := range v.Shape[0] * v.Shape[1] * v.Shape[2] {
		at := grid.Index{rank / v.Shape[2] / v.Shape[1], rank / v.Shape[2] % v.Shape[1], rank % v.Shape[2]}
		count := 0
		for corner := range 8 {
			near := at
			for a := range near {
				near[a] = min(max(at[a]-before+corner>>a&1, 0), hidden.Shape[a]-1)
			}
			if *hidden.At(near[:]...) != 0 {
				count++
			}
		}
		if count == 8 || onCells && count > 0 {
			*v.At(at[:]...) = math.NaN()
		}
	}
	return nil
}

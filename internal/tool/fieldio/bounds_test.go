package fieldio

import (
	"fmt"
	"math"
	"testing"

	"hkappa/internal/grid"
)

func TestBoundaryFlags(t *testing.T) {
	type ends = [3][2]grid.Boundary
	const open, periodic, mirror, node = grid.Open, grid.Periodic, grid.Mirror, grid.MirrorNode
	for _, c := range []struct {
		shape grid.Index
		flags string
		ends  ends
		ghost [3][2]int
	}{
		{shapes[0], "--boundary mirror --ghost 2", ends{{mirror, mirror}, {mirror, mirror}}, [3][2]int{{2, 2}, {2, 2}}},
		{shapes[0], "--boundary periodic,open --ghost 1,2,3,0", ends{{periodic, periodic}}, [3][2]int{{1, 2}, {3, 0}}},
		{shapes[0], "--boundary mirror-node,open,open,mirror", ends{{node, open}, {open, mirror}}, [3][2]int{}},
		{shapes[1], "--periodic z --mirror x --ghost 0,1,2", ends{{mirror, mirror}, {}, {periodic, periodic}}, [3][2]int{{}, {1, 1}, {2, 2}}},
	} {
		f := mustRead(t, written(t, drop(c.shape, 4), "--format npy"), c.flags).Field
		if f.Ends != c.ends || f.Ghost != c.ghost || f.Shape != c.shape {
			t.Errorf("%s gives %+v", c.flags, f.Frame)
		}
	}
}

// wave has the shape for its period, and no symmetry.
func wave(period grid.Index, shift int) func(grid.Index) float64 {
	return func(at grid.Index) (sum float64) {
		for axis, n := range period {
			if n > 0 {
				sum += math.Sin(2*math.Pi*float64((at[axis]+n-shift)%n)/float64(n) + 1)
			}
		}
		return sum
	}
}

func TestRepeatedLineIsDropped(t *testing.T) {
	for _, period := range shapes {
		want := fieldOf(period, wave(period, 0))
		for axis := range want.Dims() {
			shape := period
			shape[axis]++
			for _, format := range []string{"npy", "csv"} {
				in := mustRead(t, written(t, fieldOf(shape, wave(period, 0)), "--format "+format), "--periodic "+grid.AxisNames[axis:axis+1])
				sameValues(t, in.Field, want)
				expectNote(t, in, fmt.Sprintf("along %c repeats the first, and is dropped", grid.AxisNames[axis]))
			}
		}
	}
}

// A drop on the seam has equal first and last lines whether the seam runs through nodes or between them.
func TestSymmetryIsNotTakenForARepeat(t *testing.T) {
	const period = 30
	for lines, offset := range map[int]float64{period + 1: 0, period: 0.5} {
		f := fieldOf(grid.Index{lines, 25}, func(at grid.Index) float64 {
			return math.Hypot(math.Remainder(float64(at[0])+offset, period), float64(at[1])-12.3) - 8
		})
		if got := mustRead(t, written(t, f, "--format npy"), "--periodic x").Field.Shape[0]; got != period {
			t.Errorf("%d lines became %d, want %d", lines, got, period)
		}
	}
}

func TestGhostLayersAreSuggested(t *testing.T) {
	for _, period := range []grid.Index{{14, 17}, {14, 13, 12}} {
		whole := fieldOf(period, wave(period, 0))
		halo := fieldOf(period.Plus(whole.Each(6)), wave(period, 3))
		file := written(t, halo, "--format npy")
		expectNote(t, mustRead(t, file, ""), "give `ghost=3` and `periodic=x,y")
		expectNote(t, mustRead(t, file, "--ghost 3 --periodic x"), "")
		expectNote(t, mustRead(t, written(t, whole, "--format npy"), ""), "")

		whole.Ends[1] = [2]grid.Boundary{grid.Mirror, grid.Mirror}
		walled := fieldOf(period.Plus(grid.Index{0, 4}), func(at grid.Index) float64 { return whole.Value(at.Plus(grid.Index{0, -2})) })
		expectNote(t, mustRead(t, written(t, walled, "--format npy"), ""), "give `ghost=0,2")
	}
}

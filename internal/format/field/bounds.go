package field

import (
	"cmp"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// bound says what lies at the ends of the field's axes.
func (in *reading) bound(s *Step, boxed bool) error {
	f := s.Field
	if err := in.setEnds(&f.Frame); err != nil {
		return err
	}
	for axis := range f.Dims() {
		lo, hi := f.Inner(axis)
		switch name := grid.AxisNames[axis]; {
		case lo >= hi:
			return badOption("`ghost=` leaves none of the %d nodes along %c", f.Shape[axis], name)
		case f.Ends[axis][0] != f.Ends[axis][1] && slices.Contains(f.Ends[axis][:], grid.Periodic):
			return badOption("only one end of %c is periodic; give `boundary=` that word for both", name)
		}
	}
	if in.Ghost == nil {
		suggestGhosts(s)
	}
	if in.Periodic == nil && in.Mirror == nil && in.Boundary == nil {
		return nil
	}
	if boxed && f.Ends != [3][2]grid.Boundary{} && f.Nodes.Len()/f.RowLength() < f.RowCount() {
		s.notef("the table covers only part of a grid, so the period or the walls are taken from its outermost rows: %s nodes", stored.Shape(f.Shape[:f.Dims()]))
	}
	return dropRepeats(s)
}

func (in *reading) setEnds(f *grid.Frame) error {
	if err := cmp.Or(spread(&f.Ends, in.Boundary, f.Dims(), "boundary"), spread(&f.Ghost, in.Ghost, f.Dims(), "ghost")); err != nil {
		return err
	}
	if err := in.mark(f, in.Mirror, grid.Mirror); err != nil {
		return err
	}
	return in.mark(f, in.Periodic, grid.Periodic)
}

// spread sets each side from one value, or from one for each axis or side.
func spread[T any](sides *[3][2]T, values []T, dims int, option string) error {
	if values == nil {
		return nil
	}
	if n := len(values); n != 1 && n != dims && n != 2*dims {
		return badOption("`%s=` has %d entries, but the field is %dD; give 1, %d or %d", option, n, dims, dims, 2*dims)
	}
	for side := range 2 * dims {
		sides[side/2][side%2] = values[side*len(values)/(2*dims)]
	}
	return nil
}

// mark gives the marked axes a boundary, and takes it from those that had it from the file.
func (in *reading) mark(f *grid.Frame, marked *[3]bool, end grid.Boundary) error {
	if marked == nil {
		return nil
	}
	for axis, isMarked := range marked {
		switch {
		case isMarked && axis >= f.Dims():
			return badOption("`%s=z` needs a 3D field, and this one is 2D", grid.BoundaryNames[end])
		case isMarked && end == grid.Periodic && in.Mirror != nil && in.Mirror[axis]:
			return badOption("%c is named by both `periodic=` and `mirror=`", grid.AxisNames[axis])
		case isMarked:
			f.Ends[axis] = [2]grid.Boundary{end, end}
		case in.Boundary == nil && f.Ends[axis] == [2]grid.Boundary{end, end}:
			f.Ends[axis] = [2]grid.Boundary{}
		}
	}
	return nil
}

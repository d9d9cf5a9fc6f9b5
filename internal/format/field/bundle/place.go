package bundle

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
)

// place gives the array's axes what the other members say about them.
func (b *bundle) place(a *stored.Array, request stored.Request) error {
	axes := slices.Clone(a.Axes)
	placed, err := b.placeByCoordinates(a, request)
	switch {
	case err != nil && request.Spacing == nil:
		return fmt.Errorf("%w; `spacing=` sets the coordinates aside", err)
	case err != nil || !placed:
		a.Axes = axes
		return b.placeBySteps(a)
	}
	for k, axis := range a.Axes {
		if request.Axes == "" && slices.ContainsFunc(a.Axes[:k], func(other stored.Axis) bool { return other.N == axis.N && other.Spacing != axis.Spacing }) {
			a.Notef("axes of equal length have unequal steps; check that the index %d runs along %c, or give `axes=`", k, axis.Name)
		}
	}
	return nil
}

// placeByCoordinates reads x, y and z, each a vector or an array like the
// field. It reports whether all the long axes have found one.
func (b *bundle) placeByCoordinates(a *stored.Array, request stored.Request) (bool, error) {
	// Where several axes are equally long, they are taken in the user's order.
	letters := request.Axes + "xyz"
	if k := slices.IndexFunc(b.members, func(m Member) bool { return pointlist.IsTime(m.Name) && m.dims() == 1 }); k >= 0 && request.Series == "" {
		if axis := freeAxis(a, stored.Squeezed(b.members[k].Shape)[0]); axis >= 0 && len(stored.Squeezed(a.Shape())) > b.coordinates() && b.coordinates() >= 2 {
			a.Axes[axis].Name = stored.Time
		}
	}
	if axis, ok := request.SeriesIndex(len(a.Axes)); ok {
		a.Axes[axis].Name = stored.Time
	}
	var read []int
	for _, letter := range []byte(letters) {
		k := slices.IndexFunc(b.members, func(m Member) bool { return pointlist.Coordinate(m.Name) == letter && m.dims() > 0 })
		if k < 0 || b.used[k] || slices.Contains(read, k) {
			continue
		}
		read = append(read, k)
		if err := placeAxis(a, letter, b.members[k]); err != nil {
			return false, fmt.Errorf("array %q: %w", b.members[k].Name, err)
		}
	}
	return !slices.ContainsFunc(a.Axes, func(axis stored.Axis) bool { return axis.N > 1 && axis.Name == 0 }), nil
}

// coordinates counts the members that give positions along an axis.
func (b *bundle) coordinates() (count int) {
	for k, m := range b.members {
		if !b.used[k] && m.dims() > 0 && pointlist.Coordinate(m.Name) != 0 {
			count++
		}
	}
	return count
}

// freeAxis returns the first axis of a length that has no name yet, or −1.
func freeAxis(a *stored.Array, n int) int {
	return slices.IndexFunc(a.Axes, func(axis stored.Axis) bool { return axis.N == n && axis.Name == 0 })
}

func placeAxis(a *stored.Array, letter byte, m Member) error {
	coordinates, err := m.Load()
	if err != nil {
		return err
	}
	positions, err := coordinates.Values()
	if err != nil {
		return err
	}
	// An array like the field, or like one of its time steps, says which axis it runs along.
	var like []int
	for k, axis := range a.Axes {
		if axis.Name != stored.Time || len(m.Shape) == len(a.Axes) {
			like = append(like, k)
		}
	}
	axis := freeAxis(a, len(positions))
	if len(like) == len(m.Shape) && (m.dims() > 1 || !coordinates.Fortran) { // MATLAB has no plain vectors
		along, line, err := pointlist.Varying(letter, positions, m.Shape, coordinates.Fortran)
		switch {
		case err != nil || along < 0:
			return err
		case a.Axes[like[along]].Name == 0 && a.Axes[like[along]].N == len(line):
			axis, positions = like[along], line
		}
	}
	if axis < 0 && m.dims() == 1 {
		axis = freeAxis(a, len(positions)-1) // the cells' edges
	}
	if axis < 0 || a.Axes[axis].N == 1 {
		return nil
	}
	line, err := pointlist.Line(letter, positions)
	if n := a.Axes[axis].N; n < line.N {
		line.N, line.Offset = n, 0.5
	}
	a.Axes[axis] = line
	return err
}

// placeBySteps reads a spacing and an origin, each for all axes or for one.
func (b *bundle) placeBySteps(a *stored.Array) (err error) {
	var source []string
	read := func(dst *[]float64, names ...string) {
		k := b.find(names...)
		if k < 0 || err != nil || b.members[k].dims() > 1 || slices.Max(append([]int{1}, b.members[k].Shape...)) > 3 {
			return
		}
		var values []float64
		if values, err = b.values(k); err == nil && !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(0 * v) }) {
			*dst, source = append(*dst, values...), append(source, b.members[k].Name)
		}
	}
	var spacing, origin []float64
	if read(&spacing, "spacing"); spacing == nil {
		for _, letter := range strings.Split("xyz", "") {
			read(&spacing, "d"+letter, "h"+letter)
		}
	}
	if spacing == nil {
		read(&spacing, "h")
	}
	if spacing == nil || !(slices.Min(spacing) > 0) {
		return err
	}
	if read(&origin, "origin"); origin == nil {
		for _, letter := range strings.Split("xyz", "") {
			read(&origin, letter+"min")
		}
	}
	a.Spacing, a.Origin = spacing, origin
	a.Notef("the grid is taken from %s", stored.List(source))
	return err
}

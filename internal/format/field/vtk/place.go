package vtk

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"hkappa/internal/format/field/pointlist"
	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// place gives the array its three axes.
func (d *dataset) place(a *stored.Array, whole extent, onCells bool) (err error) {
	if d.kind == image {
		return d.placeImage(a, whole, onCells)
	}
	a.Axes = stored.AxesOf(whole.points[:]...)
	if d.kind == rectilinear {
		err = d.placeByLines(a.Axes, whole)
	} else {
		err = d.placeByPoints(a.Axes, whole)
	}
	for k, n := range whole.shape(onCells) {
		if axis := &a.Axes[k]; n < axis.N {
			axis.N, axis.Offset = n, 0.5
		}
	}
	return err
}

var errGeometry = errors.New("the grid's coordinates are missing; save the file again")

func (d *dataset) placeByLines(axes []stored.Axis, whole extent) (err error) {
	for k, n := range whole.points {
		line := make([]float64, n)
		for _, p := range d.pieces {
			if len(p.geometry) != 3 {
				return errGeometry
			}
			values, err := p.geometry[k].load(p.points[k])
			if err == nil {
				err = values.into(stored.ViewOf(line[p.first[k]-whole.first[k]:], p.points[k]), nil)
			}
			if err != nil {
				return fmt.Errorf("the %c coordinates: %w", grid.AxisNames[k], err)
			}
		}
		if axes[k], err = pointlist.Line(grid.AxisNames[k], line); err != nil {
			return err
		}
	}
	return nil
}

func (d *dataset) placeByPoints(axes []stored.Axis, whole extent) error {
	points := stored.Array{Axes: stored.AxesOf(append(slowestFirst(whole.points[:]), 3)...)}
	points.Fill = func(v stored.View) error {
		for _, p := range d.pieces {
			if len(p.geometry) != 1 || p.geometry[0].components != 3 {
				return errGeometry
			}
			values, err := p.load(p.geometry[0])
			if err == nil {
				err = values.into(p.in(whole, v, false), nil)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	positions, err := points.Arranged([]int{3, 0, 1, 2}, nil)
	if err != nil {
		return err
	}
	count := len(positions) / 3
	for world, name := range []byte(grid.AxisNames) {
		k, line, err := pointlist.Varying(name, positions[world*count:][:count], whole.points[:], true)
		if err == nil && k >= 0 && axes[k].Name != 0 {
			err = errors.New("the grid is turned off the coordinate axes; apply ParaView's Resample To Image")
		}
		if err == nil && k >= 0 {
			axes[k], err = pointlist.Line(name, line)
		}
		if err != nil {
			return err
		}
	}
	if slices.ContainsFunc(axes, func(axis stored.Axis) bool { return axis.N > 1 && axis.Name == 0 }) {
		return errors.New("the grid's points lie on one another; save the file again")
	}
	return nil
}

func (d *dataset) placeImage(a *stored.Array, whole extent, onCells bool) error {
	shape := whole.shape(onCells)
	long := slices.DeleteFunc([]int{0, 1, 2}, func(k int) bool { return shape[k] == 1 })
	if !d.orthonormal(long) {
		return fmt.Errorf("the image's Direction %v skews or stretches its cells; apply ParaView's Resample To Image", d.direction)
	}
	turned := slices.ContainsFunc(long, func(k int) bool {
		_, sign := d.heading(k)
		return sign == 0
	})
	if turned {
		a.Notef("the image's Direction turns it off the coordinate axes; curvature is unaffected, but positions and normals are those before the turn")
	}
	a.Axes = stored.AxesOf(shape...)
	for _, k := range long {
		world, sign := d.heading(k)
		if turned {
			world, sign = k, 1
		}
		step := sign * d.spacing[k]
		axis := stored.Axis{N: shape[k], Name: grid.AxisNames[world], Origin: d.origin[world], Offset: float64(whole.first[k]), Reversed: step < 0}
		if onCells {
			axis.Offset += 0.5
		}
		if axis.Reversed {
			axis.Offset = -axis.Offset - float64(axis.N-1)
		}
		if !(math.Abs(step) > 0 && math.Abs(axis.Origin)+math.Abs(axis.Offset*step)+math.Abs(step) < math.MaxFloat64) {
			return fmt.Errorf("the spacing %v and origin %v make no grid; correct them in the file", d.spacing, d.origin)
		}
		if d.spacingGiven {
			axis.Spacing = math.Abs(step)
		}
		a.Axes[k] = axis
	}
	return nil
}

const directionTolerance = 1e-5

// heading returns the coordinate axis that an image axis follows, and ±1, or
// 0 if it follows none.
func (d *dataset) heading(axis int) (world int, sign float64) {
	m := d.direction
	for world := range 3 {
		along := m[3*world+axis]
		across := math.Hypot(m[3*((world+1)%3)+axis], m[3*((world+2)%3)+axis])
		if math.Abs(math.Abs(along)-1)+across < directionTolerance {
			return world, math.Round(along)
		}
	}
	return axis, 0
}

func (d *dataset) orthonormal(axes []int) bool {
	m, misfit := d.direction, 0.0
	for k, a := range axes {
		for _, b := range axes[k:] {
			dot := m[a]*m[b] + m[3+a]*m[3+b] + m[6+a]*m[6+b]
			if a == b {
				dot--
			}
			misfit += math.Abs(dot)
		}
	}
	return misfit < 100*directionTolerance
}

package vtk

import (
	"fmt"
	"math"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/grid"
)

// line is one of an image's two long axes, as it lies in space.
type line struct {
	n               int
	world           int // 0, 1 or 2 for x, y or z
	origin, spacing float64
	offset          float64 // of its lowest value from the origin, in cells
	reversed        bool
}

// placement lays the file's values, whose first axis varies fastest, on the plane.
type placement struct {
	x, y    line
	swapped bool // the file's first axis runs along y
	notes   []string
}

func (d *dataset) place(axes [2]int, shape [3]int, onCells bool) (placement, error) {
	var p placement
	first, firstSign := d.heading(axes[0])
	second, secondSign := d.heading(axes[1])
	if firstSign == 0 || secondSign == 0 || first == second {
		if !d.orthonormal(axes) {
			return p, fmt.Errorf("the image's Direction %v skews or stretches its cells; apply ParaView's Resample To Image", d.direction)
		}
		first, second, firstSign, secondSign = axes[0], axes[1], 1, 1
		p.notes = append(p.notes, "the image's Direction turns it off the coordinate axes; curvature is unaffected, but positions and normals are those before the turn")
	}
	p.x = d.along(axes[0], shape[axes[0]], first, firstSign, onCells)
	p.y = d.along(axes[1], shape[axes[1]], second, secondSign, onCells)
	if p.swapped = first > second; p.swapped {
		p.x, p.y = p.y, p.x
	}
	if p.y.world == 2 {
		p.notes = append(p.notes, fmt.Sprintf("the image lies in the %[1]cz plane; its %[1]c and z are called x and y here", "xy"[p.x.world]))
	}
	for _, l := range []line{p.x, p.y} {
		if !(l.spacing > 0 && math.Abs(l.start())+l.spacing < math.MaxFloat64) {
			return p, fmt.Errorf("the spacing %v and origin %v make no grid; correct them in the file", d.spacing, d.origin)
		}
	}
	return p, nil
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

func (d *dataset) orthonormal(axes [2]int) bool {
	m, a, b := d.direction, axes[0], axes[1]
	dot := func(a, b int) float64 { return m[a]*m[b] + m[3+a]*m[3+b] + m[6+a]*m[6+b] }
	return math.Abs(dot(a, a)-1)+math.Abs(dot(b, b)-1)+math.Abs(dot(a, b)) < 100*directionTolerance
}

func (d *dataset) along(axis, n, world int, sign float64, onCells bool) line {
	step := sign * d.spacing[axis]
	l := line{n, world, d.origin[world], math.Abs(step), float64(d.first[axis]), step < 0}
	if onCells {
		l.offset += 0.5
	}
	if l.reversed {
		l.offset = -l.offset - float64(n-1)
	}
	return l
}

func (l line) start() float64 { return l.origin + l.offset*l.spacing }

func (p placement) read(a array, count int) (*grid.Field, stored.Type, error) {
	values, err := a.load(count)
	if err != nil {
		return nil, stored.Type{}, fmt.Errorf("array %q: %w", a.name, err)
	}
	matrix := stored.Matrix{Type: values.held, Rows: p.y.n, Cols: p.x.n, Data: values.data}
	if p.swapped {
		matrix.Rows, matrix.Cols = p.x.n, p.y.n
	}
	f, err := matrix.Field(p.swapped)
	if err != nil {
		return nil, stored.Type{}, err
	}
	f.Origin[0], f.Origin[1], f.Spacing[0], f.Spacing[1] = p.x.start(), p.y.start(), p.x.spacing, p.y.spacing
	if p.x.reversed || p.y.reversed {
		f.Values = slices.Clone(f.Values)
	}
	if p.x.reversed {
		slices.Reverse(f.Values) // which reverses y as well
	}
	if p.x.reversed != p.y.reversed {
		for row := range slices.Chunk(f.Values, f.Shape[1]) {
			slices.Reverse(row)
		}
	}
	return f, values.declared, nil
}

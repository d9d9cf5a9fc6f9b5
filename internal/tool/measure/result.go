package measure

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"hkappa"
	"hkappa/internal/curvature"
	"hkappa/internal/format/field/vtk"
	"hkappa/internal/format/stream"
)

// result holds the rows of all the fields.
type result struct {
	hkappa.Table
	source []string
}

func (r *result) add(t hkappa.Table, source string) error {
	r.source = append(r.source, slices.Repeat([]string{source}, t.Len())...)
	if r.Columns == nil {
		r.Table = t
		return nil
	}
	if !slices.EqualFunc(r.Columns, t.Columns, func(a, b hkappa.Column) bool { return a.Name == b.Name }) {
		return fmt.Errorf("%s: its rows have other columns than those of %s; measure 2D and 3D fields apart", source, r.source[0])
	}
	for k, more := range t.Columns {
		c := &r.Columns[k]
		c.Float64, c.Int32, c.Text = append(c.Float64, more.Float64...), append(c.Int32, more.Int32...), append(c.Text, more.Text...)
	}
	return nil
}

func (r *result) floats(name string) []float64 { return r.Column(name).Float64 }

// batch keeps the source column right after the flag, where programs may count on it.
func (r *result) batch(withSource bool) *stream.Batch {
	b := new(stream.Batch)
	for _, c := range r.Columns {
		switch {
		case c.Float64 != nil:
			b.Add(c.Name, c.Float64)
		case c.Int32 != nil:
			b.Add(c.Name, c.Int32)
		default:
			b.Add(c.Name, c.Text)
		}
		if withSource && c.Name == "flag" {
			b.Add("source", r.source)
		}
	}
	return b
}

// writeVTP puts the points on the interface, where their curvature belongs.
func (r *result) writeVTP(out io.Writer, withSource bool) error {
	arrays := []vtk.PointArray{
		vtk.Floats("kappa", r.floats("kappa")), vtk.Floats("hk", r.floats("hk")), vtk.Vectors("normal", r.floats("nx"), r.floats("ny")),
		vtk.Ints("i", r.Column("i").Int32), vtk.Ints("j", r.Column("j").Int32), vtk.Labels("flag", r.Column("flag").Text, curvature.FlagNames[:]...),
	}
	if withSource {
		arrays = append(arrays, vtk.Labels("source", r.source))
	}
	return vtk.WritePoints(out, r.floats("xs"), r.floats("ys"), arrays...)
}

func describeFlags(flags []string) string {
	var counts [len(curvature.FlagNames)]int
	for _, flag := range flags {
		counts[slices.Index(curvature.FlagNames[:], flag)]++
	}
	var parts []string
	for flag, count := range counts {
		if count > 0 && hkappa.Flag(flag) != hkappa.OK {
			parts = append(parts, fmt.Sprintf("%d %s", count, hkappa.Flag(flag)))
		}
	}
	if parts == nil {
		return "0 flagged"
	}
	return fmt.Sprintf("%d flagged (%s)", len(flags)-counts[hkappa.OK], strings.Join(parts, ", "))
}

package measure

import (
	"fmt"
	"io"
	"strings"

	"hkappa/internal/curvature"
	"hkappa/internal/format/field/vtk"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
)

// result holds the columns of a curvature stream.
type result struct {
	i, j                            []int32
	x, y, xs, ys, nx, ny, kappa, hk []float64
	flag, source                    []string
}

func (r *result) add(frame grid.Frame, nodes []grid.Node, points []curvature.Point, source string) {
	first, count := len(r.i), len(nodes)
	r.i, r.j = extend(r.i, count), extend(r.j, count)
	r.flag, r.source = extend(r.flag, count), extend(r.source, count)
	for _, column := range []*[]float64{&r.x, &r.y, &r.xs, &r.ys, &r.nx, &r.ny, &r.kappa, &r.hk} {
		*column = extend(*column, count)
	}
	for k, n := range nodes {
		p, row := points[k], first+k
		r.i[row], r.j[row] = int32(n.Row), int32(n.Col)
		r.x[row], r.y[row] = frame.Position(float64(n.Row), float64(n.Col))
		r.xs[row], r.ys[row] = frame.Position(float64(n.Row)+p.I, float64(n.Col)+p.J)
		// Adding zero turns −0 into 0.
		r.nx[row], r.ny[row], r.kappa[row], r.hk[row] = p.NX+0, p.NY+0, p.HK/frame.H()+0, p.HK+0
		r.flag[row], r.source[row] = p.Flag.String(), source
	}
}

func extend[T any](values []T, count int) []T { return append(values, make([]T, count)...) }

func (r *result) table(withSource bool) *stream.Batch {
	b := new(stream.Batch).Add("i", r.i).Add("j", r.j).Add("x", r.x).Add("y", r.y).Add("xs", r.xs).Add("ys", r.ys).
		Add("nx", r.nx).Add("ny", r.ny).Add("kappa", r.kappa).Add("hk", r.hk).Add("flag", r.flag)
	if withSource {
		b.Add("source", r.source)
	}
	return b
}

// writeVTP puts the points on the interface, where their curvature belongs.
func (r *result) writeVTP(out io.Writer, withSource bool) error {
	arrays := []vtk.PointArray{
		vtk.Floats("kappa", r.kappa), vtk.Floats("hk", r.hk), vtk.Vectors("normal", r.nx, r.ny),
		vtk.Ints("i", r.i), vtk.Ints("j", r.j), vtk.Labels("flag", r.flag, curvature.FlagNames[:]...),
	}
	if withSource {
		arrays = append(arrays, vtk.Labels("source", r.source))
	}
	return vtk.WritePoints(out, r.xs, r.ys, arrays...)
}

func describeFlags(points []curvature.Point) string {
	var counts [len(curvature.FlagNames)]int
	for _, p := range points {
		counts[p.Flag]++
	}
	var parts []string
	for flag, count := range counts {
		if count > 0 && curvature.Flag(flag) != curvature.OK {
			parts = append(parts, fmt.Sprintf("%d %s", count, curvature.Flag(flag)))
		}
	}
	if parts == nil {
		return "0 flagged"
	}
	return fmt.Sprintf("%d flagged (%s)", len(points)-counts[curvature.OK], strings.Join(parts, ", "))
}

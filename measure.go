package hkappa

import (
	"cmp"
	"fmt"

	"hkappa/internal/condition"
	"hkappa/internal/curvature"
	"hkappa/internal/grid"
)

// MeasureOptions are those of [Plan.Measure].
type MeasureOptions struct {
	Snapshot
	Method Method // the model's, or else Auto
	Model  *Model // embedded by default
	// Smooth is the length over which a noisy contour is fitted. By default the
	// noise decides; 0 is no smoothing.
	Smooth *float64
	// Band, if not nil, asks for Measurement.Kappa within so many cells of the interface.
	Band *float64
}

// Measurement is what [Plan.Measure] finds.
type Measurement struct {
	Table // a row for each interface node; docs/guide.md lists the columns
	Remarks
	Summary Table // a row for each contour or surface
	Kappa   Array // sparse, if a Band was given
	Method  Method
}

// Measure finds the curvature of a snapshot, as the curvature tool does. Unlike
// Curvature it may guess what kind of field it has, and says so in its Remarks.
func (p *Plan) Measure(phi Array, o MeasureOptions) (*Measurement, error) {
	if err := p.begin(); err != nil {
		return nil, err
	}
	defer p.end()
	w, err := p.workspaceFor(o.Method, o.Model, Auto)
	if o.Band != nil {
		err = cmp.Or(err, checkBand(*o.Band))
	}
	if err != nil {
		return nil, err
	}
	set, err := p.prepare(&phi, o.Snapshot)
	if err != nil {
		return nil, err
	}
	p.suit(set, w, o.Kind)
	data := set.Data()
	points := p.measureAt(w, data, set.Front)
	for _, n := range set.BentByEdge().Intersect(set.Front).All() {
		points[set.Front.Rank(n.Row, n.Col)].Mark(curvature.Edge)
	}
	if set.Clipped {
		set.Notes = append(set.Notes, "the plateaus where φ is clipped were not taken for data")
	}
	m := &Measurement{Remarks: Remarks{set.Notes, set.Warnings}, Method: w.method}
	if o.Band != nil {
		m.Kappa = p.kappaField(data, set.Front, points, *o.Band)
	}
	rows := 0
	for k, n := range p.nodes {
		if !p.frame.IsGhost(p.frame.Index(n)) {
			p.nodes[rows], points[rows], rows = n, points[k], rows+1
		}
	}
	m.Table = rowsOf(&p.frame, p.nodes[:rows], points[:rows], p.frame.Dims() == 3 || p.radial >= 0)
	return m, nil
}

// suit rescales φ for a method that takes it for a distance, and says where the
// method's assumptions do not hold.
func (p *Plan) suit(set *condition.LevelSet, w *workspace, kind Kind) {
	warn := func(format string, args ...any) { set.Warnings = append(set.Warnings, fmt.Sprintf(format, args...)) }
	if curvature.Method(w.method).NeedsDistance() && kind != LevelSet {
		set.Rescale(p.threads)
		if slope := condition.Slope(set.Field, set.Front); farFromDistance(slope) {
			warn("`method=%s` needs a signed distance, but |∇φ| is about %.3g; check `spacing=`, run reinit first, or use `method=auto`", w.method, slope)
		}
	}
	switch eta, exact := p.eta(); {
	case w.method != Paper || w.model != nil || exact:
	case p.frame.H() == 1:
		warn("the spacing is unknown, so using the model for eta %d", eta)
	default:
		warn("no model was trained for spacing %g, so using the nearest, for eta %d (h = 2^-%d)", p.frame.H(), eta, eta)
	}
}

// kappaField returns κ on the nodes of a band.
func (p *Plan) kappaField(source grid.Source, front *grid.Region, points []curvature.Point, band float64) Array {
	p.extend(source, front, points, band)
	var nodes []grid.Node
	var values []float64
	add := func(at grid.Index, hk float64) {
		if !p.frame.IsGhost(at) {
			nodes, values = append(nodes, p.frame.Node(at)), append(values, hk/p.frame.H()+0)
		}
	}
	for k, n := range front.All() {
		add(p.frame.Index(n), points[k].HK)
	}
	for _, list := range p.extension.found {
		for k := range list {
			add(list[k].at, list[k].HK)
		}
	}
	f := &grid.Field{Frame: p.frame, Nodes: grid.RegionOf(append([]grid.Node(nil), nodes...)), Values: make([]float64, len(nodes))}
	for k, n := range nodes {
		f.Values[f.Nodes.Rank(n.Row, n.Col)] = values[k]
	}
	return sparseOf(f)
}

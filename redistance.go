package hkappa

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"hkappa/internal/closest"
	"hkappa/internal/curvature/patch"
	"hkappa/internal/grid"
	"hkappa/internal/kernel"
	"hkappa/internal/levelset"
)

// RedistanceOptions are those of [Plan.Redistance].
type RedistanceOptions struct {
	Method Method // Closest by default, or PDE
	// Band is how many cells from the interface get their distance, counted in
	// the coarsest spacing. Nodes beyond it get ± that distance. 0 is all the nodes.
	Band float64
	// Steps is the number of PDE's iterations, each of which carries the distance
	// half a cell further, or a third in 3D. By default they fill the band; without one, 10.
	Steps int

	// Further outputs of Closest, as in CurvatureOptions. They are NaN beyond the band.
	Normals, Closest Array
}

// Redistance writes the signed distance to φ's interface. out may be φ itself. No
// node changes sign, and NaN and infinities stay. Without an interface, every node
// is beyond the band; without a band too, φ is copied.
//
// With Closest, a block on square cells gets the same bits as the array that it
// was cut from if it has ⌈Band⌉ + 5 ghost layers.
func (p *Plan) Redistance(out, phi Array, o RedistanceOptions) error {
	if err := p.begin(); err != nil {
		return err
	}
	defer p.end()
	p.fields = fieldOutputs{values: out, normals: o.Normals, closest: o.Closest}
	source, err := p.source(&phi)
	if err := cmp.Or(err, o.check(), p.fields.check(&p.frame, "the array for the distance")); err != nil {
		return err
	}
	if o.Method == PDE {
		p.iterate(source, &o)
	} else {
		p.project(source, o.Band)
	}
	return nil
}

func (o *RedistanceOptions) check() error {
	const mostSteps = 1e6
	switch {
	case o.Method != "" && o.Method != Closest && o.Method != PDE:
		return fmt.Errorf("there is no method %q of redistancing; choose %s or %s", o.Method, Closest, PDE)
	case o.Steps < 0 || o.Steps > mostSteps:
		return fmt.Errorf("`steps=` must be from 0 to %d, not %d", int(mostSteps), o.Steps)
	case o.Method == PDE && (o.Normals.given() || o.Closest.given()):
		return errors.New("only `method=closest` gives normals and closest points")
	case o.Method != PDE && o.Steps != 0:
		return errors.New("`method=closest` takes no `steps=`: it is done in one")
	}
	return checkBand(o.Band)
}

// steps returns PDE's iterations as on square cells.
func (o *RedistanceOptions) steps(frame *grid.Frame) int {
	const usual, spare = 10, 2
	if o.Steps > 0 || o.Band == 0 {
		return cmp.Or(o.Steps, usual)
	}
	across := float64(frame.Shape[0] + frame.Shape[1] + frame.Shape[2])
	return frame.Dims() * int(math.Ceil(min(o.Band, across)+spare))
}

func (p *Plan) iterate(source grid.Source, o *RedistanceOptions) {
	if p.scheme.Fill == nil {
		filler := patch.NewFiller(p.frame.Dims())
		p.scheme.Fill = func(window []float64, _ int) { filler.Fill(window) }
	}
	sides, far := p.scanner.Sides(source, p.threads), math.Inf(1)
	if o.Band > 0 {
		far = o.Band * p.frame.H()
	}
	if sides.Interface.Len() == 0 {
		p.writeSides(source, far)
		return
	}
	result := p.scheme.Reinitialize(source, sides, o.Band, levelset.Iterations(&p.frame, o.steps(&p.frame)), p.threads)
	p.writeSides(source, far)
	out := p.fields.values.view(&p.frame, 0)
	for row, span := range result.Nodes.Spans() {
		run := result.Run(span)
		for k, v := range run {
			if math.Abs(v) > far && !math.IsInf(v, 0) {
				run[k] = math.Copysign(far, v)
			}
		}
		out.WriteLine(p.frame.Index(grid.Node{Row: row, Col: span.Lo}), run)
	}
}

// distances holds a band's new values until φ, which may be the output too, has been read.
type distances struct {
	found  [][]distance // by worker
	direct bool         // there is no band, so nothing else is written
	visit  func(worker int, r *closest.Result)
	line   []float64
}

type distance struct {
	offset int
	value  float64
}

func (p *Plan) project(source grid.Source, band float64) {
	d, out := &p.distances, &p.fields
	if d.visit == nil {
		d.visit, d.found = p.projected, make([][]distance, p.threads)
	}
	out.normals.fill(&p.frame, math.NaN())
	out.closest.fill(&p.frame, math.NaN())
	front := p.scanner.Interface(source, p.threads)
	if band == 0 {
		band = math.Inf(1)
	}
	if d.direct = math.IsInf(band, 1) && front.Len() > 0; front.Len() > 0 {
		p.finder.Find(closest.Search{Source: source, Front: front, Band: band, Jobs: p.threads, Visit: d.visit})
	}
	if d.direct {
		return
	}
	p.writeSides(source, band*p.frame.H())
	for k, list := range d.found {
		for _, next := range list {
			out.values.store(next.offset, next.value)
		}
		d.found[k] = list[:0]
	}
}

func (p *Plan) projected(worker int, r *closest.Result) {
	var old float64
	if p.field.Nodes != nil {
		old = p.field.Value(r.At)
	} else {
		old = p.array.Load(p.array.Offset(r.At))
	}
	d, out := &p.distances, &p.fields
	next := distance{out.values.offset(r.At), r.Signed(old, p.frame.H())}
	if d.direct {
		out.values.store(next.offset, next.value)
	} else {
		d.found[worker] = append(d.found[worker], next)
	}
	out.storeFoot(&p.frame, r.At, &r.Foot)
}

// writeSides gives each node the distance far, with φ's sign. If far is infinite, it copies φ.
func (p *Plan) writeSides(source grid.Source, far float64) {
	out, order := p.fields.values.view(&p.frame, 0), grid.Index{0, 1, 2}
	if p.field.Nodes == nil {
		order = out.MemoryOrder()
	}
	in := p.array.Permuted(order)
	out = out.Permuted(order)
	if len(p.distances.line) < out.RowLength() {
		p.distances.line = make([]float64, out.RowLength())
	}
	for at, n := range out.InnerLines {
		values := p.distances.line[:n]
		if p.field.Nodes == nil {
			values = in.Line(at, n, values)
		} else {
			source.ReadLine(values, at)
		}
		for offset, stride := out.Offset(at), out.Strides[out.Dims()-1]; len(values) > 0; {
			value, count := values[0], 1
			if value != 0 && value-value == 0 && far-far == 0 {
				value, count = math.Copysign(far, value), kernel.SameSide(values, math.Copysign(1, value))
			}
			if out.Float64 != nil {
				fillLine(out.Float64, offset, stride, count, value)
			} else {
				fillLine(out.Float32, offset, stride, count, float32(value))
			}
			values, offset = values[count:], offset+count*stride
		}
	}
}

package samples

import (
	"hkappa/internal/format/stream"
	"hkappa/internal/network/whiten"
)

// A Set is a whole split stream in memory.
type Set struct {
	Layout
	Meta       stream.Meta       // with the history
	Eta, Steps int               // 0 if unknown
	Transform  *whiten.Transform // nil if the stream has none

	Train, Validation, Test Part
}

// A Part is the rows of one subset, in the stream's order. It may be empty.
type Part struct {
	Features       []float32 // row-major, not transformed
	Numeric, Exact []float32
	Scale          []float32 // nil if absent
}

// Len returns the number of rows.
func (p *Part) Len() int { return len(p.Exact) }

// Load reads all the samples. It counts them first, by way of a temporary
// copy, so that memory holds them only once.
func Load(r *stream.Reader) (*Set, error) {
	defer r.Close()
	layout, err := Recognize(r.Columns())
	if err != nil {
		return nil, err
	}
	var counts [len(subsetNames)]int
	spool, err := layout.SpoolSplit(r, func(_ Columns, rows BySubset) {
		for subset := range counts {
			counts[subset] += len(rows[subset])
		}
	})
	if err != nil {
		return nil, err
	}
	defer spool.Close()
	set := &Set{Layout: layout, Meta: r.Meta()}
	if err := set.readMeta(); err != nil {
		return nil, r.Columns().Errorf("%w", err)
	}
	parts := [...]*Part{Train: &set.Train, Validation: &set.Validation, Test: &set.Test}
	for subset, part := range parts {
		part.reserve(counts[subset], len(layout.Features), layout.hasScale(r.Columns()))
	}
	err = spool.Each(layout.bySubset(func(c Columns, rows BySubset) {
		for subset, part := range parts {
			part.add(c, rows[subset])
		}
	}))
	return set, err
}

// A SubsetVisitor is shown a batch's numbers, and its rows by Subset.
type SubsetVisitor func(c Columns, rows BySubset)

// SpoolSplit checks and keeps a whole split stream, visiting it on the way.
func (l Layout) SpoolSplit(r *stream.Reader, visit SubsetVisitor) (*stream.Spool, error) {
	return Spool(r, l.bySubset(visit))
}

// Spool is Reader.Spool that refuses a stream without rows.
func Spool(r *stream.Reader, inspect func(*stream.Batch) error) (*stream.Spool, error) {
	spool, err := r.Spool(inspect)
	if err == nil && r.Rows() == 0 {
		spool.Close()
		return nil, r.Columns().Errorf("the stream has no rows; check the settings of the stage that made it")
	}
	return spool, err
}

func (l Layout) bySubset(visit SubsetVisitor) func(*stream.Batch) error {
	return func(b *stream.Batch) error {
		columns, err := l.Read(b)
		if err != nil {
			return err
		}
		rows, err := SubsetRows(b)
		if err == nil {
			visit(columns, rows)
		}
		return err
	}
}

func (s *Set) readMeta() (err error) {
	if s.Eta, err = Eta(s.Meta, 0); err != nil {
		return err
	}
	if _, err = s.Meta.Get(stream.KeySteps, &s.Steps); err != nil {
		return err
	}
	s.Transform, err = s.Layout.Transform(s.Meta)
	return err
}

func (p *Part) reserve(rows, features int, scale bool) {
	p.Features = make([]float32, 0, rows*features)
	p.Numeric, p.Exact = make([]float32, 0, rows), make([]float32, 0, rows)
	if scale {
		p.Scale = make([]float32, 0, rows)
	}
}

func (p *Part) add(c Columns, rows []int) {
	for _, row := range rows {
		for _, column := range c.Features {
			p.Features = append(p.Features, column[row])
		}
		p.Numeric, p.Exact = append(p.Numeric, c.Numeric[row]), append(p.Exact, c.Exact[row])
		if c.Scale != nil {
			p.Scale = append(p.Scale, c.Scale[row])
		}
	}
}

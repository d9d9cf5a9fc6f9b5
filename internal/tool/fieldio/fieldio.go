// Package fieldio reads a field from any supported file, by its content, and
// writes one in the format that a tool was asked for. docs/formats.md
// describes the formats.
package fieldio

import (
	"fmt"
	"io"
	"math"
	"slices"

	"hkappa/internal/format/field/stored"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
)

// Input is a field, with its values as stored, and what is known about it.
type Input struct {
	Field       *grid.Field
	Name        string // of the file
	Format      string // such as "npy" or "text table"
	SpacingFrom Source
	Level       float64 // of the flag; not yet subtracted
	LevelGiven  bool
	Stored      Stored
	Meta        stream.Meta // of an Arrow stream, with its history
	Notes       []string    // for the user; they do not name the file

	// offset is the first node's distance, in cells, from the point that
	// stays in place when --spacing replaces the file's.
	offset  [2]float64
	ownAxes bool // the file says which way x runs
	boxed   bool // the frame is only the box around a table's rows
	mapping []byte
}

// Source is where the spacing came from.
type Source string

const (
	FromFlag    Source = "flag"
	FromFile    Source = "file"
	FromDefault Source = "default"
)

// Stored is the type of the values in the file. Text is Integer if all its
// values are whole.
type Stored string

const (
	Bool    Stored = "bool"
	Integer Stored = "integer"
	Float16 Stored = "float16"
	Float32 Stored = "float32"
	Float64 Stored = "float64" // or wider
)

func storedAs(t stored.Type) Stored {
	switch {
	case t.Class == stored.Bool:
		return Bool
	case t.Class == stored.Int || t.Class == stored.Uint:
		return Integer
	case t.Size == 2:
		return Float16
	case t.Size == 4:
		return Float32
	}
	return Float64
}

// Each reads the tool's inputs in turn, prints their notes and visits them.
// A visitor that is done with a field may Close it.
func (o *Options) Each(env *cli.Env, visit func(*Input) error) error {
	sources, err := env.Inputs()
	if err != nil {
		return err
	}
	for k, source := range sources {
		r := env.Stdin // itself, since it may be a file that can be mapped
		if len(env.Args) > 0 && env.Args[k] != "-" {
			if r, err = source.Open(); err != nil {
				return fmt.Errorf("%s: %w", source.Name, err)
			}
		}
		in, err := o.Read(source.Name, r)
		if r != env.Stdin {
			r.(io.Closer).Close()
		}
		if err != nil {
			return err
		}
		for _, note := range in.Notes {
			env.Notef("%s: %s", in.Name, note)
		}
		if err := visit(in); err != nil {
			return err
		}
	}
	return nil
}

// One reads the only input of a tool, and prints its notes.
func (o *Options) One(env *cli.Env) (only *Input, err error) {
	if len(env.Args) > 1 {
		return nil, cli.Usagef("one field at a time, not %d; run the tool once for each file", len(env.Args))
	}
	err = o.Each(env, func(in *Input) error {
		only = in
		return nil
	})
	return only, err
}

// Read reads one field. If r is a regular file, the field's values may be a
// read-only mapping of it, which outlives r. Errors start with the name.
func (o *Options) Read(name string, r io.Reader) (*Input, error) {
	in := &Input{Name: name, SpacingFrom: FromDefault}
	if err := in.load(r, o); err != nil {
		in.Close()
		if _, named := err.(namedError); !named {
			err = fmt.Errorf("%s: %w", name, err)
		}
		return nil, err
	}
	in.apply(o)
	return in, nil
}

// namedError already starts with the input's name.
type namedError struct{ error }

func (e namedError) Unwrap() error { return e.error }

func (in *Input) notef(format string, args ...any) {
	in.Notes = append(in.Notes, fmt.Sprintf(format, args...))
}

// apply lets the flags override the file.
func (in *Input) apply(o *Options) {
	f := in.Field
	if h := o.Spacing; h != nil {
		if in.SpacingFrom == FromFile && math.Abs(h[0]/f.Spacing[0]-1)+math.Abs(h[1]/f.Spacing[1]-1) > 1e-6 {
			in.notef("--spacing replaces the file's own spacing, %g × %g", f.Spacing[0], f.Spacing[1])
		}
		f.Origin[0] += in.offset[0] * (h[0] - f.Spacing[0])
		f.Origin[1] += in.offset[1] * (h[1] - f.Spacing[1])
		f.Spacing[0], f.Spacing[1], in.SpacingFrom = h[0], h[1], FromFlag
	}
	if o.Origin != nil {
		f.Origin[0], f.Origin[1] = o.Origin[0], o.Origin[1]
	}
	if o.Level != nil {
		in.Level, in.LevelGiven = *o.Level, true
	}
	if in.ownAxes && !o.firstAlongX() {
		in.notef("the file says which way x and y run, so --axes affects only .npy output")
	}
	if o.Periodic != nil {
		f.Ends = grid.Wrapping(o.Periodic[:]...)
		in.checkPeriod()
	}
}

func (in *Input) checkPeriod() {
	f := in.Field
	if f.Nodes.Len() < f.Shape[0]*f.Shape[1] {
		if in.boxed && (f.Wraps(0) || f.Wraps(1)) {
			in.notef("the table covers only part of a grid, so the period is taken from its outermost rows: %d × %d nodes", f.Shape[0], f.Shape[1])
		}
		return
	}
	const note = "the first and last grid lines along %s are equal; --periodic takes them for neighbours, so if the last repeats the first, remove it"
	if f.Wraps(0) && repeats(f.Shape[1], func(j int) (float64, float64) { return f.At(0, j), f.At(f.Shape[0]-1, j) }) {
		in.notef(note, "x")
	}
	if f.Wraps(1) && repeats(f.Shape[0], func(i int) (float64, float64) { return f.At(i, 0), f.At(i, f.Shape[1]-1) }) {
		in.notef(note, "y")
	}
}

// repeats reports whether two lines of n values are equal, and not constant.
func repeats(n int, pair func(int) (float64, float64)) bool {
	line := make([]float64, n)
	for k := range line {
		a, b := pair(k)
		if line[k] = a; !(math.Abs(a-b) <= 1e-12*math.Abs(a)) {
			return false
		}
	}
	return slices.Min(line) < slices.Max(line)
}

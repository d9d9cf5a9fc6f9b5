package measure

import (
	"errors"

	"github.com/spf13/pflag"

	"hkappa/internal/condition"
	"hkappa/internal/curvature"
	"hkappa/internal/format/figure"
	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
	"hkappa/internal/tool/plotflag"
)

// VTP is the format of curvature for ParaView.
const VTP cli.Format = "vtp"

type measurer struct {
	method, model string
	plot          plotflag.Target
	files         fieldio.Options

	choice    choice
	result    result
	histories []stream.History
}

// Curvature declares the flags of curvature, and returns its work.
func Curvature(flags *pflag.FlagSet) func(*cli.Env) error {
	c := new(measurer)
	flags.StringVar(&c.method, "method", string(curvature.Auto), "`METHOD`: auto, paper, fit, differences or baseline")
	flags.StringVar(&c.model, "model", "", "use the model in `PATH`, a file from trainmlp or a folder in the authors' layout")
	c.plot.Register(flags, "the interface, coloured by curvature,")
	c.files.Register(flags)
	return c.run
}

func (c *measurer) run(env *cli.Env) (err error) {
	if err := c.plot.Check(env); err != nil {
		return err
	}
	if c.choice, err = newChoice(env, c.method, c.model); err != nil {
		return err
	}
	series := len(env.Args) > 1
	err = c.files.Each(env, func(in *fieldio.Input) error {
		series = series || in.InSeries
		err := c.measure(env, in)
		if series && errors.Is(err, condition.ErrNoInterface) {
			env.Notef("warning: %v", err) // a drop may vanish in the course of a run
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	if len(c.result.i) == 0 {
		return errors.New("none of the fields has an interface")
	}
	if err := c.plot.Save(func() figure.Figure { return c.result.picture(c.choice.method) }); err != nil {
		return err
	}
	if env.Format == VTP {
		return c.result.writeVTP(env.Output(), series)
	}
	meta := stream.Meta{Kind: stream.Curvature, History: stream.Merge(c.histories...).Then(env.Step())}
	return env.WriteTable(meta, c.result.table(series))
}

func (c *measurer) measure(env *cli.Env, in *fieldio.Input) error {
	set, err := levelSet(env, in)
	if err != nil {
		return err
	}
	s, err := c.choice.solverFor(env, in, set)
	if err != nil {
		return err
	}
	nodes := set.Front.Nodes()
	points := s.Measure(set.Data(), nodes, env.Jobs)
	for _, n := range set.BentByEdge().Intersect(set.Front).All() {
		p := &points[set.Front.Rank(n.Row, n.Col)]
		p.Flag = max(p.Flag, curvature.Edge)
	}
	c.result.add(in.Field.Frame, nodes, points, in.Name)
	c.histories = append(c.histories, in.Meta.History)
	if set.Clipped {
		set.Notes = append(set.Notes, "the plateaus where φ is clipped were not taken for data")
	}
	env.Notef("%s: %s, %d interface nodes by %s, %s%s", in.Name, describeGrid(in), len(nodes), s.Method, describeFlags(points), describeNotes(set))
	return nil
}

package measure

import (
	"fmt"

	"hkappa/internal/cli"
	"hkappa/internal/condition"
	"hkappa/internal/fieldio"
	"hkappa/internal/mlp"
	"hkappa/internal/modelio"
	"hkappa/internal/samples"
	"hkappa/internal/solver"
)

// choice resolves --method and --model.
type choice struct {
	method   solver.Method
	network  *mlp.Network          // of --model
	embedded map[int]solver.Solver // by η, for a series of fields
}

func newChoice(env *cli.Env, method, modelPath string) (c choice, err error) {
	c.embedded = map[int]solver.Solver{}
	if c.method, err = solver.ParseMethod(method); err != nil {
		return c, cli.Usagef("--method: %w", err)
	}
	if modelPath == "" {
		return c, nil
	}
	if !c.method.Learned() {
		return c, cli.Usagef("--method %s takes no --model", c.method)
	}
	stored, err := modelio.OpenOrRead(modelPath, env.Stdin)
	if err != nil {
		return c, err
	}
	own, err := modelio.MethodOf(stored.Model)
	if err != nil {
		return c, fmt.Errorf("%s: %w", modelPath, err)
	}
	if env.Flags.Changed("method") && own != c.method {
		return c, fmt.Errorf("%s: the model has the wrong features for --method %s; it is one for --method %s", modelPath, c.method, own)
	}
	c.method, c.network = own, stored.Compile()
	return c, env.Flags.Set("method", string(own)) // for the history
}

// solverFor also rescales φ for a method that takes it for a distance, and says
// where the method's assumptions do not hold.
func (c choice) solverFor(env *cli.Env, in *fieldio.Input, set *condition.LevelSet) (solver.Solver, error) {
	if c.method == solver.Paper && !in.Field.Square() {
		return solver.Solver{}, fmt.Errorf("%s: the paper's method needs square cells, not %g × %g; use --method auto", in.Name, in.Field.Hx, in.Field.Hy)
	}
	if c.method != solver.Auto && c.method != solver.Fit {
		set.Rescale(env.Jobs)
		if slope := condition.Slope(set.Field, set.Front); farFromDistance(slope) {
			env.Notef("%s: warning: --method %s needs a signed distance, but |∇φ| is about %.3g; check --spacing, run reinit first, or use --method auto", in.Name, c.method, slope)
		}
	}
	if c.network != nil {
		return solver.Solver{Method: c.method, Network: c.network}, nil
	}
	eta := c.etaFor(env, in)
	if _, ok := c.embedded[eta]; !ok {
		s, err := modelio.EmbeddedSolver(c.method, eta)
		if err != nil {
			return s, err
		}
		c.embedded[eta] = s
	}
	return c.embedded[eta], nil
}

// etaFor picks among the embedded models of the paper's method. Otherwise it is 0.
func (c choice) etaFor(env *cli.Env, in *fieldio.Input) int {
	if c.method != solver.Paper {
		return 0
	}
	if in.SpacingFrom == fieldio.FromDefault {
		env.Notef("%s: the spacing is unknown, so using the model for eta %d", in.Name, samples.DefaultEta)
		return samples.DefaultEta
	}
	eta, exact := modelio.NearestEta(in.Field.H())
	if !exact {
		env.Notef("%s: no model was trained for spacing %g, so using the nearest, for eta %d (h = 2^-%d)", in.Name, in.Field.H(), eta, eta)
	}
	return eta
}

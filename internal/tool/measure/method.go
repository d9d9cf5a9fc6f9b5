package measure

import (
	"fmt"

	"hkappa/internal/condition"
	"hkappa/internal/curvature"
	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/samples"
	"hkappa/internal/network/mlp"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
)

// choice resolves --method and --model.
type choice struct {
	method   curvature.Method
	network  *mlp.Network             // of --model
	embedded map[int]curvature.Solver // by η, for a series of fields
}

func newChoice(env *cli.Env, method, modelPath string) (c choice, err error) {
	c.embedded = map[int]curvature.Solver{}
	if c.method, err = curvature.ParseMethod(method); err != nil {
		return c, cli.Usagef("--method: %w", err)
	}
	if modelPath == "" {
		return c, nil
	}
	if !c.method.Learned() {
		return c, cli.Usagef("--method %s takes no --model", c.method)
	}
	stored, err := modelfile.OpenOrRead(modelPath, env.Stdin)
	if err != nil {
		return c, err
	}
	own, err := modelfile.MethodOf(stored.Model)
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
func (c choice) solverFor(env *cli.Env, in *fieldio.Input, set *condition.LevelSet) (curvature.Solver, error) {
	if c.method == curvature.Paper && !in.Field.Square() {
		return curvature.Solver{}, fmt.Errorf("%s: the paper's method needs square cells, not %g × %g; use --method auto", in.Name, in.Field.Spacing[0], in.Field.Spacing[1])
	}
	if c.method != curvature.Auto && c.method != curvature.Fit {
		set.Rescale(env.Jobs)
		if slope := condition.Slope(set.Field, set.Front); farFromDistance(slope) {
			env.Notef("%s: warning: --method %s needs a signed distance, but |∇φ| is about %.3g; check --spacing, run reinit first, or use --method auto", in.Name, c.method, slope)
		}
	}
	if c.network != nil {
		return curvature.Solver{Method: c.method, Network: c.network}, nil
	}
	eta := c.etaFor(env, in)
	if _, ok := c.embedded[eta]; !ok {
		s, err := modelfile.EmbeddedSolver(c.method, eta)
		if err != nil {
			return s, err
		}
		c.embedded[eta] = s
	}
	return c.embedded[eta], nil
}

// etaFor picks among the embedded models of the paper's method. Otherwise it is 0.
func (c choice) etaFor(env *cli.Env, in *fieldio.Input) int {
	if c.method != curvature.Paper {
		return 0
	}
	if in.SpacingFrom == fieldio.FromDefault {
		env.Notef("%s: the spacing is unknown, so using the model for eta %d", in.Name, samples.DefaultEta)
		return samples.DefaultEta
	}
	eta, exact := modelfile.NearestEta(in.Field.H())
	if !exact {
		env.Notef("%s: no model was trained for spacing %g, so using the nearest, for eta %d (h = 2^-%d)", in.Name, in.Field.H(), eta, eta)
	}
	return eta
}

package generate

import (
	"math"
	"slices"

	"github.com/spf13/pflag"

	"hkappa/internal/curvature/packet"
	"hkappa/internal/format/stream"
	"hkappa/internal/grid"
	"hkappa/internal/levelset"
	"hkappa/internal/tool/cli"
	"hkappa/internal/tool/fieldio"
	"hkappa/internal/training/shape"
)

type shaper struct {
	eta, petals, size                  int
	a, b, radius, amplitude, frequency float64
	tilt, band                         float64
	center                             []float64
	distance                           bool
}

// shapeFlags lists the flags that belong to each shape.
var shapeFlags = map[string][]string{
	"rose": {"a", "b", "petals"}, "circle": {"radius"}, "ellipse": {"a", "b"}, "sine": {"amplitude", "frequency"},
}

const (
	defaultBand = packet.Reach + levelset.Halo + 1
	mostAcross  = 1 << 19
	mostNodes   = 1 << 30
)

// Shape declares the flags of genshape, and returns its work.
func Shape(flags *pflag.FlagSet) func(*cli.Env) error {
	s := new(shaper)
	flags.IntVar(&s.eta, "eta", 7, "resolution: h = 2^-`ETA`")
	flags.Float64Var(&s.a, "a", 0, "`A` of the rose A·cos(pθ) + B (default: the paper's for eta), or the ellipse's semi-axis along x (default 0.35)")
	flags.Float64Var(&s.b, "b", 0, "`B` of the rose, or the ellipse's semi-axis along y (default 0.15)")
	flags.IntVar(&s.petals, "petals", 0, "the rose's `N` petals (default 5)")
	flags.Float64Var(&s.radius, "radius", 0, "the circle's radius `R` (default 0.25)")
	flags.Float64Var(&s.amplitude, "amplitude", 0, "`A` of the sine A·sin(ωx) (default 0.1)")
	flags.Float64Var(&s.frequency, "frequency", 0, "the sine's ω, `W` (default 4π)")
	flags.Float64SliceVar(&s.center, "center", nil, "move the shape to `X,Y`")
	flags.Float64Var(&s.tilt, "tilt", 0, "turn it anticlockwise by `DEGREES`")
	flags.BoolVar(&s.distance, "distance", false, "write the exact signed distance, not the shape's formula")
	flags.Float64Var(&s.band, "band", defaultBand, "write the nodes within `N` cells of an interface node; 0, as for npy and vti, is all")
	flags.IntVar(&s.size, "size", 0, "`N` nodes across the grid, with one at the origin (default: enough for the shape)")
	return s.run
}

func (s *shaper) run(env *cli.Env) error {
	if err := s.check(env); err != nil {
		return err
	}
	outline, extent, err := s.outline(env.Args[0], env.Flags)
	if err != nil {
		return err
	}
	x, y := 0.0, 0.0
	if s.center != nil {
		x, y = s.center[0], s.center[1]
	}
	outline = shape.Place(outline, x, y, s.tilt*math.Pi/180)
	if s.distance {
		outline = shape.Exact{Shape: outline}
	}
	if slices.Contains(fieldio.Formats, env.Format) && !env.Flags.Changed("band") {
		s.band = 0
	}
	frame, err := s.frame(extent + max(math.Abs(x), math.Abs(y)))
	if err != nil {
		return err
	}
	var f *grid.Field
	if s.band == 0 {
		f = shape.Sample(outline, frame, grid.Box(0, frame.Shape[0], 0, frame.Shape[1]), env.Jobs)
	} else if f = shape.Band(outline, frame, s.band, env.Jobs); len(f.Values) == 0 {
		return cli.Usagef("the grid does not meet the %s; raise --eta or --size", env.Args[0])
	}
	meta := stream.Meta{History: stream.History{env.Step(env.Args[0])}}
	return new(fieldio.Options).Write(env, f, meta.With(stream.KeyEta, s.eta))
}

func (s *shaper) check(env *cli.Env) error {
	if len(env.Args) != 1 || shapeFlags[env.Args[0]] == nil {
		return cli.Usagef("name one shape: rose, circle, ellipse or sine")
	}
	ranges := []cli.Range{cli.EtaRange, cli.BandRange, {Flag: "size", Least: 2, Most: mostAcross}, {Flag: "petals", Least: 1, Most: 100}, {Flag: "tilt", Least: -360, Most: 360}}
	for _, name := range []string{"a", "b", "petals", "radius", "amplitude", "frequency"} {
		if env.Flags.Changed(name) && !slices.Contains(shapeFlags[env.Args[0]], name) {
			return cli.Usagef("--%s does not apply to the %s", name, env.Args[0])
		}
		ranges = append(ranges, cli.Range{Flag: name, Least: 1e-9, Most: 1e6})
	}
	if s.center != nil && (len(s.center) != 2 || !(math.Hypot(s.center[0], s.center[1]) < 1e6)) {
		return cli.Usagef("--center must be two numbers, X,Y")
	}
	return cli.CheckRanges(env.Flags, ranges...)
}

// outline resolves a shape's defaults, and returns it with how far it extends from the origin.
func (s *shaper) outline(name string, flags *pflag.FlagSet) (_ shape.Shape, extent float64, _ error) {
	orElse := func(value *float64, flag string, otherwise float64) float64 {
		if !flags.Changed(flag) {
			*value = otherwise
		}
		return *value
	}
	switch name {
	case "circle":
		return shape.Circle{Radius: orElse(&s.radius, "radius", 0.25)}, s.radius, nil
	case "ellipse":
		return shape.Ellipse{A: orElse(&s.a, "a", 0.35), B: orElse(&s.b, "b", 0.15)}, max(s.a, s.b), nil
	case "sine":
		return shape.Sine{Amplitude: orElse(&s.amplitude, "amplitude", 0.1), Frequency: orElse(&s.frequency, "frequency", 4*math.Pi)}, max(0.5, s.amplitude), nil
	}
	a, b := shape.SteepRose(s.eta)
	if orElse(&s.a, "a", a) >= orElse(&s.b, "b", b) {
		return nil, 0, cli.Usagef("the rose's --a %g must be below its --b %g", s.a, s.b)
	}
	if s.petals == 0 {
		s.petals = shape.Petals
	}
	return shape.NewRose(s.a, s.b, s.petals), s.a + s.b, nil
}

// frame leaves room for the default band. The paper's rose at η = 11 gets 2563 nodes across.
func (s *shaper) frame(extent float64) (grid.Frame, error) {
	h := math.Ldexp(1, -s.eta)
	across := float64(s.size)
	if s.size == 0 {
		across = 2*(math.Ceil(extent/h)+defaultBand+1) + 1
	}
	if across > mostAcross || across*min(across, 10*s.band) > mostNodes || s.band == 0 && across*across > mostNodes {
		return grid.Frame{}, cli.Usagef("a grid %.0f nodes across is too large; lower --eta, or write a narrow --band as Arrow", across)
	}
	frame := shape.Centred(h, int(across)/2)
	frame.Shape[0], frame.Shape[1] = int(across), int(across)
	return frame, nil
}

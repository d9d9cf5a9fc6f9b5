package generate

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"hkappa/internal/grid"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/shape"
)

// shapeKinds lists genshape's shapes, with the flags that belong to each.
var shapeKinds = map[string]struct {
	dims  int
	flags []string
}{
	"rose": {2, []string{"a", "b", "petals"}}, "circle": {2, []string{"radius"}},
	"ellipse": {2, []string{"a", "b"}}, "sine": {2, []string{"amplitude", "frequency"}},
	"sphere": {3, []string{"radius"}}, "ellipsoid": {3, []string{"a", "b", "c"}}, "torus": {3, []string{"radius", "tube"}},
	"paraboloid": {3, []string{"a", "b"}}, "saddle": {3, []string{"a", "b"}}, "gaussian": {3, []string{"a", "b", "amplitude"}},
}

// angles is the value of --tilt. Unlike pflag's lists, a repeated flag replaces
// it, and a stream's history gets every digit.
type angles []float64

func (a *angles) Type() string { return "angles" }

func (a *angles) String() string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint([]float64(*a)), "[]"), " ", ",")
}

func (a *angles) Set(text string) error {
	*a = nil
	for word := range strings.SplitSeq(text, ",") {
		angle, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return err
		}
		*a = append(*a, angle)
	}
	return nil
}

// openExtent is how much is shown of a shape that has no end.
const openExtent = 0.5

// setting returns a flag's value, or a default.
type setting func(flag string, otherwise float64) float64

// outline returns a shape in its place, with how far it extends from the origin.
func (s *shaper) outline(name string, flags *pflag.FlagSet) (_ shape.Shape, extent float64, _ error) {
	given := func(flag string, otherwise float64) float64 {
		if !flags.Changed(flag) {
			*s.lengths[flag] = otherwise // for the stream's history
		}
		return *s.lengths[flag]
	}
	var centre, turn grid.Vector
	copy(centre[:], s.center)
	for k, degrees := range s.tilt {
		turn[k] = degrees * math.Pi / 180
	}
	moved := max(math.Abs(centre[0]), math.Abs(centre[1]), math.Abs(centre[2]))
	if shapeKinds[name].dims == 2 {
		curve, extent, err := s.curve(name, given)
		return shape.Place(curve, centre[0], centre[1], turn[0]), extent + moved, err
	}
	surface, extent, err := surface(name, given)
	return shape.Pose(surface, centre, shape.Tilt(turn)), extent + moved, err
}

func (s *shaper) curve(name string, given setting) (_ shape.Curve, extent float64, _ error) {
	switch name {
	case "circle":
		c := shape.Circle{Radius: given("radius", 0.25)}
		return c, c.Radius, nil
	case "ellipse":
		e := shape.Ellipse{A: given("a", 0.35), B: given("b", 0.15)}
		return e, max(e.A, e.B), nil
	case "sine":
		wave := shape.Sine{Amplitude: given("amplitude", 0.1), Frequency: given("frequency", 4*math.Pi)}
		return wave, max(openExtent, wave.Amplitude), nil
	}
	a, b := shape.SteepRose(s.eta)
	if a, b = given("a", a), given("b", b); a >= b {
		return nil, 0, cli.Usagef("the rose's --a %g must be below its --b %g", a, b)
	}
	s.petals = cmp.Or(s.petals, shape.Petals)
	return shape.NewRose(a, b, s.petals), a + b, nil
}

func surface(name string, given setting) (_ shape.Shape, extent float64, _ error) {
	switch name {
	case "sphere":
		s := shape.Sphere{Radius: given("radius", 0.25)}
		return s, s.Radius, nil
	case "ellipsoid":
		e := shape.SequelEllipsoid
		e = shape.Ellipsoid{A: given("a", e.A), B: given("b", e.B), C: given("c", e.C)}
		return e, max(e.A, e.B, e.C), nil
	case "paraboloid":
		return shape.Paraboloid{A: given("a", shape.SequelParaboloid.A), B: given("b", shape.SequelParaboloid.B)}, openExtent, nil
	case "saddle":
		return shape.Paraboloid{A: given("a", shape.SequelSaddle.A), B: -given("b", -shape.SequelSaddle.B)}, openExtent, nil
	case "gaussian":
		g := shape.SequelGaussian
		g = shape.Gaussian{Height: given("amplitude", g.Height), VarianceX: given("a", g.VarianceX), VarianceY: given("b", g.VarianceY)}
		return g, max(openExtent, g.Height), nil
	}
	t := shape.Torus{Major: given("radius", 0.3125), Minor: given("tube", 0.09375)}
	if t.Minor >= t.Major {
		return nil, 0, cli.Usagef("the torus's --tube %g must be below its --radius %g", t.Minor, t.Major)
	}
	return t, t.Major + t.Minor, nil
}

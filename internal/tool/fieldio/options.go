package fieldio

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// Options are the flags of every tool that reads a field. The zero value is
// their defaults.
type Options struct {
	Spacing  *[2]float64
	Origin   *[2]float64
	Periodic *[2]bool
	Level    *float64
	Array    string
	Axes     string // "xy", "yx", or "" for xy by default
}

// Register declares the flags. Parsing them validates them.
func (o *Options) Register(flags *pflag.FlagSet) {
	declare := func(name, usage string, parse func(string) error) { flags.Var(&checkedFlag{parse: parse}, name, usage) }
	declare("spacing", "grid step `H` or HX,HY (default: the file's, else 1)", o.setSpacing)
	declare("origin", "position `X,Y` of the first node (default: the file's, else 0,0)", o.setOrigin)
	flags.StringVar(&o.Array, "array", "", "read the array or column `NAME`")
	declare("level", "the interface is where the field equals `C` (default 0)", o.setLevel)
	declare("periodic", "the `AXES` that wrap around: x, y, x,y or none", o.setPeriodic)
	declare("axes", "`ORDER` of a matrix's indices: xy, or yx as in an image (default xy)", o.setAxes)
}

// checkedFlag keeps its text for the history.
type checkedFlag struct {
	text  string
	parse func(string) error
}

func (f *checkedFlag) String() string { return f.text }
func (f *checkedFlag) Type() string   { return "string" }

func (f *checkedFlag) Set(text string) error {
	f.text = text
	return f.parse(text)
}

func (o *Options) setSpacing(text string) error {
	h := parseNumbers(text)
	if len(h) == 1 {
		h = append(h, h[0])
	}
	if len(h) != 2 || h[0] <= 0 || h[1] <= 0 {
		return errors.New("want H or HX,HY, above zero and with decimal points, such as 0.01 or 1/128")
	}
	o.Spacing = (*[2]float64)(h)
	return nil
}

func (o *Options) setOrigin(text string) error {
	origin := parseNumbers(text)
	if len(origin) != 2 {
		return errors.New("want X,Y, such as -0.5,-0.5")
	}
	o.Origin = (*[2]float64)(origin)
	return nil
}

func (o *Options) setLevel(text string) error {
	level := parseNumbers(text)
	if len(level) != 1 {
		return errors.New("want one number, such as 0.5")
	}
	o.Level = &level[0]
	return nil
}

func (o *Options) setPeriodic(text string) error {
	axes, ok := map[string][2]bool{
		"x": {true, false}, "y": {false, true}, "xy": {true, true}, "yx": {true, true}, "none": {},
	}[strings.NewReplacer(",", "", " ", "").Replace(strings.ToLower(text))]
	if !ok {
		return errors.New("want x, y, x,y or none")
	}
	o.Periodic = &axes
	return nil
}

func (o *Options) setAxes(text string) error {
	if o.Axes = strings.ToLower(text); o.Axes != "xy" && o.Axes != "yx" {
		return errors.New("want xy or yx")
	}
	return nil
}

func (o *Options) firstAlongX() bool { return o.Axes != "yx" }

// parseNumbers reads a list of finite numbers or fractions, or returns nil.
func parseNumbers(list string) (numbers []float64) {
	for text := range strings.SplitSeq(list, ",") {
		above, below, fraction := strings.Cut(strings.TrimSpace(text), "/")
		if !fraction {
			below = "1"
		}
		a, errAbove := strconv.ParseFloat(above, 64)
		b, errBelow := strconv.ParseFloat(below, 64)
		if errAbove != nil || errBelow != nil || !(math.Abs(a/b) <= math.MaxFloat64) {
			return nil
		}
		numbers = append(numbers, a/b)
	}
	return numbers
}

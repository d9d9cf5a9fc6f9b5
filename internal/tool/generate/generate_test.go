package generate

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"hkappa/internal/curvature/patch"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/tool/cli"
)

const (
	circles = "gencircle --circles-per-h 1 --min-hk 0.1 --max-hk 0.5"
	sines   = "gensine --amplitudes 2 --tilts 3 --min-hk 0.05"
	randoms = "genrandom --fields 40"
)

var stages = map[string]func(*pflag.FlagSet) func(*cli.Env) error{"gencircle": Circles, "gensine": Sines, "genrandom": Random, "genshape": Shape}

func run(command string) (output, messages string, code int) {
	var stdout, stderr bytes.Buffer
	words := strings.Fields(command)
	code = cli.Run(cli.Tool{Name: words[0], Args: "[SHAPE]", Setup: stages[words[0]]}, words[1:], nil, &stdout, &stderr)
	return stdout.String(), stderr.String(), code
}

func output(t *testing.T, command string) string {
	t.Helper()
	output, messages, code := run(command)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", command, code, messages)
	}
	return output
}

func rows(t *testing.T, command string) []string {
	return slices.Collect(strings.Lines(output(t, command+" --format csv")))[1:]
}

// table returns the first batch, which at these sizes is all.
func table(t *testing.T, command string) (stream.Meta, *stream.Batch) {
	r, err := stream.NewReader(stream.Any, stream.From("output", strings.NewReader(output(t, command))))
	if err != nil {
		t.Fatal(err)
	}
	b, err := r.Next()
	if err != nil {
		t.Fatal(err)
	}
	return r.Meta(), b
}

func column(t *testing.T, b *stream.Batch, name string) []float64 {
	values, err := b.Finite64s(name)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestShardsTogetherAreTheWhole(t *testing.T) {
	for _, command := range []string{circles, sines, randoms} {
		whole := rows(t, command)
		parts := slices.Concat(rows(t, command+" --shard 1/3"), rows(t, command+" --shard 2/3"), rows(t, command+" --shard 3/3"))
		if slices.Sort(parts); len(whole) < 100 || !slices.Equal(parts, slices.Sorted(slices.Values(whole))) {
			t.Errorf("%s: the shards' %d rows are not the whole's %d", command, len(parts), len(whole))
		}
		if spare := rows(t, command+" --shard 999/999"); len(spare) > 0 {
			t.Errorf("%s: a shard beyond the work has %d rows", command, len(spare))
		}
	}
}

func TestEachFlagChangesTheRowsButJobs(t *testing.T) {
	shared := []string{"--seed 2", "--steps 3", "--min-hk 0.08", "--max-hk 0.4"}
	for command, flags := range map[string][]string{
		circles: slices.Concat(shared, []string{"--eta 9", "--circles-per-h 2", "--samples-per-h2 3", "--keep-every 2"}),
		sines:   slices.Concat(shared, []string{"--keep-steep 0.9", "--amplitudes 3", "--tilts 4"}),
		randoms: {"--seed 2", "--fields 41"},
	} {
		usual := rows(t, command+" --jobs 1")
		if !slices.Equal(usual, rows(t, command+" --jobs 7")) {
			t.Errorf("%s: --jobs changes the rows", command)
		}
		for _, flag := range flags {
			if slices.Equal(usual, rows(t, command+" "+flag)) {
				t.Errorf("%s: %s changes nothing", command, flag)
			}
		}
	}
}

func TestSineRowsServeEveryEta(t *testing.T) {
	unmarked, _ := table(t, sines)
	marked, _ := table(t, sines+" --eta 10")
	if unmarked.Keys[stream.KeyEta] != "" || marked.Keys[stream.KeyEta] != "10" || !slices.Equal(rows(t, sines), rows(t, sines+" --eta 10")) {
		t.Errorf("--eta must mark the rows and not change them: %v, %v", unmarked.Keys, marked.Keys)
	}
}

func TestColumnsHoldWhatTheyAreNamed(t *testing.T) {
	_, b := table(t, circles)
	if !slices.Equal(b.Names(), append(network.PaperFeatures(), samples.Exact)) {
		t.Fatalf("the columns are %q", b.Names())
	}
	right, left, up, down := column(t, b, "phi_p0"), column(t, b, "phi_m0"), column(t, b, "phi_0p"), column(t, b, "phi_0m")
	nx, ny, exact := column(t, b, "nx_00"), column(t, b, "ny_00"), column(t, b, samples.Exact)
	for row := range b.Len() {
		dx, dy := right[row]-left[row], up[row]-down[row]
		if math.Hypot(dx/math.Hypot(dx, dy)-nx[row], dy/math.Hypot(dx, dy)-ny[row]) > 1e-5 || exact[row] < -0.501 || exact[row] > -0.099 {
			t.Fatalf("row %d: gradient %g, %g; normal %g, %g; exact hκ %g", row, dx, dy, nx[row], ny[row], exact[row])
		}
	}
	_, b = table(t, randoms)
	if layout, err := samples.Recognize(b); err != nil || !slices.Equal(layout.Features, patch.FeatureNames(2, patch.Auto)) {
		t.Errorf("genrandom's features are %q, %v", layout.Features, err)
	}
}

func TestShapesFollowTheirFlags(t *testing.T) {
	// Each function is negative inside the shape, as the field must be.
	for flags, level := range map[string]func(x, y float64) float64{
		"circle --radius 0.3 --center 0.2,-0.1": func(x, y float64) float64 { return math.Hypot(x-0.2, y+0.1) - 0.3 },
		"ellipse --a 0.4 --b 0.1 --tilt 45":     func(x, y float64) float64 { return math.Hypot((x+y)/0.4, (y-x)/0.1) - math.Sqrt2 },
		"sine --amplitude 0.2 --frequency 5":    func(x, y float64) float64 { return 0.2*math.Sin(5*x) - y },
		"rose --a 0.1 --b 0.3 --petals 3":       func(x, y float64) float64 { return math.Hypot(x, y) - 0.3 - 0.1*math.Cos(3*math.Atan2(y, x)) },
	} {
		_, b := table(t, "genshape --eta 6 "+flags)
		x, y, phi := column(t, b, "x"), column(t, b, "y"), column(t, b, "phi")
		for row := range phi {
			if phi[row]*level(x[row], y[row]) < -1e-12 {
				t.Fatalf("%s: φ(%g, %g) = %g", flags, x[row], y[row], phi[row])
			}
		}
		if slices.Min(phi) >= 0 || slices.Max(phi) <= 0 {
			t.Errorf("%s: the field has one sign", flags)
		}
	}
}

func TestSurfacesFollowTheirFlags(t *testing.T) {
	for flags, level := range map[string]func(x, y, z float64) float64{
		"sphere --radius 0.3 --center 0.2,0,-0.1":          func(x, y, z float64) float64 { return math.Hypot(math.Hypot(x-0.2, y), z+0.1) - 0.3 },
		"ellipsoid --a 0.5 --b 0.3 --c 0.2 --tilt 90,0,90": func(x, y, z float64) float64 { return math.Hypot(math.Hypot(y/0.5, z/0.3), x/0.2) - 1 },
		"torus --radius 0.4 --tube 0.2 --distance":         func(x, y, z float64) float64 { return math.Hypot(math.Hypot(x, y)-0.4, z) - 0.2 },
		"paraboloid --a 2 --b 1":                           func(x, y, z float64) float64 { return 2*x*x + y*y - z },
		"saddle --a 2 --b 1 --distance":                    func(x, y, z float64) float64 { return 2*x*x - y*y - z },
		"gaussian --amplitude 0.4 --a 0.1 --b 0.05":        func(x, y, z float64) float64 { return 0.4*math.Exp(-5*x*x-10*y*y) - z },
	} {
		_, b := table(t, "genshape --eta 4 --band 1 --size 21 "+flags)
		x, y, z, phi := column(t, b, "x"), column(t, b, "y"), column(t, b, "z"), column(t, b, "phi")
		for row := range phi {
			if phi[row]*level(x[row], y[row], z[row]) < -1e-12 {
				t.Fatalf("%s: φ(%g, %g, %g) = %g", flags, x[row], y[row], z[row], phi[row])
			}
		}
		if slices.Min(phi) >= 0 || slices.Max(phi) <= 0 {
			t.Errorf("%s: the field has one sign", flags)
		}
	}
}

func TestDistanceAndSize(t *testing.T) {
	_, b := table(t, "genshape circle --eta 4 --distance --band 0 --size 21")
	x, y := column(t, b, "x"), column(t, b, "y")
	for row, phi := range column(t, b, "phi") {
		if math.Abs(phi-(math.Hypot(x[row], y[row])-0.25)) > 1e-12 {
			t.Fatalf("φ(%g, %g) = %g", x[row], y[row], phi)
		}
	}
	if b.Len() != 21*21 || slices.Max(x) != 10.0/16 {
		t.Errorf("%d nodes, up to x = %g", b.Len(), slices.Max(x))
	}
}

func TestWrongUsageIsExplained(t *testing.T) {
	for command, phrase := range map[string]string{
		"genshape":                        "name one shape",
		"genshape circle --petals 3":      "does not apply",
		"genshape rose --a 0.5 --b 0.2":   "must be below",
		"genshape rose --center 1":        "two numbers",
		"genshape rose --eta 18 --band 0": "too large",
		"genshape circle --size 3":        "does not meet",
		"genshape sphere --center 1,2":    "three numbers",
		"genshape sphere --tilt 30":       "three for a surface",
		"genshape circle --tube 1":        "does not apply",
		"genshape torus --tube 1":         "must be below",
		"genshape ellipsoid --eta 12":     "too large",
		"gensine --min-hk 0.9":            "must be below",
		"gencircle --max-hk 2":            "must be from",
	} {
		if _, messages, code := run(command); code != 2 || !strings.Contains(messages, phrase) {
			t.Errorf("%s: exit %d, %q", command, code, messages)
		}
	}
}

package test

import (
	"slices"
	"strings"
	"testing"
)

// A use is a quick, correct way to run a tool.
type use struct {
	tool, flags string
	input       string // a fixture, or none
}

func (u use) String() string { return strings.TrimSpace(u.tool + " " + u.flags) }

// script runs the tool on its usual input.
func (u use) script(flags string) string {
	if u.input != "" {
		flags += ` <"$FIXTURES/` + u.input + `"`
	}
	return u.String() + " " + flags
}

var uses = []use{
	{"arrowcat", "", "curvature.arrows"},
	{"balance", "", "samples.arrows"},
	{"curvature", "", "field.arrows"},
	{"exportmodel", "", "model.arrows"},
	{"fitpca", "", "samples.arrows"},
	{"flowbench", "--test moving,ripple --radius 4 --steps 20", ""},
	{"gencircle", "$CIRCLES", ""},
	{"genrandom", "$RANDOMS", ""},
	{"genshape", "rose --eta 8", ""},
	{"gensine", "$SINES", ""},
	{"hksplit", "", "samples.arrows"},
	{"reinit", "", "field.arrows"},
	{"rosebench", "", "model.arrows"},
	{"trainmlp", "$NETWORK", "samples.arrows"},
}

// eachUse runs a subtest, in a folder of its own, for each of the uses that apply.
func eachUse(t *testing.T, applies func(use) bool, test func(t *testing.T, u use, folder string)) {
	t.Parallel()
	for _, u := range uses {
		if applies(u) {
			t.Run(u.tool, func(t *testing.T) {
				t.Parallel()
				test(t, u, t.TempDir())
			})
		}
	}
}

func always(use) bool         { return true }
func readsInput(u use) bool   { return u.input != "" }
func writesStream(u use) bool { return u.tool != "exportmodel" }

// wantFailure checks for the status, and for a message with the tool's name and all the phrases.
func wantFailure(t *testing.T, o outcome, u use, status int, phrases ...string) {
	t.Helper()
	lacks := func(phrase string) bool { return !strings.Contains(o.stderr, phrase) }
	if o.status != status || lacks(u.tool+": ") || slices.ContainsFunc(phrases, lacks) || !lacks("goroutine") || !lacks("internal error") {
		t.Errorf("%v\nwant status %d and a plain message with %q", o, status, phrases)
	}
}

func TestEveryToolHasAUse(t *testing.T) {
	if !slices.EqualFunc(uses, installedTools(t), func(u use, tool string) bool { return u.tool == tool }) {
		t.Errorf("uses has %v, but the tools are %v", uses, installedTools(t))
	}
}

func TestHelpAndVersion(t *testing.T) {
	eachUse(t, always, func(t *testing.T, u use, folder string) {
		help := succeed(t, folder, u.tool+" --help")
		if !strings.HasPrefix(help, "Usage: "+u.tool) || !strings.Contains(help, "\nExample:\n") || strings.Count(help, "\n") > 50 {
			t.Errorf("the help must have the usage and an example, in 50 lines:\n%s", help)
		}
		if got := succeed(t, folder, u.tool+" --version"); got != u.tool+" (hkappa) "+version+"\n" {
			t.Errorf("the version is %q", got)
		}
	})
}

func TestBadFlagsAreWrongUsage(t *testing.T) {
	own := map[string][]string{
		"balance": {"--bins 0", "--cap -1"}, "hksplit": {"--bins -3", "--eta 99"}, "fitpca": {"--components 0"},
		"gencircle": {"--eta 0", "--shard 3/2", "--min-hk 0.9"}, "gensine": {"--shard 0/2", "--keep-steep NaN"},
		"genrandom": {"--fields 0", "--shard 1"}, "genshape": {"--radius 1", "--eta 99"},
		"trainmlp": {"--schedule slow", "--width 0", "--l2 -1"}, "rosebench": {"--method best", "--eta 2"},
		"reinit": {"--steps -1", "--spacing 0"}, "curvature": {"--method best", "--periodic z"},
		"flowbench":   {"--test calm", "--method best", "--redistance fit", "--every 0", "--radius NaN", "--laplace 0", "--steps 0"},
		"exportmodel": {"--eta 3"}, "arrowcat": {"--format npy"},
	}
	eachUse(t, always, func(t *testing.T, u use, folder string) {
		for _, flag := range append(own[u.tool], "--no-such-flag", "--seed x", "--jobs -1", "--compress lzma") {
			wantFailure(t, shell(folder, u.script("-o out "+flag)), u, 2, strings.Fields(flag)[0])
		}
		if left := list(t, folder); left != nil {
			t.Errorf("it left %q", left)
		}
	})
}

func TestJobsDoNotChangeTheBytes(t *testing.T) {
	t.Parallel()
	// Each input is large enough to be shared among the workers.
	for _, pipe := range []string{
		"{ gencircle $CIRCLES $1; gensine $SINES $1 | balance $1; } | hksplit $1 | fitpca $1 | trainmlp $NETWORK --batch 1000 $1",
		"genrandom $RANDOMS $1 | hksplit $1 | fitpca $1 | trainmlp $NETWORK --schedule fast $1",
		"genshape rose --eta 9 $1 | reinit $1 | curvature $1",
		"genshape rose --eta 9 $1 | reinit --band 4 $1 | curvature --method paper --compress zstd $1",
		"flowbench --test rest,rose,sphere --radius 4 --steps 10 $1",
		"rosebench --eta 8 --format csv $1 | cut -d, -f1-11", // without the times
	} {
		if succeed(t, "", pipe, "--jobs=1") != succeed(t, "", pipe, "--jobs=5") {
			t.Errorf("--jobs changes the output of %s", pipe)
		}
	}
}

func TestQuietAndOutputFile(t *testing.T) {
	timeless := func(u use) bool { return writesStream(u) && u.tool != "rosebench" }
	eachUse(t, timeless, func(t *testing.T, u use, folder string) {
		piped := succeed(t, folder, u.script(""))
		if o := shell(folder, u.script("--quiet -o out")); o.status != 0 || o.stdout+o.stderr != "" {
			t.Fatalf("%v\nwant silence", o)
		}
		if string(read(t, folder, "out")) != piped {
			t.Error("the file differs from the standard output")
		}
	})
}

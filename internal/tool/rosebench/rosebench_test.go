package rosebench

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"hkappa/internal/curvature"
	"hkappa/internal/format/figure"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/accuracy"
)

const paperModel, autoModel = "../../network/embedded/paper7.arrows", "../../network/embedded/auto.arrows"

func rosebench(stdin io.Reader, args string) (code int, stdout, stderr string) {
	var out, messages strings.Builder
	code = cli.Run(cli.Tool{Name: "rosebench", Args: "[MODEL]", Setup: RoseBench}, strings.Fields(args), stdin, &out, &messages)
	return code, out.String(), messages.String()
}

// columns runs rosebench, and returns its table by column.
func columns(t *testing.T, stdin io.Reader, args string) map[string][]string {
	t.Helper()
	code, out, message := rosebench(stdin, args+" --format csv")
	records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if code != 0 || err != nil {
		t.Fatalf("%s: exit %d, %s, %v", args, code, message, err)
	}
	table := map[string][]string{}
	for _, record := range records[1:] {
		for k, name := range records[0] {
			table[name] = append(table[name], record[k])
		}
	}
	return table
}

func TestBaselineHasThePublishedErrors(t *testing.T) {
	table := columns(t, nil, "--eta 6,7 --steps 10,20 --method baseline")
	six, seven := accuracy.PublishedRoses[6], accuracy.PublishedRoses[7]
	for name, published := range map[string][]float64{
		"eta": {6, 6, 7, 7}, "steps": {10, 20, 10, 20}, "nodes": {300, 300, 740, 740},
		"mae":   {six.Baseline.MAE, six.LongBaseline.MAE, seven.Baseline.MAE, seven.LongBaseline.MAE},
		"maxae": {six.Baseline.MaxAE, six.LongBaseline.MaxAE, seven.Baseline.MaxAE, seven.LongBaseline.MaxAE},
	} {
		for k, want := range published {
			if got, _ := strconv.ParseFloat(table[name][k], 64); !(math.Abs(got/want-1) < 1e-3) {
				t.Errorf("row %d: %s is %g, not %g", k, name, got, want)
			}
		}
	}
}

func TestOnlyRedistancingTakesSteps(t *testing.T) {
	table := columns(t, nil, "--eta 7 --rose 6 --state sampled,reinit --steps 2,3 --method fit")
	if !slices.Equal(table["state"], []string{"sampled", "reinit", "reinit"}) || !slices.Equal(table["steps"], []string{"0", "2", "3"}) {
		t.Errorf("states %v have steps %v", table["state"], table["steps"])
	}
	if nodes, _ := strconv.Atoi(table["nodes"][0]); nodes < 580 || nodes > 620 {
		t.Errorf("%d nodes are not twice the 300 of the rose for η = 6", nodes)
	}
}

func TestAModelChoosesTheMethodsAndTheRose(t *testing.T) {
	model, err := os.ReadFile(paperModel)
	if err != nil {
		t.Fatal(err)
	}
	embedded := columns(t, nil, "--eta 7")
	if want := []string{"baseline", "differences", "fit", "paper", "auto"}; !slices.Equal(embedded["method"], want) {
		t.Fatalf("without a model the methods are %v", embedded["method"])
	}
	for _, table := range []map[string][]string{columns(t, bytes.NewReader(model), ""), columns(t, nil, paperModel), columns(t, nil, "--model "+paperModel)} {
		if !slices.Equal(table["method"], []string{"baseline", "differences", "paper"}) || table["mae"][2] != embedded["mae"][3] {
			t.Errorf("methods %v have errors %v, but the embedded ones %v", table["method"], table["mae"], embedded["mae"])
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		args    string
		code    int
		message string
	}{
		{"--eta 5", 2, "--eta must be from 6"}, {"--method magic", 2, `no method "magic"`}, {"--state wet", 2, `no state "wet"`},
		{"--steps -1", 2, "negative"}, {"--repeat 0", 2, "--repeat"}, {"--eta 16 --plot rose.gif", 2, ".png, .svg or .pdf"},
		{paperModel + " --model " + autoModel, 2, "one model"}, {autoModel + " --method paper", 1, "wrong features"},
		{"", 1, "give --eta or --method"},
	} {
		if code, _, message := rosebench(strings.NewReader(""), c.args); code != c.code || !strings.Contains(message, c.message) {
			t.Errorf("%q: exit %d, %q", c.args, code, message)
		}
	}
}

func TestPlotShowsEachMethod(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rose.svg")
	columns(t, nil, "--eta 6 --method baseline,fit --plot "+path)
	svg, _ := os.ReadFile(path)
	for _, want := range []string{"baseline: η = 6, reinit, ν = 10", "fit: η = 6", "|error| in hκ", "baseline: MAE 9.31e-03", "exact hκ"} {
		if !bytes.Contains(svg, []byte(want)) {
			t.Errorf("the picture lacks %q", want)
		}
	}
}

func TestPictureOfManyTrials(t *testing.T) {
	results := Trial{Eta: 6, Rose: 6, State: accuracy.Sampled}.Run([]curvature.Solver{{Method: curvature.Fit}, {Method: curvature.Differences}}, 1)
	f := Picture(slices.Repeat([][]Result{results}, 40))
	if len(f.Panels) != 24 || !strings.HasSuffix(f.Title, "12 of 40 cases") {
		t.Fatalf("%q has %d panels", f.Title, len(f.Panels))
	}
	if m := f.Panels[1].(figure.Map); slices.Max(m.Values) != results[1].MaxAE || m.Scale != f.Panels[0].(figure.Map).Scale {
		t.Errorf("the map's errors reach %g, and the table's %g, or the row has two scales", slices.Max(m.Values), results[1].MaxAE)
	}
}

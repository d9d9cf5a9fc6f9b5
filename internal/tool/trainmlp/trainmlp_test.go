package trainmlp

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"hkappa/internal/format/modelfile"
	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/network/mlp"
	"hkappa/internal/network/whiten"
	"hkappa/internal/tool/cli"
	"hkappa/internal/training/optimize"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encode(t testing.TB, meta stream.Meta, table *stream.Batch) []byte {
	var out bytes.Buffer
	must(t, writeWhole(stream.NewWriter(&out, meta, false), table))
	return out.Bytes()
}

// toySamples have a numerical error of |first feature|/10, and a PCA that keeps
// that feature alone. Their rows go through the subsets in turn.
func toySamples(features []string, subsets ...string) (stream.Meta, *stream.Batch) {
	const rows = 600
	random, table := rand.New(rand.NewPCG(1, 1)), new(stream.Batch)
	first, exact, zeros := make([]float32, rows), make([]float32, rows), make([]float32, rows)
	for row := range first {
		first[row] = float32(random.NormFloat64())
		exact[row] = max(first[row], -first[row]) / 10
	}
	for _, name := range features {
		table.Add(name, zeros)
	}
	table.Add(features[0], first).Add(samples.Numeric, zeros).Add(samples.Exact, exact).
		Add(samples.Split, slices.Repeat(subsets, rows/len(subsets)))
	n := len(features)
	pca := &whiten.Transform{
		Mean: make([]float64, n), Std: slices.Repeat([]float64{1}, n), Center: make([]float64, n),
		Components: [][]float64{append([]float64{1}, make([]float64, n-1)...)}, Variance: []float64{1},
	}
	return samples.Layout{Features: features}.WithTransform(stream.Meta{Kind: stream.Samples}, pca), table
}

func paperSamples(t testing.TB) []byte {
	meta, table := toySamples(network.PaperFeatures(), "train", "train", "train", "validation", "validation", "test")
	return encode(t, meta, table)
}

func trainmlp(input []byte, flags string, more ...string) (output []byte, messages string, code int) {
	var stdout, stderr bytes.Buffer
	tool := cli.Tool{Name: "trainmlp", Args: "[FILE...]", Setup: TrainMLP}
	code = cli.Run(tool, append(strings.Fields(flags), more...), bytes.NewReader(input), &stdout, &stderr)
	return stdout.Bytes(), stderr.String(), code
}

func trained(t testing.TB, input []byte, flags string, more ...string) *modelfile.Stored {
	t.Helper()
	output, messages, code := trainmlp(input, flags, more...)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", flags, code, messages)
	}
	stored, err := modelfile.OpenOrRead("-", bytes.NewReader(output))
	must(t, err)
	return stored
}

func TestBothSchedulesLearnAndRecordIt(t *testing.T) {
	for _, schedule := range []string{"paper", "fast"} {
		log := filepath.Join(t.TempDir(), "curve.csv")
		stored := trained(t, paperSamples(t), "--width 16 --layers 2 --epochs 12 --batch 16 --rate 0.01 --schedule "+schedule, "--log", log)
		record := stored.Training
		if untrained := math.Sqrt(2/math.Pi) / 10; !(record.Test.MAE > 0 && record.Test.MAE < untrained/10) {
			t.Errorf("%s: the test MAE is %g, from %g", schedule, record.Test.MAE, untrained)
		}
		if record.TrainRows != 300 || record.ValidationRows != 200 || record.TestRows != 100 || len(record.Curve) != 12 {
			t.Errorf("%s: the record is %+v", schedule, record)
		}
		text, err := os.ReadFile(log)
		if err != nil || !bytes.HasPrefix(text, []byte("epoch,rate,")) || bytes.Count(text, []byte("\n")) != 13 {
			t.Errorf("%s: the log is %q, %v", schedule, text, err)
		}
	}
}

func TestDefaultsAreThePapersForEta(t *testing.T) {
	for flags, want := range map[string]string{
		"":                "--l2 5e-06 --layers 4 --rate 0.00015 --schedule paper --seed 1 --width 130",
		"--eta 11":        "--l2 7e-06 --layers 4 --rate 0.00015 --schedule paper --seed 1 --width 120",
		"--eta 10 --l2 0": "--l2 0 --layers 4 --rate 0.00015 --schedule paper --seed 1 --width 130",
	} {
		if got := trained(t, paperSamples(t), "--epochs 1 "+flags).History.String(); !strings.HasSuffix(got, want) {
			t.Errorf("%q: the history is %s", flags, got)
		}
	}
}

func TestTestRowsDoNotSteerTraining(t *testing.T) {
	meta, table := toySamples([]string{"feat_a"}, "train", "validation", "test")
	const flags = "--width 4 --epochs 3"
	before := trained(t, encode(t, meta, table), flags)
	exact, err := table.Finite32s(samples.Exact)
	must(t, err)
	for row := 2; row < len(exact); row += 3 {
		exact[row] += 1
	}
	after := trained(t, encode(t, meta, table), flags)
	if !slices.Equal(mlp.Flatten(before.Network.Layers), mlp.Flatten(after.Network.Layers)) || before.Training.Test == after.Training.Test {
		t.Error("other test rows must change the test error, and no weight")
	}
}

func TestWildTestRowDoesNotCostTheModel(t *testing.T) {
	meta, table := toySamples([]string{"feat_a"}, "test", "train", "validation")
	wild := func(first float32) []float32 { return append([]float32{first}, make([]float32, table.Len()-1)...) }
	table.Add(samples.Numeric, wild(3e38)).Add(samples.Exact, wild(-3e38))
	if record := trained(t, encode(t, meta, table), "--width 4 --epochs 1").Training; record.TestRows != 0 {
		t.Errorf("the record is %+v", record)
	}
}

func TestUnusableSamplesAreExplained(t *testing.T) {
	meta, table := toySamples(network.PaperFeatures(), "train", "validation")
	otherPCA, _ := toySamples([]string{"feat_a"}, "train")
	_, onlyTrain := toySamples(network.PaperFeatures(), "train")
	for phrase, input := range map[string][]byte{
		"no PCA":               encode(t, stream.Meta{}, table),
		"other features":       encode(t, otherPCA, table),
		"0 validation rows":    encode(t, meta, onlyTrain),
		"eta 9, but --eta is ": encode(t, meta.With(stream.KeyEta, 9), table),
	} {
		if _, messages, code := trainmlp(input, "--eta 7"); code != 1 || !strings.Contains(messages, phrase) {
			t.Errorf("exit %d, %q; want %q", code, messages, phrase)
		}
	}
}

func TestOneFileCannotServeTwice(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, flags := range []string{"--log a --checkpoint a", "--log a -o ./a", "--checkpoint a -o a", "--log a a"} {
		if _, messages, code := trainmlp(paperSamples(t), "--epochs 1 "+flags); code != 2 || !strings.Contains(messages, "named twice") {
			t.Errorf("%s: exit %d, %q", flags, code, messages)
		}
	}
}

// The fuzzer varies a checkpoint's content: checksums would refuse its varied bytes.
func FuzzCheckpoint(f *testing.F) {
	const flags = "--width 2 --layers 1 --epochs 3 --batch 300"
	input, path := paperSamples(f), filepath.Join(f.TempDir(), "run")
	trained(f, input, flags, "--checkpoint", path)
	meta, state, err := modelfile.ReadColumn(stream.FileSource(path), stream.Checkpoint, stateColumn)
	must(f, err)
	var saved savedRun
	_, err = meta.Get(keyRun, &saved)
	must(f, err)
	for _, saved.Curve = range []optimize.Curve{saved.Curve, saved.Curve[:1], nil, {{Rate: -1e30}}, make(optimize.Curve, 9)} {
		text, err := json.Marshal(saved)
		must(f, err)
		f.Add(string(text), uint8(len(state)), float32(0.5))
		f.Add(string(text), uint8(len(state)-1), float32(-3e38))
	}
	f.Fuzz(func(t *testing.T, run string, size uint8, value float32) {
		meta := stream.Meta{Kind: stream.Checkpoint, Keys: map[string]string{keyRun: run}}
		state := new(stream.Batch).Add(stateColumn, slices.Repeat([]float32{value}, int(size)))
		must(t, os.WriteFile(path, encode(t, meta, state), 0o666))
		output, messages, code := trainmlp(input, flags, "--checkpoint", path)
		_, err := modelfile.OpenOrRead("-", bytes.NewReader(output))
		if (code == 0) != (err == nil) || strings.Contains(messages, "internal error") {
			t.Errorf("exit %d, %q, and the model reads with %v", code, messages, err)
		}
	})
}

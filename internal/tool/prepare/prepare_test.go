package prepare

import (
	"bytes"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"pgregory.net/rapid"

	"hkappa/internal/format/samples"
	"hkappa/internal/format/stream"
	"hkappa/internal/network"
	"hkappa/internal/tool/cli"
)

var stages = map[string]func(*pflag.FlagSet) func(*cli.Env) error{"balance": Balance, "split": Split, "fitpca": FitPCA}

func must(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// pipe runs stages such as "split --bins 3 | fitpca" until one fails.
func pipe(input []byte, line string) (output []byte, messages string, code int) {
	var stderr bytes.Buffer
	for command := range strings.SplitSeq(line, "|") {
		words := strings.Fields(command)
		var stdout bytes.Buffer
		tool := cli.Tool{Name: words[0], Args: "[FILE...]", Setup: stages[words[0]]}
		if code = cli.Run(tool, words[1:], bytes.NewReader(input), &stdout, &stderr); code != 0 {
			break
		}
		input = stdout.Bytes()
	}
	return input, stderr.String(), code
}

func encode(t rapid.TB, meta stream.Meta, b *stream.Batch) []byte {
	var out bytes.Buffer
	w := stream.NewWriter(&out, meta, false)
	must(t, w.Write(b))
	must(t, w.Finish())
	return out.Bytes()
}

func open(t rapid.TB, input []byte, line string) *stream.Reader {
	t.Helper()
	output, messages, code := pipe(input, line)
	if code != 0 {
		t.Fatalf("%s: exit %d: %s", line, code, messages)
	}
	r, err := stream.NewReader(stream.Samples, stream.From("out", bytes.NewReader(output)))
	must(t, err)
	return r
}

func randomTable(rows int, names ...string) *stream.Batch {
	random, b := rand.New(rand.NewPCG(1, 1)), new(stream.Batch)
	for _, name := range names {
		values := make([]float32, rows)
		for i := range values {
			values[i] = random.Float32()
		}
		b.Add(name, values)
	}
	return b
}

func paperTable(rows int) *stream.Batch {
	return randomTable(rows, append(network.PaperFeatures(), samples.Exact)...)
}

func withEta(eta int) stream.Meta {
	return stream.Meta{Kind: stream.Samples}.With(stream.KeyEta, eta).With(stream.KeySteps, 10)
}

func TestRowsAreNeverInventedOrDuplicated(t *testing.T) {
	must(t, flag.Set("rapid.seed", "1"))
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float32Range(-math.MaxFloat32, math.MaxFloat32), 1, 300).Draw(t, "values")
		ids := make([]string, len(values))
		for i := range ids {
			ids[i] = strconv.Itoa(i)
		}
		cut := rapid.IntRange(0, len(values)).Draw(t, "cut")
		input := slices.Concat(
			encode(t, stream.Meta{}, new(stream.Batch).Add("v", values[:cut]).Add("id", ids[:cut])),
			encode(t, stream.Meta{}, new(stream.Batch).Add("id", ids[cut:]).Add("v", values[cut:])))
		line := rapid.StringMatching(`(balance|split) --column v --bins [1-9][0-9]? --seed [0-9]`).Draw(t, "line")
		last := -1
		must(t, open(t, input, line).Each(func(b *stream.Batch) error {
			for row, id := range b.Columns[1].Data.([]string) {
				source := slices.Index(ids, id)
				if source <= last || values[source] != b.Columns[0].Data.([]float32)[row] {
					t.Fatalf("row %s, after row %d, is not the input's", id, last)
				}
				last = source
			}
			return nil
		}))
		if last < 0 {
			t.Fatal("no row was kept")
		}
	})
}

func TestPaperPipeline(t *testing.T) {
	const rows = 40_000 // more than one batch
	table := paperTable(rows)
	set, err := samples.Load(open(t, encode(t, withEta(6), table), "split | fitpca"))
	must(t, err)
	if set.Train.Len() != 0.7*rows || set.Validation.Len() != 0.1*rows || set.Test.Len() != 0.1*rows {
		t.Errorf("parts of %d, %d and %d rows", set.Train.Len(), set.Validation.Len(), set.Test.Len())
	}
	const history = "split --bins 100 --column hk_exact --seed 1 | fitpca --components 20 --seed 1"
	if !set.Paper || set.Eta != 6 || set.Steps != 10 || set.Train.Scale != nil || set.Meta.History.String() != history {
		t.Errorf("paper %v, eta %d, steps %d, history %s", set.Paper, set.Eta, set.Steps, set.Meta.History)
	}
	source := slices.Index(table.Columns[28].Data.([]float32), set.Test.Exact[1])
	for i, got := range set.Test.Features[28:56] {
		if want := table.Columns[i].Data.([]float32)[source]; got != want {
			t.Errorf("feature %d is %v, want %v", i, got, want)
		}
	}
	sum := 0.0
	for _, v := range set.Train.Numeric {
		sum += float64(v)
	}
	if mean := sum / float64(set.Train.Len()); math.Abs(set.Transform.Mean[27]-mean) > 1e-12 {
		t.Errorf("the fitted mean is %v, but the train rows' is %v", set.Transform.Mean[27], mean)
	}
}

func TestDefaultComponents(t *testing.T) {
	own := randomTable(200, "feat_b", "feat_a", samples.Numeric, samples.Exact, samples.Scale).Add("feat_flat", make([]float64, 200))
	for _, c := range []struct {
		input []byte
		line  string
		want  int
		warns bool
	}{
		{encode(t, withEta(8), paperTable(200)), "split | fitpca", 18, false},
		{encode(t, withEta(8), paperTable(200)), "split | fitpca --components 5", 5, false},
		{encode(t, stream.Meta{}, paperTable(200)), "split | fitpca", 18, true},
		{encode(t, stream.Meta{}, paperTable(200)), "split | fitpca --eta 6", 20, false},
		{encode(t, stream.Meta{}, paperTable(200)), "split --eta 6 | fitpca", 20, false},
		{encode(t, stream.Meta{}, own), "balance | split | fitpca", 2, false},
	} {
		set, err := samples.Load(open(t, c.input, c.line))
		must(t, err)
		_, messages, _ := pipe(c.input, c.line)
		if len(set.Transform.Components) != c.want || strings.Contains(messages, "defaults for eta 7") != c.warns {
			t.Errorf("%s: %d components; %s", c.line, len(set.Transform.Components), messages)
		}
		if !set.Paper && (len(set.Train.Scale) != set.Train.Len() || strings.Join(set.Features, " ") != "feat_b feat_a feat_flat") {
			t.Errorf("features %v, %d scales", set.Features, len(set.Train.Scale))
		}
	}
}

func TestStalePCAIsNotUsed(t *testing.T) {
	input := encode(t, withEta(7), paperTable(200))
	if set, err := samples.Load(open(t, input, "split | fitpca | split")); err != nil || set.Transform != nil {
		t.Errorf("a new split kept the PCA, or failed: %v", err)
	}
	if _, err := (samples.Layout{Features: []string{"feat_a"}}).Transform(open(t, input, "split | fitpca").Meta()); err == nil {
		t.Error("a PCA of other features was accepted")
	}
}

func TestOnlyTheSeedChangesTheRows(t *testing.T) {
	input := encode(t, withEta(7), paperTable(2000))
	one, _, _ := pipe(input, "balance | split | fitpca -j 1")
	many, _, _ := pipe(input, "balance --compress zstd | split -q | fitpca -j 3")
	first, _, _ := pipe(input, "split --format csv")
	second, _, _ := pipe(input, "split --format csv --seed 2")
	if !bytes.Equal(one, many) || bytes.Equal(first, second) {
		t.Errorf("same bytes for other jobs: %v; for another seed: %v", bytes.Equal(one, many), bytes.Equal(first, second))
	}
}

func TestBadInputIsExplained(t *testing.T) {
	good := encode(t, withEta(7), paperTable(50))
	spoiled := func(name string, data any) []byte { return encode(t, withEta(7), paperTable(2).Add(name, data)) }
	for _, c := range []struct {
		input      []byte
		line, want string
		code       int
	}{
		{nil, "split", "standard input: the input is empty", 1},
		{encode(t, withEta(7), paperTable(0)), "balance", "has no rows", 1},
		{encode(t, withEta(7), randomTable(9, "phi_mm", samples.Exact)), "split", `column "phi_m0" is missing`, 1},
		{encode(t, withEta(7), randomTable(9, samples.Exact)), "split | fitpca", "no feature columns", 1},
		{spoiled("nx_00", []float64{0, math.NaN()}), "balance", `row 2: column "nx_00" holds NaN`, 1},
		{spoiled("split", []string{"train", "dev"}), "fitpca", `holds "dev"`, 1},
		{spoiled("split", []string{"test", "test"}), "fitpca", "train rows: a PCA needs at least 2", 1},
		{good, "fitpca", "through split first", 1},
		{good, "split --column nope", `column "nope" is missing`, 1},
		{good, "split | fitpca --eta 8", "for eta 7, but --eta is 8", 1},
		{good, "split | fitpca --components 29", "only 28 directions", 1},
		{good, "split --bins 0", "--bins must be", 2},
		{good, "balance --cap NaN", "--cap must be", 2},
		{good, "balance --eta 0", "--eta must be", 2},
		{good, "fitpca --components 0", "--components must be", 2},
	} {
		if _, messages, code := pipe(c.input, c.line); code != c.code || !strings.Contains(messages, c.want) {
			t.Errorf("%s: exit %d, %q; want %q", c.line, code, messages, c.want)
		}
	}
}

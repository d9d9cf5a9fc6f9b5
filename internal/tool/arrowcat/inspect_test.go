package arrowcat

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"hkappa/internal/format/stream"
	"hkappa/internal/tool/cli"
)

func cat(input string, args ...string) (output, messages string) {
	var stdout, stderr bytes.Buffer
	cli.Run(cli.Tool{Name: "arrowcat", Args: "[FILE...]", Setup: Cat}, args, strings.NewReader(input), &stdout, &stderr)
	return stdout.String(), stderr.String()
}

func shard(t *testing.T, name string, values ...float64) string {
	var out bytes.Buffer
	step := stream.Step{Tool: "gen", Version: "1.2", Settings: map[string]string{"shard": name}}
	w := stream.NewWriter(&out, stream.Meta{Kind: stream.Samples, History: stream.History{step}}.With(stream.KeyEta, 7), false)
	names := make([]string, len(values))
	for i := range names {
		names[i] = name
	}
	if w.Write(new(stream.Batch).Add("v", values).Add("from", names)) != nil || w.Finish() != nil {
		t.Fatal("cannot write the shard")
	}
	return out.String()
}

func TestMergedShardsKeepRowsAndHistories(t *testing.T) {
	merged, _ := cat(shard(t, "1/3", -1, 0.5) + shard(t, "2/3") + shard(t, "3/3", 2, math.NaN()))
	if got, _ := cat(merged, "--format", "csv"); got != "v,from\n-1,1/3\n0.5,1/3\n2,3/3\nNaN,3/3\n" {
		t.Errorf("got %q", got)
	}
	const want = `kind     samples
version  1
rows     4
eta      7
history  { gen --shard 1/3; gen --shard 2/3; gen --shard 3/3; }
made by  hkappa 1.2

column  type     values
v       float64  -1 to 2, mean 0.5, 1 NaN or infinite
from    utf8     1/3: 2, 3/3: 2
`
	if got, _ := cat(merged, "--info"); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestOneStreamPassesUnchanged(t *testing.T) {
	for _, input := range []string{shard(t, "1/1", 1, 2), shard(t, "1/1")} {
		compressed, _ := cat(input, "--compress", "zstd")
		if got, messages := cat(compressed); got != input {
			t.Errorf("the bytes changed; %s", messages)
		}
	}
}

func TestMissingFileIsNamed(t *testing.T) {
	if _, got := cat(shard(t, "1/1", 1), "-", "absent.arrows"); got != "arrowcat: absent.arrows: no such file or directory\n" {
		t.Errorf("got %q", got)
	}
}

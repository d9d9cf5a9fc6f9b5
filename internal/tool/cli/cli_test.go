package cli

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
	"hkappa/internal/parallel"
)

// demo writes a small table, and then goes wrong as --then says.
var demo = Tool{Name: "demo", Summary: "Write a table.", Example: "demo -o t.csv", Setup: func(flags *pflag.FlagSet) func(*Env) error {
	then := flags.String("then", "", "fail, panic, wait or flood")
	width := flags.Int("width", 0, "resolved if not given")
	flags.String("log", "", "a path")
	flags.Var(new(Shard), "shard", "a shard")
	return func(env *Env) error {
		*width = 130
		table := new(stream.Batch).Add("x", []float32{-0.1, 20}).Add("note", []string{"=1+1", `a,"b"`})
		err := env.WriteTable(stream.Meta{Kind: stream.Table, History: stream.History{env.Step()}}, table)
		env.Notef("written")
		switch *then {
		case "fail":
			return errors.New("it broke")
		case "panic":
			panic("oops")
		case "panic-in-each":
			parallel.Each(4, 100, func(int, int) { panic("oops") })
		case "panic-in-ordered":
			return parallel.Ordered(4, 100, func(int) int { panic("oops") }, func(int) error { return errors.New("consumed") })
		case "wait":
			time.Sleep(time.Minute)
		}
		for err == nil && *then == "flood" {
			_, err = env.Output().Write(make([]byte, 4096))
		}
		return err
	}
}}

const demoCSV = "x,note\n-0.1,\"'=1+1\"\n20,\"a,\"\"b\"\"\"\n"

func runDemo(args ...string) (code int, stdout, stderr string) {
	var out, messages bytes.Buffer
	code = Run(demo, args, strings.NewReader(""), &out, &messages)
	return code, out.String(), messages.String()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readStream(data string) (stream.Meta, error) {
	r, err := stream.NewReader(stream.Any, stream.From("in", strings.NewReader(data)))
	if err != nil {
		return stream.Meta{}, err
	}
	return r.Meta(), r.Each(func(*stream.Batch) error { return nil })
}

func TestFailuresAreReportedAndReachTheNextStage(t *testing.T) {
	_, whole, _ := runDemo()
	for _, c := range []struct {
		args, message string
		code          int
	}{
		{"--bad", "demo: unknown flag: --bad\nTry 'demo --help'.\n", 2},
		{"stray", `unexpected argument "stray"`, 2},
		{"--format npy", "one of arrow, csv, text", 2},
		{"--compress gzip", "zstd or none", 2},
		{"--jobs -1", "--jobs must be", 2},
		{"--shard 0/2", "from 1 to N", 2},
		{"--shard 3/2", "from 1 to N", 2},
		{"-q --then fail", "demo: it broke\n", 1},
		{"-q --then panic", "demo: internal error: oops\n", 1},
		{"-q --then panic-in-each", "demo: internal error: oops\n", 1},
		{"-q --then panic-in-ordered", "demo: internal error: oops\n", 1},
	} {
		code, stdout, stderr := runDemo(strings.Fields(c.args)...)
		if code != c.code || !strings.Contains(stderr, c.message) || strings.Contains(stderr, "written") {
			t.Errorf("%s: exit %d, %q", c.args, code, stderr)
		}
		if _, err := readStream(whole + stdout + whole); err == nil || !strings.Contains(err.Error(), "earlier stage failed (demo)") {
			t.Errorf("%s: the next stage got %v", c.args, err)
		}
	}
}

func TestFormatsHelpAndVersion(t *testing.T) {
	for args, want := range map[string]string{
		"--format csv":                demoCSV,
		"--format csv -o /dev/stdout": demoCSV,
		"--format text -o -":          "   x  note\n-0.1  =1+1\n  20  a,\"b\"\n",
		"--version":                   "demo (hkappa) dev\n",
		"--help":                      "Example:\n  demo -o t.csv\n",
	} {
		if code, stdout, _ := runDemo(strings.Fields(args)...); code != 0 || !strings.HasSuffix(stdout, want) {
			t.Errorf("%s: exit %d, %q", args, code, stdout)
		}
	}
}

func TestHistoryHoldsOnlyWhatChangesTheResult(t *testing.T) {
	_, plain, _ := runDemo("--shard", "2/3")
	_, other, _ := runDemo("--shard", "2/3", "--jobs", "5", "--quiet", "--log", "a/b", "--format", "arrow", "--seed", "1")
	meta, err := readStream(plain)
	must(t, err)
	if got := meta.History.String(); got != "demo --seed 1 --shard 2/3 --width 130" || plain != other {
		t.Errorf("history %s; same bytes: %v", got, plain == other)
	}
}

func TestShardsPartitionTheWork(t *testing.T) {
	for _, shards := range [][]Shard{{{}}, {{1, 3}, {2, 3}, {3, 3}}, {{1, 5}, {2, 5}, {3, 5}, {4, 5}, {5, 5}}} {
		var units []int
		for _, s := range shards {
			count, unit := s.Share(4)
			for k := range count {
				units = append(units, unit(k))
			}
		}
		if slices.Sort(units); !slices.Equal(units, []int{0, 1, 2, 3}) {
			t.Errorf("the shards %v take the units %v", shards, units)
		}
	}
}

// olderFile returns a file that is alone in its folder.
func olderFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "t.csv")
	must(t, os.WriteFile(path, []byte("older"), 0o600))
	return path
}

func wantOnly(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(got) != want || len(entries) != 1 {
		t.Errorf("the file holds %q, among %v", got, entries)
	}
}

func TestOutputIsReplacedWholeOrNotAtAll(t *testing.T) {
	path := olderFile(t)
	link := filepath.Join(t.TempDir(), "link.CSV")
	must(t, os.Symlink(path, link))
	for _, args := range [][]string{{"--then", "fail", "-o", link}, {"--bad", "-o", link}} {
		if code, stdout, _ := runDemo(args...); code == 0 || stdout != "" {
			t.Errorf("%v: exit %d, output %q", args, code, stdout)
		}
		wantOnly(t, path, "older")
	}
	runDemo("-o", link)
	wantOnly(t, path, demoCSV)
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the mode was not kept: %v, %v", info, err)
	}
}

func TestWriteFileKeepsTheOlderFileOnFailure(t *testing.T) {
	path := olderFile(t)
	for _, c := range []struct {
		result error
		want   string
	}{{io.ErrShortWrite, "older"}, {nil, "newer"}} {
		err := WriteFile(path, func(w io.Writer) error {
			_, _ = io.WriteString(w, "newer")
			return c.result
		})
		if err != c.result {
			t.Errorf("got %v, want %v", err, c.result)
		}
		wantOnly(t, path, c.want)
	}
}

func TestBadOutputFailsBeforeTheWork(t *testing.T) {
	folder := t.TempDir()
	for path, want := range map[string]string{
		folder:                  "is a directory",
		folder + "/no/t.arrows": "/no/t.arrows: no such file",
		folder + "/t.npy":       "cannot write .npy files",
	} {
		if code, _, stderr := runDemo("-o", path); code == 0 || !strings.Contains(stderr, want) || strings.Contains(stderr, "written") {
			t.Errorf("%s: exit %d, %q", path, code, stderr)
		}
	}
}

func TestOutputToFIFO(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	must(t, syscall.Mkfifo(fifo, 0o600))
	go runDemo("-o", fifo)
	data, err := os.ReadFile(fifo)
	must(t, err)
	_, err = readStream(string(data))
	must(t, err)
}

func TestLongTextIsAbridgedForATerminal(t *testing.T) {
	var out bytes.Buffer
	sink := &textSink{out: &out, width: 10}
	must(t, sink.Write(new(stream.Batch).Add("first", make([]int32, 500)).Add("second", make([]int32, 500))))
	must(t, sink.Finish())
	if want := "first\n" + strings.Repeat("    0\n", 10) + "(10 of 500 rows, 1 of 2 columns;"; !strings.HasPrefix(out.String(), want) {
		t.Errorf("got %q", &out)
	}
}

func TestProgressTellsTheTimeLeft(t *testing.T) {
	var messages bytes.Buffer
	p := newEnv(demo, "demo", nil, nil, &messages).Progress("epochs", 40)
	p.Add(9)
	p.start, p.next = time.Now().Add(-time.Hour), time.Now()
	p.Describe("loss %g", 0.5)
	p.Add(21)
	p.Done()
	if got := messages.String(); got != "demo: 30/40 epochs (75%), 20m0s left; loss 0.5\n" {
		t.Errorf("got %q", got)
	}
}

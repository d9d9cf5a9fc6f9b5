package test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// interrupt starts a command, and signals it once ready says so. It reports
// whether that ended it, rather than the end of its work.
func interrupt(t *testing.T, folder, command string, signal syscall.Signal, ready func() bool) bool {
	t.Helper()
	var stderr bytes.Buffer
	process := exec.Command("bash", "-c", "exec "+command)
	process.Dir, process.Stderr = folder, &stderr
	must(t, process.Start())
	ended := make(chan error, 1)
	go func() { ended <- process.Wait() }()
	for len(ended) == 0 && !ready() {
		time.Sleep(time.Millisecond)
	}
	_ = process.Process.Signal(signal) // it may have ended
	err := <-ended
	if err != nil && process.ProcessState.Sys().(syscall.WaitStatus).Signal() != signal {
		t.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	return err != nil
}

func wantUntouched(t *testing.T, folder string) {
	t.Helper()
	if names := list(t, folder); len(names) != 1 || string(read(t, folder, "out")) != "older" {
		t.Errorf("the folder holds %q, or the older file changed", names)
	}
}

func TestSignalLeavesTheOlderFile(t *testing.T) {
	t.Parallel()
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		folder := t.TempDir()
		write(t, []byte("older"), folder, "out")
		var partial []string
		writing := func() bool {
			partial, _ = filepath.Glob(filepath.Join(folder, ".hkappa-*.tmp"))
			info, err := os.Stat(strings.Join(partial, ""))
			return err == nil && info.Size() > 0
		}
		if !interrupt(t, folder, "gencircle --jobs 1 --format csv -o out", signal, writing) {
			t.Fatalf("it ended before the signal %v", signal)
		}
		if signal == syscall.SIGKILL { // which leaves no time to tidy up
			must(t, os.Remove(partial[0]))
		}
		wantUntouched(t, folder)
	}
}

func TestFullDiskLeavesTheOlderFile(t *testing.T) {
	eachUse(t, writesStream, func(t *testing.T, u use, folder string) {
		write(t, []byte("older"), folder, "out")
		wantFailure(t, shell(folder, "ulimit -f 1; "+u.script("-o out")), u, 1, "cannot write out")
		wantUntouched(t, folder)
		if _, err := os.Stat("/dev/full"); err == nil {
			wantFailure(t, shell(folder, u.script(">/dev/full")), u, 1, "no space left")
		}
	})
}

func TestFullDiskLeavesTheOlderExport(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	before := succeed(t, folder, `exportmodel "$FIXTURES/model.arrows" -o .; ls -A; cat *`)
	// The scalers fit in this limit, and the network does not.
	wantFailure(t, shell(folder, "ulimit -f 64; exportmodel --eta 7 -o ."), use{tool: "exportmodel"}, 1, "cannot write k_nnet.json")
	if succeed(t, folder, "ls -A; cat *") != before {
		t.Error("the folder changed")
	}
}

func TestKilledTrainingResumesToTheSameBytes(t *testing.T) {
	t.Parallel()
	for _, schedule := range []string{"paper --l2 1e-2 --rate 3e-3", "fast --batch 200"} {
		folder, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
		train := `trainmlp "$FIXTURES/samples.arrows" --width 20 --epochs 20 --schedule ` + schedule
		succeed(t, folder, train+" --log unbroken.csv -o unbroken.arrows; mkfifo unread")
		train += " --checkpoint run -o resumed.arrows"
		var seen []byte
		saved := func() bool {
			last := seen
			seen, _ = os.ReadFile(filepath.Join(folder, "run"))
			return !slices.Equal(seen, last)
		}
		// A log that nobody reads holds the first run after its first epoch.
		interrupt(t, folder, train+" --log unread", syscall.SIGKILL, saved)
		if slices.Contains(list(t, folder), "resumed.arrows") {
			t.Fatal("the killed run left a model")
		}
		for interrupt(t, folder, train+" --log resumed.csv", syscall.SIGKILL, func() bool {
			time.Sleep(time.Duration(random.IntN(10_000)) * time.Microsecond)
			return saved()
		}) {
		}
		succeed(t, folder, "cmp resumed.arrows unbroken.arrows >&2; cmp resumed.csv unbroken.csv >&2")
	}
}

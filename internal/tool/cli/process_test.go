package cli

import (
	"bufio"
	"bytes"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

const asDemo = "HKAPPA_TEST_DEMO"

func TestMain(m *testing.M) {
	if os.Getenv(asDemo) != "" {
		Main(demo)
	}
	m.Run()
}

// shell runs a script in which "$0" is the demo tool.
func shell(script string, args ...string) *exec.Cmd {
	cmd := exec.Command("sh", append([]string{"-c", script, os.Args[0]}, args...)...)
	cmd.Env = append(os.Environ(), asDemo+"=1")
	return cmd
}

// terminate signals the demo once it has written, and returns its output.
func terminate(t *testing.T, args ...string) string {
	var stdout bytes.Buffer
	cmd := shell(`exec "$0" --then wait "$@"`, args...)
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	_, err = bufio.NewReader(stderr).ReadString('\n')
	must(t, err)
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	if err := cmd.Wait(); cmd.ProcessState.Sys().(syscall.WaitStatus).Signal() != syscall.SIGTERM {
		t.Errorf("ended with %v, not by the signal", err)
	}
	return stdout.String()
}

func TestSignalLeavesNothingThatLooksWhole(t *testing.T) {
	path := olderFile(t)
	terminate(t, "-o", path)
	wantOnly(t, path, "older")
	if _, err := readStream(terminate(t)); err == nil || !strings.Contains(err.Error(), "earlier stage failed") {
		t.Errorf("the next stage got %v", err)
	}
}

func TestFailedWriteKeepsTheOlderFile(t *testing.T) {
	path := olderFile(t)
	output, err := shell(`ulimit -f 8; exec "$0" --then flood -o "$1"`, path).CombinedOutput()
	if err == nil || !strings.Contains(string(output), "cannot write "+path+": file too large") {
		t.Errorf("got %v, %q", err, output)
	}
	wantOnly(t, path, "older")
}

func TestClosedPipeIsQuiet(t *testing.T) {
	output, err := shell(`{ "$0" -q --then flood; echo $? >&2; } | true`).CombinedOutput()
	if err != nil || string(output) != "141\n" {
		t.Errorf("got %v, %q", err, output)
	}
}

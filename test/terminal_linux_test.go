package test

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"unicode/utf8"

	"golang.org/x/sys/unix"
)

// onTerminal runs a script with a new terminal as its input and output, and
// returns what that shows as the outcome's stdout.
func onTerminal(t *testing.T, folder, script string) outcome {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)
	defer screen.Close()
	must(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	must(t, err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|syscall.O_NOCTTY, 0)
	must(t, err)
	shown := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(screen) // ends with an error when the terminal closes
		shown <- text
	}()
	o := shell(folder, `exec <"$1" >"$1"; `+script, terminal.Name())
	terminal.Close()
	o.stdout = string(<-shown)
	return o
}

func TestTerminalGetsAScreenOfText(t *testing.T) {
	eachUse(t, writesStream, func(t *testing.T, u use, folder string) {
		o := onTerminal(t, folder, u.script(""))
		if lines := strings.Count(o.stdout, "\n"); o.status != 0 || lines < 2 || lines > 101 || !utf8.ValidString(o.stdout) {
			t.Errorf("%v\nthe terminal shows %.500q", o, o.stdout)
		}
	})
}

func TestTerminalIsNotWaitedFor(t *testing.T) {
	needsInput := func(u use) bool { return readsInput(u) && u.tool != "rosebench" }
	eachUse(t, needsInput, func(t *testing.T, u use, folder string) {
		if o := onTerminal(t, folder, u.String()); o.status != 2 || !strings.HasPrefix(o.stderr, "Usage: "+u.tool) {
			t.Errorf("%v\nwant the usage", o)
		}
	})
}

// Package cli gives every tool the same habits: flags, inputs, outputs,
// messages and exit codes.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"

	"github.com/spf13/pflag"

	"hkappa/internal/format/stream"
	"hkappa/internal/kernel"
)

// Version is set by the linker: -ldflags "-X hkappa/internal/tool/cli.Version=...".
var Version = "dev"

const (
	exitFailure    = 1
	exitUsage      = 2
	exitClosedPipe = 128 + int(syscall.SIGPIPE) // as a shell reports any filter's
)

// A Tool describes one command.
type Tool struct {
	Name    string // in histories; messages use the name it was run by
	Args    string // such as "[FILE...]"; if empty, arguments are refused
	Summary string
	Example string

	// Formats lists output formats besides Arrow, CSV and text. The tool
	// writes those itself, to Env.Output.
	Formats []Format
	// Folder makes -o name a folder, which the tool fills itself.
	Folder bool

	// Setup declares the tool's own flags and returns its work.
	Setup func(flags *pflag.FlagSet) func(*Env) error
}

// Env is what a running tool is given.
type Env struct {
	Args       []string
	Flags      *pflag.FlagSet
	Seed       uint64
	Jobs       int // at least 1
	Quiet      bool
	Compress   bool
	Format     Format
	OutputPath string // empty for standard output

	Stdin  io.Reader
	Stderr io.Writer

	tool    Tool
	name    string
	out     *output
	abridge bool // text was not asked for: the output is a terminal

	stderrLock sync.Mutex
	lineOpen   bool // a progress line is on the terminal
}

type usageError struct{ error }

// Usagef returns an error that is the caller's wrong usage: exit code 2.
func Usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

var errNoInput = errors.New("no input")

// Main runs the tool as this process, and exits.
func Main(tool Tool) {
	deferCollection()
	env := newEnv(tool, filepath.Base(os.Args[0]), os.Stdin, os.Stdout, os.Stderr)
	go env.awaitSignal(watchSignals())
	os.Exit(env.run(os.Args[1:]))
}

// Run runs the tool with these arguments, and returns its exit code.
func Run(tool Tool, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return newEnv(tool, tool.Name, stdin, stdout, stderr).run(args)
}

func newEnv(tool Tool, name string, stdin io.Reader, stdout, stderr io.Writer) *Env {
	return &Env{tool: tool, name: name, Stdin: stdin, Stderr: stderr, out: &output{stdout: stdout, direct: stdout}}
}

func (e *Env) run(args []string) int {
	err := e.execute(args)
	if err == nil {
		err = e.out.commit()
	}
	if err == nil {
		return 0
	}
	code := e.report(err)
	e.out.fail(e.name)
	return code
}

func (e *Env) execute(args []string) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	e.Flags = pflag.NewFlagSet(e.name, pflag.ContinueOnError)
	work := e.tool.Setup(e.Flags)
	common := e.declareCommon()
	if err := e.Flags.Parse(args); err != nil {
		if namesOutput(args) {
			e.out.attach(nil)
		}
		return usageError{err}
	}
	switch {
	case common.help:
		_, err = io.WriteString(e.out.stdout, e.help())
		return err
	case common.version:
		_, err = fmt.Fprintf(e.out.stdout, "%s (hkappa) %s\n", e.name, Version)
		return err
	}
	if err := e.resolve(common); err != nil {
		return err
	}
	if err := kernel.EnvError(); err != nil {
		e.say(err.Error())
	}
	return work(e)
}

func (e *Env) report(err error) int {
	switch {
	case errors.Is(err, syscall.EPIPE):
		return exitClosedPipe
	case errors.Is(err, errNoInput):
		e.print(e.help())
		return exitUsage
	case errors.As(err, new(usageError)):
		e.say(fmt.Sprintf("%v\nTry '%s --help'.", err, e.name))
		return exitUsage
	}
	e.say(err.Error())
	return exitFailure
}

// Notef writes a line to standard error, unless --quiet.
func (e *Env) Notef(format string, args ...any) {
	if !e.Quiet {
		e.say(fmt.Sprintf(format, args...))
	}
}

func (e *Env) say(message string) {
	lines := strings.Split(e.asFlags(message), "\n")
	for i, line := range lines {
		lines[i] = stream.Printable(line)
	}
	e.print(e.name + ": " + strings.Join(lines, "\n") + "\n")
}

// print writes to standard error, over the progress line if one is showing.
func (e *Env) print(text string) {
	e.stderrLock.Lock()
	defer e.stderrLock.Unlock()
	open := text != "" && !strings.HasSuffix(text, "\n")
	if e.lineOpen || open {
		text = "\r\x1b[K" + text
	}
	e.lineOpen = open
	_, _ = io.WriteString(e.Stderr, text) // there is nowhere left to report a failure
}

package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"hkappa/internal/format/stream"
)

// discard, as a pipe's output, keeps nothing.
const discard = ""

func (b *bench) path(name string) string { return filepath.Join(b.scratch, name) }

// pipe runs tools joined by "|", in the scratch folder, into a file there. Each
// may use so many cores, or all for 0.
func (b *bench) pipe(cores int, output, format string, args ...any) contender {
	line, target := fmt.Sprintf(format, args...), os.DevNull
	if output != discard {
		target = b.path(output)
	}
	return func() (t timing) {
		out := must(os.Create(target))
		defer out.Close()
		var stages []*exec.Cmd
		for stage := range strings.SplitSeq(line, "|") {
			stages = append(stages, b.command(cores, strings.Fields(stage)))
		}
		stages[len(stages)-1].Stdout = out
		start := time.Now()
		var input *os.File
		var failures []error
		for _, stage := range stages {
			input = startStage(stage, input)
		}
		for _, stage := range stages {
			if err := stage.Wait(); err != nil {
				failures = append(failures, fmt.Errorf("%s: %w", stage, err))
				continue
			}
			usage := stage.ProcessState.SysUsage().(*syscall.Rusage)
			t.CPU, t.peak = t.CPU+cpuSeconds(usage), t.peak+peakBytes(usage)
		}
		t.Wall = time.Since(start).Seconds()
		check(errors.Join(failures...))
		return t
	}
}

func (b *bench) command(cores int, words []string) *exec.Cmd {
	cmd := exec.Command(must(filepath.Abs(filepath.Join(b.bin, words[0]))), append(words[1:], "--quiet")...)
	cmd.Dir, cmd.Stderr = b.scratch, os.Stderr
	if cores > 0 {
		cmd.Args = append(cmd.Args, fmt.Sprint("--jobs=", cores))
		cmd.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	}
	return cmd
}

// startStage returns the pipe that the stage writes to, if it has no output yet.
func startStage(stage *exec.Cmd, input *os.File) (next *os.File) {
	if input != nil {
		stage.Stdin = input
		defer input.Close()
	}
	if stage.Stdout == nil {
		read, write, err := os.Pipe()
		check(err)
		defer write.Close()
		stage.Stdout, next = write, read
	}
	check(stage.Start())
	return next
}

// forgetOwnMemory is for Linux, which counts a parent's peak into its child's.
func forgetOwnMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no need
}

func peakBytes(usage *syscall.Rusage) float64 {
	if runtime.GOOS == "darwin" {
		return float64(usage.Maxrss)
	}
	return 1024 * float64(usage.Maxrss)
}

// file returns the name of a pipe's output, which it makes only once.
func (b *bench) file(name, format string, args ...any) string {
	if !b.made[name] {
		b.pipe(0, name, format, args...)()
		b.made[name] = true
	}
	return name
}

func (b *bench) open(name string, kind stream.Kind) *stream.Reader {
	return must(stream.NewReader(kind, stream.FileSource(b.path(name))))
}

func (b *bench) column(name string, kind stream.Kind, column string) (all []float64) {
	r := b.open(name, kind)
	defer r.Close()
	check(r.Each(func(batch *stream.Batch) error {
		values, err := batch.Float64s(column)
		all = append(all, values...)
		return err
	}))
	return all
}

func (b *bench) countRows(name string, kind stream.Kind) int {
	r := b.open(name, kind)
	defer r.Close()
	check(r.Each(func(*stream.Batch) error { return nil }))
	return r.Rows()
}

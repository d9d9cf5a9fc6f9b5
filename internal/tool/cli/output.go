package cli

import (
	"io"
	"sync"

	"hkappa/internal/format/stream"
)

// output is where a tool's data go: standard output, or the file of -o.
type output struct {
	sync.Mutex
	stdout io.Writer
	direct io.Writer // standard output, a device or a FIFO; else nil
	path   string
	file   *File // a regular file is created by the first write
	begun  bool
	ahead  int // bytes written by Promise, which the stream must not repeat
}

// Output returns the unbuffered destination of the tool's data, for a format
// that Table does not write. A file takes its name when the tool succeeds.
func (e *Env) Output() io.Writer { return e.out }

// Promise writes the first bytes of the Arrow stream to come, so that the
// next stage notices even if this one is killed outright. Table calls it; a
// tool that works long before it can call Table should call it first.
func (e *Env) Promise() error {
	o := e.out
	if e.Format != Arrow || o.direct == nil || o.begun {
		return nil
	}
	_, err := io.WriteString(o, stream.Opening)
	o.ahead = len(stream.Opening)
	return err
}

func (o *output) open(path string) error {
	if path == "" {
		return nil
	}
	o.path = path
	if path == "/dev/stdout" { // reopening would lose its offset, and fails for a socket
		o.attach(o.stdout)
		return nil
	}
	if target, err := replaceTarget(path); err != nil || target != "" {
		return CheckWritable(path)
	}
	file, err := CreateFile(path)
	if err == nil {
		o.file = file
		o.attach(file.file)
	}
	return err
}

// attach sets the direct destination, which a signal may read at any time.
func (o *output) attach(direct io.Writer) {
	o.Lock()
	defer o.Unlock()
	o.direct = direct
}

func (o *output) isTerminal() bool { return isTerminal(o.direct) }

func (o *output) Write(data []byte) (int, error) {
	o.Lock()
	defer o.Unlock()
	skipped := min(o.ahead, len(data))
	o.ahead, o.begun = o.ahead-skipped, true
	n, err := o.write(data[skipped:])
	return skipped + n, err
}

func (o *output) write(data []byte) (n int, err error) {
	if o.file == nil && o.direct == nil {
		if o.file, err = CreateFile(o.path); err != nil {
			return 0, err
		}
	}
	if o.file != nil {
		return o.file.Write(data)
	}
	n, err = o.direct.Write(data)
	return n, writeError("standard output", err)
}

func (o *output) commit() error {
	if o.file == nil {
		return nil
	}
	return o.file.Commit()
}

func (o *output) fail(tool string) {
	o.Lock()
	o.mark(tool)
	o.Unlock()
	if o.file != nil {
		o.file.Discard()
	}
}

// mark tells the next stage that this one failed. The caller holds the lock.
func (o *output) mark(tool string) {
	if o.direct != nil && !o.isTerminal() {
		_, _ = io.WriteString(o.direct, stream.FailureMark(tool)) // the reader may be gone
	}
}

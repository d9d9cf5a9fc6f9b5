package cli

import (
	"errors"
	"io/fs"
	"os"

	"golang.org/x/term"

	"hkappa/internal/format/stream"
)

// Inputs returns the files that the arguments name; "-", or none, is standard
// input. A Source for a file opens as an *os.File, and its error does not
// repeat the name. With no input on a terminal, the error prints the usage.
func (e *Env) Inputs() ([]stream.Source, error) {
	paths := e.Args
	if len(paths) == 0 {
		if e.StdinIsTerminal() {
			return nil, errNoInput
		}
		paths = []string{"-"}
	}
	sources := make([]stream.Source, len(paths))
	for i, path := range paths {
		sources[i] = stream.FileSource(path)
		if path == "-" {
			sources[i] = stream.From("standard input", e.Stdin)
		}
	}
	return sources, nil
}

// Read opens the inputs as one table of the given kind.
func (e *Env) Read(kind stream.Kind) (*stream.Reader, error) {
	sources, err := e.Inputs()
	if err != nil {
		return nil, err
	}
	r, err := stream.NewReader(kind, sources...)
	if err != nil {
		return nil, err
	}
	r.Note = e.Notef
	return r, nil
}

// StdinIsTerminal reports whether reading standard input would wait for typing.
func (e *Env) StdinIsTerminal() bool { return isTerminal(e.Stdin) }

func isTerminal(file any) bool {
	f, ok := file.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// withoutPath strips the operation and path that package os puts in an error.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		return linkErr.Err
	}
	return err
}

package stream

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

// FileSource returns the Source for a path.
func FileSource(path string) Source {
	return Source{Name: path, Open: func() (io.ReadCloser, error) {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return nil, errors.New("is a folder, not a file")
		}
		file, err := os.Open(path)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, pathErr.Err
		}
		return file, err
	}}
}

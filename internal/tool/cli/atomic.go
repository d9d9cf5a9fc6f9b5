package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

// A File takes its name only on Commit. Until then, and after a failure or a
// signal, an older file of that name is untouched. Devices and FIFOs cannot be
// replaced, so they are written directly. A symbolic link is followed.
type File struct {
	file   *os.File
	path   string
	target string // what Commit replaces; empty if written directly
	err    error  // the first failed write
}

// unfinished holds the names of temporary files, for a signal to remove.
var unfinished = struct {
	sync.Mutex
	names map[string]bool
}{names: map[string]bool{}}

// CreateFile starts a file. Defer its Discard, and end with Commit.
func CreateFile(path string) (*File, error) {
	f := &File{path: path}
	if err := f.open(); err != nil {
		return nil, f.describe(err)
	}
	return f, nil
}

// WriteFile replaces a file with all that write produces, or not at all.
func WriteFile(path string, write func(io.Writer) error) error {
	f, err := CreateFile(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	buffered := bufio.NewWriter(f)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return f.Commit()
}

// CheckWritable finds out before long work whether its file could be created.
func CheckWritable(path string) error {
	if target, err := replaceTarget(path); err == nil && target == "" {
		return nil // opening and closing a FIFO would end its reader
	}
	f, err := CreateFile(path)
	if err == nil {
		f.Discard()
	}
	return err
}

func (f *File) open() (err error) {
	if f.target, err = replaceTarget(f.path); err != nil {
		return err
	}
	if f.target == "" {
		f.file, err = os.OpenFile(f.path, os.O_WRONLY|os.O_APPEND, 0)
		return err
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	folder, _ := filepath.Split(f.target)
	name := fmt.Sprintf("%s.hkappa-%016x.tmp", folder, rand.Uint64())
	if f.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	unfinished.names[name] = true
	if older, err := os.Stat(f.target); err == nil {
		_ = f.file.Chmod(older.Mode().Perm()) // some file systems have no modes
	}
	return nil
}

// replaceTarget follows links to the regular file that path names or would
// name. It returns "" for a device, a FIFO or an open descriptor.
func replaceTarget(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		if strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/") {
			return "", nil
		}
		info, err := os.Lstat(path)
		switch {
		case errors.Is(err, fs.ErrNotExist) && path != "":
			return path, nil
		case err != nil:
			return "", err
		case info.IsDir():
			return "", syscall.EISDIR
		case info.Mode().IsRegular():
			const writable = 2 // W_OK: a rename would ignore write protection
			return path, syscall.Access(path, writable)
		case info.Mode()&fs.ModeSymlink == 0:
			return "", nil
		}
		link, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		if folder, _ := filepath.Split(path); !filepath.IsAbs(link) {
			link = folder + link // not Join, which misreads ".." after a link
		}
		path = link
	}
	return "", syscall.ELOOP
}

// Write writes without buffering.
func (f *File) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	f.err = cmp.Or(f.err, err)
	return n, f.describe(err)
}

// Commit gives the file its name, unless a write has failed.
func (f *File) Commit() error {
	defer f.Discard()
	if f.target == "" {
		return f.describe(cmp.Or(f.err, f.file.Close()))
	}
	if err := cmp.Or(f.err, f.file.Sync(), f.file.Close()); err != nil {
		return f.describe(err)
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	return f.describe(os.Rename(f.file.Name(), f.target))
}

// Discard drops what was written. After Commit it does nothing.
func (f *File) Discard() {
	f.file.Close()
	unfinished.Lock()
	defer unfinished.Unlock()
	if name := f.file.Name(); unfinished.names[name] {
		os.Remove(name)
		delete(unfinished.names, name)
	}
}

func (f *File) describe(err error) error { return writeError(f.path, err) }

func writeError(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", name, withoutPath(err))
}

// abandonFiles removes the temporary files, and keeps the lock so that the
// dying process creates and commits no more.
func abandonFiles() {
	unfinished.Lock()
	for name := range unfinished.names {
		os.Remove(name)
	}
}

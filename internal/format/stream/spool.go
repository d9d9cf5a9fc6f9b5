package stream

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// scratchMemory is how much a scratch holds before it moves to disk.
const scratchMemory = 16 << 20

// scratch keeps bytes for a second reading: few in memory, many in a
// temporary file that has no name, and so cannot be left behind.
type scratch struct {
	memory []byte
	file   *os.File
	size   int64
}

func (s *scratch) Write(data []byte) (int, error) {
	s.size += int64(len(data))
	if s.size <= scratchMemory {
		s.memory = append(s.memory, data...)
		return len(data), nil
	}
	if err := s.spill(data); err != nil {
		return 0, fmt.Errorf("cannot keep a temporary copy of the input: %w; set TMPDIR to a folder with room", err)
	}
	return len(data), nil
}

func (s *scratch) spill(data []byte) (err error) {
	if s.file == nil {
		if s.file, err = os.CreateTemp("", "hkappa-"); err != nil {
			return err
		}
		if err := os.Remove(s.file.Name()); err != nil {
			return err
		}
		data, s.memory = append(s.memory, data...), nil
	}
	_, err = s.file.Write(data)
	return err
}

func (s *scratch) reader() *io.SectionReader {
	if s.file != nil {
		return io.NewSectionReader(s.file, 0, s.size)
	}
	return io.NewSectionReader(bytes.NewReader(s.memory), 0, s.size)
}

func (s *scratch) close() {
	if s.file != nil {
		s.file.Close()
	}
	*s = scratch{}
}

// A Spool is a whole input, kept for a second pass in constant memory.
type Spool struct{ kept scratch }

// Spool reads the rest of the input, showing each batch to inspect on the way.
func (r *Reader) Spool(inspect func(*Batch) error) (*Spool, error) {
	spool := new(Spool)
	copied := NewWriter(&spool.kept, Meta{}, false)
	err := copied.Write(r.Columns())
	if err == nil {
		err = r.Each(func(b *Batch) error {
			if err := inspect(b); err != nil {
				return err
			}
			return copied.Write(b)
		})
	}
	if err == nil {
		err = copied.Finish()
	}
	if err != nil {
		spool.Close()
		return nil, err
	}
	return spool, nil
}

// Each visits the same rows in the same order, perhaps in other batches.
// Without rows it visits one empty batch, so that the columns are passed on.
func (s *Spool) Each(visit func(*Batch) error) error {
	r, err := NewReader(Any, From("temporary copy", s.kept.reader()))
	if err != nil {
		return err
	}
	if err := r.Each(visit); err != nil || r.Rows() > 0 {
		return err
	}
	return visit(r.Columns())
}

// Close frees the copy.
func (s *Spool) Close() { s.kept.close() }

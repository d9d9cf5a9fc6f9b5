package stream

import (
	"bytes"
	"encoding/binary"
	"io"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v14/arrow/ipc"
)

func TestEveryCutFails(t *testing.T) {
	for name, data := range map[string][]byte{
		"ours":    encode(t, smallMeta, false, smallBatch()),
		"zstd":    encode(t, smallMeta, true, smallBatch()),
		"foreign": foreignStream(t, foreignRecord(t)),
		"file":    foreignFile(t, foreignRecord(t)),
	} {
		for size := range len(data) {
			_, alone := decode(Any, data[:size])
			_, second := decode(Any, data, data[:max(1, size)])
			if alone == nil || second == nil {
				t.Fatalf("%s cut to %d of %d bytes passed: %v; after a whole one: %v", name, size, len(data), alone, second)
			}
		}
	}
}

func TestCutStreamBeforeAWholeOneFails(t *testing.T) {
	data := encode(t, smallMeta, false, smallBatch())
	for size := 1; size < len(data); size++ {
		if _, err := decode(Any, data[:size], data); err == nil {
			t.Fatalf("a cut at %d of %d bytes passed", size, len(data))
		}
	}
}

// eachFlip shows data with each of its bits flipped in turn.
func eachFlip(data []byte, visit func(bit int)) {
	for bit := range 8 * len(data) {
		data[bit/8] ^= 1 << (bit % 8)
		visit(bit)
		data[bit/8] ^= 1 << (bit % 8)
	}
}

func TestEveryFlippedBitFailsOrChangesNothing(t *testing.T) {
	tiny := encode(t, Meta{}, false, counting(2))
	for _, data := range [][]byte{
		encode(t, smallMeta, false, smallBatch()),
		encode(t, Meta{}, true, counting(2)),
		encode(t, smallMeta, false, counting(0)),
		slices.Concat(tiny, tiny),
	} {
		want, err := decode(Any, data)
		must(t, err)
		eachFlip(data, func(bit int) {
			if got, err := decode(Any, data); err == nil && !reflect.DeepEqual(got, want) {
				t.Fatalf("bit %d: got %v, want %v", bit, got, want)
			}
		})
	}
}

// exercise does all that a tool might do with an input. It must not panic.
func exercise(data []byte) error {
	r, err := NewReader(Any, From("in", bytes.NewReader(data)))
	if err != nil {
		return err
	}
	w := NewWriter(io.Discard, r.Meta(), false)
	return r.Each(func(b *Batch) error {
		_ = r.Meta().History.String()
		taken, err := b.Take([]int{0, b.Len() - 1})
		if err != nil {
			return err
		}
		for _, c := range b.Columns {
			_, _ = b.Float64sOrNaN(c.Name)
			c.AppendText(c.AppendText(nil, 0), b.Len()-1)
		}
		return w.Write(taken)
	})
}

// Foreign input has no checksums, so its false sizes reach the parser.
func TestFalseSizesDoNotAbort(t *testing.T) {
	const limited = "HKAPPA_TEST_LIMITED"
	if runtime.GOOS == "linux" && os.Getenv(limited) == "" {
		child := exec.Command("sh", "-c", `ulimit -v 4000000 && exec "$0" -test.run "^$1\$"`, os.Args[0], t.Name())
		child.Env = append(os.Environ(), limited+"=1")
		if output, err := child.CombinedOutput(); err != nil {
			t.Fatalf("%v\n%.3000s", err, output)
		}
		return
	}
	record := foreignRecord(t)
	for _, data := range append(viewFiles(t), foreignStream(t, record), foreignFile(t, record), foreignStream(t, record, ipc.WithLZ4())) {
		refused := 0
		for at := 0; at+4 <= len(data); at += 4 {
			for _, claim := range []uint32{1 << 24, 1<<31 - 1, 1<<32 - 8} {
				changed := slices.Clone(data)
				binary.LittleEndian.PutUint32(changed[at:], claim)
				if exercise(changed) != nil {
					refused++
				}
			}
		}
		if refused == 0 {
			t.Error("no false size was refused")
		}
	}
}

func FuzzReader(f *testing.F) {
	f.Add(encode(f, smallMeta, true, smallBatch()))
	f.Add(foreignStream(f, foreignRecord(f)))
	f.Add(foreignStream(f, foreignRecord(f), ipc.WithZstd()))
	f.Add(foreignFile(f, foreignRecord(f)))
	for _, data := range viewFiles(f) {
		f.Add(data)
	}
	f.Add([]byte(Opening + FailureMark("tool")))
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := exercise(data); err == nil && !Sniff(data) {
			t.Error("read an input that Sniff disowns")
		}
	})
}

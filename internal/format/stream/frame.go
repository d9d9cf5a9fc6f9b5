package stream

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/apache/arrow/go/v14/arrow/ipc"
	"github.com/apache/arrow/go/v14/arrow/memory"

	"hkappa/internal/format/room"
)

// A message is framed as: Opening, the header's length, the header, the body.
// We end each header with a seal: sealTag, the body's checksum, and the
// checksum of the header so far. To other readers the seal is padding, and no
// writer copies it, so it never outlives the bytes that it describes.
const (
	// Opening is how every message, and so every stream, begins.
	Opening = "\xff\xff\xff\xff"

	endMarker  = Opening + "\x00\x00\x00\x00"
	prefixSize = len(endMarker)
	lengthSize = 4
	sealTag    = "\x89hkCRC1\n"
	sealSize   = len(sealTag) + 8
	failureTag = "hkappa: incomplete output of "
)

var (
	errCut     = errors.New("the stream is cut short; the program that wrote it failed, or the file was not copied whole")
	errDamaged = errors.New("the stream is damaged: its checksum or framing is wrong; make or copy it again")

	castagnoli = sync.OnceValue(func() *crc32.Table { return crc32.MakeTable(crc32.Castagnoli) })
)

func checksum(data []byte) uint32 { return crc32.Checksum(data, castagnoli()) }

// FailureMark is what a failed tool leaves in its output, so that the next
// stage fails too, even if whole streams come before and after.
func FailureMark(tool string) string { return failureTag + tool + "\n" }

// SniffSize is how many bytes Sniff needs.
const SniffSize = 64

// Sniff reports whether input that starts with these bytes is for a Reader: an
// Arrow stream, an Arrow file or a FailureMark.
func Sniff(start []byte) bool {
	return isLegacy(start) || slices.ContainsFunc([]string{Opening, fileMagic, failureTag}, func(tag string) bool {
		return bytes.HasPrefix(start, []byte(tag))
	})
}

// isLegacy reports whether a stream starts as before Arrow 0.15: with a
// schema's length, and no Opening.
func isLegacy(start []byte) bool {
	defer func() { _ = recover() }() // other bytes are no flatbuffer
	size, root := binary.LittleEndian.Uint32(start), rootTable(start[lengthSize:])
	version := ipc.MetadataVersion(root.getInt16(messageVersion))
	return size >= SniffSize && size <= maxHeaderBytes && size%4 == 0 && root.messageType() == ipc.MessageSchema &&
		root.find(messageHeader) != 0 && (version == ipc.MetadataV4 || version == ipc.MetadataV5)
}

// framer writes sealed messages for an ipc.Writer.
type framer struct{ out io.Writer }

func (f framer) Start() error { return nil }

func (f framer) Close() error {
	_, err := io.WriteString(f.out, endMarker)
	return err
}

func (f framer) WritePayload(payload ipc.Payload) error {
	bodySum := crc32.New(castagnoli())
	if err := payload.SerializeBody(bodySum); err != nil {
		return err
	}
	header := slices.Concat(payload.Meta().Bytes(), make([]byte, -payload.Meta().Len()&7), []byte(sealTag))
	header = binary.LittleEndian.AppendUint32(header, bodySum.Sum32())
	header = binary.LittleEndian.AppendUint32(header, checksum(header))
	if _, err := f.out.Write(frame(header)); err != nil {
		return err
	}
	return payload.SerializeBody(f.out)
}

func frame(header []byte) []byte {
	return append(binary.LittleEndian.AppendUint32([]byte(Opening), uint32(len(header))), header...)
}

// deframer hands checked messages of one stream to an ipc.Reader.
type deframer struct {
	in      *bufio.Reader
	body    []byte // reused: Arrow copies what it keeps
	started bool
	sealed  bool
	legacy  bool // messages lack the Opening
	views   viewLayouts
	err     error // as we worded it, before Arrow wraps it
}

func (d *deframer) Retain()  {}
func (d *deframer) Release() {}

// Message returns io.EOF for the end marker, and for nothing else.
func (d *deframer) Message() (*ipc.Message, error) {
	message, err := d.next()
	if err != io.EOF {
		d.err = err
	}
	return message, err
}

func (d *deframer) next() (message *ipc.Message, err error) {
	defer recoverAs(&err, "cannot read this Arrow data")
	header, err := d.readHeader()
	if err != nil {
		return nil, err
	}
	seal, err := d.checkSeal(header)
	if err != nil {
		return nil, err
	}
	root := rootTable(header)
	isSchema := root.messageType() == ipc.MessageSchema
	if isSchema {
		if d.started {
			return nil, errCut
		}
		checkSchema(root.child(messageHeader))
		d.views = retagViews(root.child(messageHeader))
	}
	d.started = true
	size := root.getInt64(messageBodyLength)
	if size < 0 {
		return nil, errDamaged
	} else if size > maxBatchBytes {
		return nil, errBatchTooLarge
	}
	if d.body, err = readClaimed(d.in, d.body, int(size)); err != nil {
		return nil, err
	}
	if seal != nil && binary.LittleEndian.Uint32(seal[len(sealTag):]) != checksum(d.body) {
		return nil, errDamaged
	}
	if !isSchema {
		header, d.body = d.views.expand(header, d.body)
	}
	return ipc.NewMessage(memory.NewBufferBytes(header), memory.NewBufferBytes(d.body)), nil
}

func (d *deframer) readHeader() ([]byte, error) {
	taken := prefixSize
	if d.legacy {
		taken = lengthSize
	}
	prefix, err := d.in.Peek(taken)
	if err != nil {
		return nil, asCut(err)
	}
	prefix = append([]byte(Opening[:prefixSize-taken]), prefix...)
	size := binary.LittleEndian.Uint32(prefix[len(Opening):])
	switch {
	case string(prefix) == endMarker && d.started:
		_, _ = d.in.Discard(taken) // cannot fail after Peek
		return nil, io.EOF
	case string(prefix) == Opening+Opening: // a stage was killed before its schema
		return nil, errCut
	case !bytes.HasPrefix(prefix, []byte(Opening)) || size == 0:
		return nil, failureOr(d.in, errDamaged)
	case size > maxHeaderBytes:
		return nil, failureOr(d.in, errors.New("the stream is damaged: a header claims more than the limit of 64 MiB"))
	}
	_, _ = d.in.Discard(taken)
	return readClaimed(d.in, nil, int(size))
}

// checkSeal returns a header's seal, or nil if another program wrote it.
func (d *deframer) checkSeal(header []byte) ([]byte, error) {
	seal := header[max(0, len(header)-sealSize):]
	if len(seal) < sealSize || !bytes.HasPrefix(seal, []byte(sealTag)) {
		// A tag anywhere else means that the header's length is wrong.
		if d.sealed || bytes.Contains(header, []byte(sealTag)) {
			return nil, errDamaged
		}
		return nil, nil
	}
	covered := len(header) - crc32.Size
	if binary.LittleEndian.Uint32(header[covered:]) != checksum(header[:covered]) {
		return nil, errDamaged
	}
	d.sealed = d.sealed || !d.started
	return seal, nil
}

// readClaimed reads size bytes into buffer, which grows only as they arrive.
func readClaimed(in io.Reader, buffer []byte, size int) ([]byte, error) {
	buffer = buffer[:0]
	for len(buffer) < size {
		have := len(buffer)
		want := min(size, max(cap(buffer), 4*have, 4<<20))
		if want > cap(buffer) && !room.Available(want) {
			return nil, errNoMemory
		}
		buffer = slices.Grow(buffer, want-have)[:want]
		if _, err := io.ReadFull(in, buffer[have:]); err != nil {
			return nil, asCut(err)
		}
	}
	return buffer, nil
}

func asCut(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errCut
	}
	return err
}

// failureOr names the stage whose FailureMark comes next, if one does.
func failureOr(in *bufio.Reader, otherwise error) error {
	next, _ := in.Peek(len(Opening) + len(failureTag) + 64)
	rest, found := strings.CutPrefix(strings.TrimPrefix(string(next), Opening), failureTag)
	if !found {
		return otherwise
	}
	tool, _, _ := strings.Cut(rest, "\n")
	return fmt.Errorf("an earlier stage failed (%s), so this input is incomplete", Printable(tool))
}

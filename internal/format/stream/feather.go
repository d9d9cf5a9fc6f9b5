package stream

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/apache/arrow/go/v14/arrow/ipc"
)

// An Arrow file is fileMagic, messages, a footer that lists them, the footer's
// length and fileMagic again. We read it as the stream that the footer
// describes, so that it passes the same checks.
const (
	fileMagic   = "ARROW1"
	trailerSize = int64(4 + len(fileMagic))
	blockSize   = 24  // in the footer: offset, header length and body length
	footerGap   = 128 // an end marker and padding may precede the footer
)

var errBadFile = errors.New("the Arrow file is cut short, damaged or joined to another; name each whole file as an argument")

func fileAsStream(file *io.SectionReader) (stream io.Reader, err error) {
	defer recoverAs(&err, errBadFile.Error())
	footer, footerStart, err := readFooter(file)
	if err != nil {
		return nil, err
	}
	root := rootTable(footer)
	dictionaries, _ := root.vector(footerDictionaries, blockSize)
	batches, _ := root.vector(footerBlocks, blockSize)
	parts := []io.Reader{bytes.NewReader(frame(schemaMessage(root.child(footerSchema))))}
	var end, total int64
	for block := range slices.Chunk(slices.Concat(dictionaries, batches), blockSize) {
		offset := int64(binary.LittleEndian.Uint64(block))
		size := int64(binary.LittleEndian.Uint32(block[8:])) + int64(binary.LittleEndian.Uint64(block[16:]))
		if offset < 0 || size <= 0 || size > footerStart-offset || size > footerStart-total {
			return nil, errBadFile
		}
		end, total = max(end, offset+size), total+size
		start := make([]byte, len(Opening))
		if _, _ = file.ReadAt(start, offset); string(start) != Opening { // as before Arrow 0.15
			parts = append(parts, strings.NewReader(Opening))
		}
		parts = append(parts, io.NewSectionReader(file, offset, size))
	}
	if total > 0 && footerStart-end > footerGap {
		return nil, errBadFile
	}
	return io.MultiReader(append(parts, strings.NewReader(endMarker))...), nil
}

func readFooter(file *io.SectionReader) (footer []byte, start int64, err error) {
	trailer := make([]byte, trailerSize)
	if _, err := file.ReadAt(trailer, file.Size()-trailerSize); err != nil || string(trailer[4:]) != fileMagic {
		return nil, 0, errBadFile
	}
	size := int64(binary.LittleEndian.Uint32(trailer))
	start = file.Size() - trailerSize - size
	if size > maxHeaderBytes || start < 0 {
		return nil, 0, errBadFile
	}
	footer = make([]byte, size)
	_, err = file.ReadAt(footer, start)
	return footer, start, err
}

// schemaMessage puts a Message table in front of the buffer that holds a
// schema. Flatbuffer offsets are relative, so the schema stays valid.
func schemaMessage(schema table) []byte {
	const pointerAt = 20
	message := []byte{
		16, 0, 0, 0, // where the table is
		10, 0, 12, 0, 8, 0, 10, 0, 4, 0, 0, 0, // its vtable: sizes, then version, type and header
		12, 0, 0, 0, // the table: back to its vtable,
		0, 0, 0, 0, // on to the schema,
		byte(ipc.MetadataV5), 0, byte(ipc.MessageSchema), 0, 0, 0, 0, 0,
	}
	binary.LittleEndian.PutUint32(message[pointerAt:], uint32(len(message)-pointerAt)+uint32(schema.Pos))
	return append(message, schema.Bytes...)
}

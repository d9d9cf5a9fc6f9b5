package stream

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/apache/arrow/go/v14/arrow/ipc"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
)

// Polars writes text as views, a layout that is newer than Arrow v14. We turn
// them into plain strings and bytes before Arrow sees a message.

const (
	viewSize     = 16 // length, then the value, or its prefix, buffer and offset
	inlineSize   = 12 // the longest value that a view holds itself
	pairSize     = 16 // a node's length and nulls, or a buffer's offset and length
	isView       = -1
	uncompressed = ^uint64(0) // as the size in front of a buffer, in a compressed batch
)

// A layout holds, for each array of a batch, its number of buffers or isView.
type layout []int

// viewLayouts are those of a stream's record batches and, by id, of its dictionaries.
type viewLayouts struct {
	records      layout
	dictionaries map[int64]layout
}

// retagViews makes the views of a checked schema plain types, in place.
func retagViews(schema table) viewLayouts {
	v := viewLayouts{dictionaries: map[int64]layout{}}
	for field := range schema.tables(schemaFields) {
		v.records = append(v.records, v.retag(field)...)
	}
	return v
}

func (v viewLayouts) retag(field table) layout {
	arrays := layout{bufferCount(field)}
	if plain, view := map[byte]byte{typeBinaryView: typeBinary, typeStringView: typeString}[field.typeTag()]; view {
		field.MutateByteSlot(slotOffset(fieldTypeTag), plain)
		arrays[0] = isView
	}
	for child := range field.tables(fieldChildren) {
		arrays = append(arrays, v.retag(child)...)
	}
	if field.find(fieldDictionary) == 0 {
		return arrays
	}
	v.dictionaries[field.child(fieldDictionary).getInt64(dictionaryID)] = arrays
	return layout{2} // the indices
}

func bufferCount(field table) int {
	switch field.typeTag() {
	case typeNull, typeRunEnds:
		return 0
	case typeStruct, typeFixedList:
		return 1
	case typeUnion: // a dense one has offsets too
		return 1 + int(field.child(fieldType).getInt16(unionMode))
	case typeBinary, typeString, typeLargeBinary, typeLargeString, typeListView, typeLargeListView:
		return 3
	}
	return 2
}

// expand returns a message whose views are plain arrays, added to the end of
// its body. It panics if the message is invalid.
func (v viewLayouts) expand(header, body []byte) (_, _ []byte) {
	root := rootTable(header)
	batch, arrays := root.child(messageHeader), v.records
	if root.messageType() == ipc.MessageDictionaryBatch {
		batch, arrays = batch.child(dictionaryData), v.dictionaries[batch.getInt64(dictionaryID)]
	}
	if !slices.Contains(arrays, isView) {
		return header, body
	}
	e := expansion{batch: batch, body: body, memory: newBudget()}
	e.old, _ = batch.vector(batchBuffers, pairSize)
	nodes, _ := batch.vector(batchNodes, pairSize)
	dataCounts, _ := batch.vector(batchDataCounts, 8)
	for k, buffers := range arrays {
		if buffers != isView {
			e.keep(buffers)
			continue
		}
		e.keep(1) // validity
		e.expandArray(int64At(nodes, 2*k), int64At(dataCounts, 0))
		dataCounts = dataCounts[8:]
	}
	return batch.withVector(batchBuffers, e.buffers, pairSize), e.body
}

// An expansion lists a batch's buffers anew, as it uses up the old list.
type expansion struct {
	batch        table
	old, buffers []byte
	body         []byte
	memory       *budget
}

func int64At(values []byte, k int) int { return int(binary.LittleEndian.Uint64(values[8*k:])) }

func (e *expansion) keep(count int) {
	e.buffers, e.old = append(e.buffers, e.old[:count*pairSize]...), e.old[count*pairSize:]
}

func (e *expansion) expandArray(rows, dataCount int) {
	views := e.take()
	var data [][]byte
	for range dataCount {
		data = append(data, e.take())
	}
	var values [][]byte
	for row := range rows {
		values = append(values, viewed(views[row*viewSize:][:viewSize], data))
		e.memory.spend(len(values[row]) + 4*viewSize) // many views may share one long value
	}
	offsets, content := pack(values)
	e.add(offsets)
	e.add(content)
}

func viewed(view []byte, data [][]byte) []byte {
	size := binary.LittleEndian.Uint32(view)
	if size <= inlineSize {
		return view[4:][:size]
	}
	return data[binary.LittleEndian.Uint32(view[8:])][binary.LittleEndian.Uint32(view[12:]):][:size]
}

func (e *expansion) compressed() bool { return e.batch.find(batchCompression) != 0 }

// take returns the content of the next old buffer.
func (e *expansion) take() []byte {
	stored := slices.Clip(slices.Clip(e.body)[int64At(e.old, 0):][:int64At(e.old, 1)])
	if e.old = e.old[pairSize:]; !e.compressed() || len(stored) == 0 {
		return stored
	}
	size, packed := binary.LittleEndian.Uint64(stored), stored[8:]
	if size == uncompressed {
		return packed
	}
	var unpacker io.Reader = lz4.NewReader(bytes.NewReader(packed))
	if e.batch.child(batchCompression).getByte(compressionCodec) == codecZstd {
		decoder, err := zstd.NewReader(bytes.NewReader(packed), zstd.WithDecoderConcurrency(1))
		if err != nil {
			panic(err)
		}
		defer decoder.Close()
		unpacker = decoder
	}
	e.memory.spend(int(size))
	content, err := readClaimed(unpacker, nil, int(size))
	if err != nil {
		panic(err)
	}
	return slices.Clip(content)
}

func (e *expansion) add(content []byte) {
	start := len(e.body)
	if e.compressed() {
		e.body = binary.LittleEndian.AppendUint64(e.body, uncompressed)
	}
	e.body = append(e.body, content...)
	e.buffers = binary.LittleEndian.AppendUint64(e.buffers, uint64(start))
	e.buffers = binary.LittleEndian.AppendUint64(e.buffers, uint64(len(e.body)-start))
}

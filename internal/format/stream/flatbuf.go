package stream

import (
	"encoding/binary"
	"errors"
	"iter"
	"slices"

	"github.com/apache/arrow/go/v14/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
)

// Slots and enumerators of Arrow's Message.fbs, Schema.fbs and File.fbs.
const (
	messageVersion                                 = 0
	messageType, messageHeader, messageBodyLength  = 1, 2, 3
	schemaFields, schemaMetadata                   = 1, 2
	fieldName, fieldTypeTag, fieldType             = 0, 2, 3
	fieldChildren, fieldMetadata                   = 5, 6
	keyValueKey, keyValueValue                     = 0, 1
	unionTypeIDs, timestampZone                    = 1, 1
	footerSchema, footerDictionaries, footerBlocks = 1, 2, 3
	fieldDictionary, unionMode                     = 4, 0
	dictionaryID, dictionaryData                   = 0, 1
	batchNodes, batchBuffers                       = 1, 2
	batchCompression, batchDataCounts              = 3, 4
	compressionCodec, codecZstd                    = 0, 1

	typeNull, typeBinary, typeString, typeTimestamp   = 1, 4, 5, 10
	typeStruct, typeUnion, typeFixedList, typeRunEnds = 13, 14, 16, 22
	typeLargeBinary, typeLargeString                  = 19, 20
	typeBinaryView, typeStringView                    = 23, 24
	typeListView, typeLargeListView                   = 25, 26
)

// table is a flatbuffer table. Its methods panic outside the buffer.
type table struct{ flatbuffers.Table }

func rootTable(buffer []byte) table {
	return table{flatbuffers.Table{Bytes: buffer[:len(buffer):len(buffer)], Pos: flatbuffers.GetUOffsetT(buffer)}}
}

func slotOffset(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (t table) find(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(t.Offset(slotOffset(slot)))
}

func (t table) at(position flatbuffers.UOffsetT) table {
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(position)}}
}

func (t table) getByte(slot int) byte   { return t.GetByteSlot(slotOffset(slot), 0) }
func (t table) getInt16(slot int) int16 { return t.GetInt16Slot(slotOffset(slot), 0) }
func (t table) getInt64(slot int) int64 { return t.GetInt64Slot(slotOffset(slot), 0) }

func (t table) child(slot int) table { return t.at(t.Pos + t.find(slot)) }

// vector returns the bytes of a vector or string, and where they start.
func (t table) vector(slot, itemSize int) ([]byte, flatbuffers.UOffsetT) {
	offset := t.find(slot)
	if offset == 0 {
		return nil, 0
	}
	start := t.Vector(offset)
	return t.Bytes[start:][:t.VectorLen(offset)*itemSize], start
}

// tables iterates over a vector of tables.
func (t table) tables(slot int) iter.Seq[table] {
	items, start := t.vector(slot, flatbuffers.SizeUOffsetT)
	return func(yield func(table) bool) {
		for offset := 0; offset < len(items); offset += flatbuffers.SizeUOffsetT {
			if !yield(t.at(start + flatbuffers.UOffsetT(offset))) {
				return
			}
		}
	}
}

// withVector returns a copy of the buffer in which a vector that is present has other items.
func (t table) withVector(slot int, items []byte, itemSize int) []byte {
	buffer := slices.Concat(t.Bytes, binary.LittleEndian.AppendUint32(nil, uint32(len(items)/itemSize)), items)
	pointer := t.Pos + t.find(slot)
	flatbuffers.WriteUOffsetT(buffer[pointer:], flatbuffers.UOffsetT(len(t.Bytes))-pointer)
	return buffer
}

func (t table) messageType() ipc.MessageType {
	return ipc.MessageType(t.getByte(messageType))
}

func (t table) typeTag() byte { return t.getByte(fieldTypeTag) }

// schemaCheck walks a schema before Arrow does, because Arrow trusts its
// counts and depth, and a false one ends the process.
type schemaCheck struct{ items, textBytes int }

var errSchemaTooLarge = errors.New("the schema exceeds the limits on columns, nesting or metadata")

func checkSchema(schema table) {
	var check schemaCheck
	check.metadata(schema, schemaMetadata)
	check.each(schema, schemaFields, func(field table) { check.field(field, 0) })
}

func (s *schemaCheck) each(t table, slot int, visit func(table)) {
	for item := range t.tables(slot) {
		if s.items++; s.items > maxSchemaItems {
			panic(errSchemaTooLarge)
		}
		visit(item)
	}
}

func (s *schemaCheck) count(t table, slot, itemSize int) {
	content, _ := t.vector(slot, itemSize)
	if s.textBytes += len(content); s.textBytes > maxHeaderBytes {
		panic(errSchemaTooLarge)
	}
}

func (s *schemaCheck) metadata(t table, slot int) {
	s.each(t, slot, func(pair table) {
		s.count(pair, keyValueKey, 1)
		s.count(pair, keyValueValue, 1)
	})
}

func (s *schemaCheck) field(field table, depth int) {
	if depth > maxNesting {
		panic(errSchemaTooLarge)
	}
	s.count(field, fieldName, 1)
	switch field.typeTag() {
	case typeTimestamp:
		s.count(field.child(fieldType), timestampZone, 1)
	case typeUnion:
		s.count(field.child(fieldType), unionTypeIDs, flatbuffers.SizeInt32)
	}
	s.metadata(field, fieldMetadata)
	s.each(field, fieldChildren, func(child table) { s.field(child, depth+1) })
}

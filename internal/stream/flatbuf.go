package stream

import (
	"errors"
	"fmt"

	flatbuffers "github.com/google/flatbuffers/go"
)

// Slots and enumerators of Arrow's Message.fbs, Schema.fbs and File.fbs.
const (
	messageType, messageHeader, messageBodyLength  = 1, 2, 3
	schemaFields, schemaMetadata                   = 1, 2
	fieldName, fieldTypeTag, fieldType             = 0, 2, 3
	fieldChildren, fieldMetadata                   = 5, 6
	keyValueKey, keyValueValue                     = 0, 1
	unionTypeIDs, timestampZone                    = 1, 1
	footerSchema, footerDictionaries, footerBlocks = 1, 2, 3

	typeTimestamp, typeUnion, typeBinaryView, typeStringView = 10, 14, 23, 24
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
	items, start := t.vector(slot, flatbuffers.SizeUOffsetT)
	if s.items += len(items) / flatbuffers.SizeUOffsetT; s.items > maxSchemaItems {
		panic(errSchemaTooLarge)
	}
	for offset := 0; offset < len(items); offset += flatbuffers.SizeUOffsetT {
		visit(t.at(start + flatbuffers.UOffsetT(offset)))
	}
}

func (s *schemaCheck) count(t table, slot, itemSize int) []byte {
	content, _ := t.vector(slot, itemSize)
	if s.textBytes += len(content); s.textBytes > maxHeaderBytes {
		panic(errSchemaTooLarge)
	}
	return content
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
	name := s.count(field, fieldName, 1)
	switch field.GetByteSlot(slotOffset(fieldTypeTag), 0) {
	case typeTimestamp:
		s.count(field.child(fieldType), timestampZone, 1)
	case typeUnion:
		s.count(field.child(fieldType), unionTypeIDs, flatbuffers.SizeInt32)
	case typeBinaryView, typeStringView:
		panic(fmt.Errorf("column %q is a view type; write plain strings (polars: compat_level=pl.CompatLevel.oldest())", name))
	}
	s.metadata(field, fieldMetadata)
	s.each(field, fieldChildren, func(child table) { s.field(child, depth+1) })
}

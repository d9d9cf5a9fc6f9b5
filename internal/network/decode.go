package network

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strings"

	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/klauspost/compress/zstd"
)

// The library must not depend on Arrow, so this file reads the one stream that it
// needs: a model as trainmlp writes it. docs/streams.md has the framing.
const (
	keyPrefix     = "hkappa."
	newestVersion = "1"
	opening       = "\xff\xff\xff\xff"
	sealTag       = "\x89hkCRC1\n"
	mostBytes     = 1 << 30 // of a batch

	// Slots of Arrow's Message.fbs and Schema.fbs.
	messageHeader, messageBodyLength, schemaMetadata = 2, 3, 2
	batchBuffers, batchCompression                   = 2, 3
)

var (
	errDamaged = errors.New("the stream is cut short or damaged; make or copy it again")
	errForeign = errors.New("this is not a stream as trainmlp writes it; if another program saved the model, pass it through arrowcat")
)

// Decode reads a model stream.
func Decode(data []byte) (m *Model, err error) {
	if !bytes.HasPrefix(data, []byte(opening)) {
		return nil, errForeign
	}
	defer func() {
		if recover() != nil { // an offset or a length points outside the data
			m, err = nil, errDamaged
		}
	}()
	var keys map[string]string
	var weights []float32
	for data = data[:len(data):len(data)]; string(data) != opening+"\x00\x00\x00\x00"; {
		var content table
		var body []byte
		if content, body, data, err = nextMessage(data); err == nil && keys != nil {
			weights, err = appendWeights(weights, content, body)
		} else if err == nil {
			keys, err = readKeys(content)
		}
		if err != nil {
			return nil, err
		}
	}
	if m, err = Assemble(keys, weights); err != nil {
		return nil, fmt.Errorf("the model cannot be used: %w", err)
	}
	return m, nil
}

// nextMessage checks a message's seal.
func nextMessage(data []byte) (content table, body, rest []byte, err error) {
	header := data[8:][:binary.LittleEndian.Uint32(data[4:])]
	seal, polynomial := header[len(header)-len(sealTag)-8:], crc32.MakeTable(crc32.Castagnoli)
	if !bytes.HasPrefix(seal, []byte(sealTag)) {
		return content, nil, nil, errForeign
	}
	message := table{flatbuffers.Table{Bytes: header, Pos: flatbuffers.GetUOffsetT(header)}}
	rest = data[8+len(header):]
	body = rest[:message.GetInt64Slot(slot(messageBodyLength), 0)]
	sums := uint64(crc32.Checksum(header[:len(header)-4], polynomial))<<32 | uint64(crc32.Checksum(body, polynomial))
	if string(data[:4]) != opening || sums != binary.LittleEndian.Uint64(seal[len(sealTag):]) {
		return content, nil, nil, errDamaged
	}
	return message.follow(message.Pos + message.find(messageHeader)), body, rest[len(body):], nil
}

func readKeys(schema table) (map[string]string, error) {
	keys := map[string]string{}
	if list := schema.find(schemaMetadata); list != 0 {
		for k := range schema.VectorLen(list) {
			pair := schema.follow(schema.Vector(list) + flatbuffers.UOffsetT(4*k))
			if key, ours := strings.CutPrefix(pair.String(pair.Pos+pair.find(0)), keyPrefix); ours {
				keys[key] = pair.String(pair.Pos + pair.find(1))
			}
		}
	}
	switch {
	case keys["kind"] != "model":
		return nil, fmt.Errorf("the stream's kind is %q, not a model", keys["kind"])
	case keys["version"] != newestVersion:
		return nil, fmt.Errorf("the stream has format version %s, newer than this library's %s; upgrade hkappa", keys["version"], newestVersion)
	}
	return keys, nil
}

func appendWeights(weights []float32, batch table, body []byte) ([]float32, error) {
	list := batch.find(batchBuffers)
	if batch.VectorLen(list) != 2 { // one column: which rows are null, and the values
		return nil, errForeign
	}
	place := batch.Vector(list) + 16
	values, rows := body[batch.GetInt64(place):][:batch.GetInt64(place+8)], int(batch.GetInt64Slot(slot(0), 0))
	if batch.find(batchCompression) != 0 && rows > 0 {
		size := int64(binary.LittleEndian.Uint64(values))
		if values = values[8:]; size >= 0 {
			decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(mostBytes))
			if err != nil {
				return nil, err
			}
			defer decoder.Close()
			if values, err = decoder.DecodeAll(values, nil); err != nil {
				return nil, errDamaged
			}
		}
	}
	size := len(values) / max(rows, 1)
	weights = slices.Grow(weights, len(values)/4)
	for row := range rows {
		if size >= 8 {
			weights = append(weights, float32(math.Float64frombits(binary.LittleEndian.Uint64(values[8*row:]))))
		} else {
			weights = append(weights, math.Float32frombits(binary.LittleEndian.Uint32(values[4*row:])))
		}
	}
	return weights, nil
}

type table struct{ flatbuffers.Table }

func slot(n int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*n) }

func (t table) find(n int) flatbuffers.UOffsetT { return flatbuffers.UOffsetT(t.Offset(slot(n))) }

func (t table) follow(pointer flatbuffers.UOffsetT) table {
	return table{flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(pointer)}}
}

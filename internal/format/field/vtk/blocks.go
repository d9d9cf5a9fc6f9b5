package vtk

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zlib"
	"github.com/pierrec/lz4/v4"

	"hkappa/internal/format/field/stored"
)

// decodeBase64 decodes as far as it can; the caller checks that this is far
// enough. VTK encodes headers and arrays one by one, so padding may come midway.
func decodeBase64(text []byte) []byte {
	text, _, _ = bytes.Cut(text, []byte("<"))
	text = bytes.Join(bytes.Fields(text), nil)
	data := make([]byte, 0, base64.RawStdEncoding.DecodedLen(len(text)))
	for part := range bytes.SplitSeq(text, []byte("=")) {
		var err error
		if data, err = base64.RawStdEncoding.AppendDecode(data, part); err != nil {
			break
		}
	}
	return data
}

// headerWord takes one of the sizes that precede binary data.
func (f *xmlFile) headerWord(s *scanner) int {
	size := 4
	if f.HeaderType == "UInt64" {
		size = 8
	}
	word := slices.Clone(s.take(size))
	if f.ByteOrder != "BigEndian" {
		slices.Reverse(word)
	}
	n := 0
	for _, b := range word {
		n = min(n<<8|int(b), 1<<48) // too large for any file, too small to overflow
	}
	return n
}

// unpack returns the data of a binary block, which should be size bytes.
func (f *xmlFile) unpack(block []byte, size int) ([]byte, error) {
	s := &scanner{rest: block}
	if f.Compressor == "" {
		data := s.take(f.headerWord(s))
		return data, s.err
	}
	expand, known := decompressors[f.Compressor]
	if !known {
		return nil, fmt.Errorf("the compressor %.40q is not supported; save the file with zlib, LZ4 or none", f.Compressor)
	}
	count, partSize, lastSize := f.headerWord(s), f.headerWord(s), f.headerWord(s)
	if lastSize == 0 {
		lastSize = partSize
	}
	if s.err != nil || count < 1 || count > len(s.rest)/4 || partSize > stored.MaxBytes/2 || (count-1)*partSize+lastSize != size {
		return nil, fmt.Errorf("the compressed blocks do not add up to the grid's %d bytes: the file is cut or damaged; copy or save it again", size)
	}
	parts, packed := make([]int, count), 0
	for k := range parts {
		parts[k] = f.headerWord(s)
		packed = min(packed+parts[k], 1<<48)
	}
	const bestRatio = 1032 // of deflate; LZ4's is lower
	if needed := max(packed, size/bestRatio); needed > len(s.rest) {
		return nil, stored.Short(needed, len(s.rest), "bytes")
	}
	if err := stored.Afford(size); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	for k, packedSize := range parts {
		part := data[k*partSize:]
		if k < count-1 {
			part = part[:partSize]
		}
		if err := expand(part, s.take(packedSize)); err != nil {
			return nil, fmt.Errorf("compressed block %d is damaged (%w); copy or save the file again", k+1, err)
		}
	}
	return data, nil
}

var errBlockSize = errors.New("wrong length")

// decompressors fill dst exactly.
var decompressors = map[string]func(dst, src []byte) error{
	"vtkZLibDataCompressor": func(dst, src []byte) error {
		r, err := zlib.NewReader(bytes.NewReader(src))
		if err != nil {
			return err
		}
		if _, err := io.ReadFull(r, dst); err != nil {
			return err
		}
		// Reading to the end verifies the checksum.
		if extra, err := io.CopyN(io.Discard, r, 1); extra == 0 && err != io.EOF {
			return err
		} else if extra > 0 {
			return errBlockSize
		}
		return nil
	},
	"vtkLZ4DataCompressor": func(dst, src []byte) error {
		n, err := lz4.UncompressBlock(src, dst)
		if err == nil && n != len(dst) {
			return errBlockSize
		}
		return err
	},
}

package fieldio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/sys/unix"

	"hkappa/internal/format/field/npy"
	"hkappa/internal/format/field/stored"
	"hkappa/internal/format/field/textgrid"
	"hkappa/internal/format/field/vtk"
	"hkappa/internal/format/stream"
)

const (
	sniffSize      = 32
	gzipMagic      = "\x1f\x8b"
	zstdMagic      = "\x28\xb5\x2f\xfd"
	zstdSkipMagic  = "\x50\x2a\x4d\x18" // pzstd starts with a frame to skip
	mostWrappings  = 3
	mostZstdWindow = 1 << 27 // the zstd program's own default
)

func hasPrefix(data []byte, magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }

// load unwraps compression, and then reads Arrow as it comes and other
// formats from memory.
func (in *Input) load(r io.Reader, o *Options) error {
	for range mostWrappings + 1 {
		file, isFile := r.(*os.File)
		buffered := bufio.NewReader(r)
		start, err := buffered.Peek(sniffSize)
		switch {
		case err != nil && err != io.EOF:
			return err
		case len(start) == 0:
			return stream.ErrEmpty
		case stream.Sniff(start):
			return in.readArrow(buffered, o)
		case hasPrefix(start, gzipMagic):
			unzipped, err := gzip.NewReader(buffered)
			if err != nil {
				return damaged("gzip", err)
			}
			r = unpacker{"gzip", unzipped}
		case hasPrefix(start, zstdMagic) || hasPrefix(start, zstdSkipMagic):
			decoder, err := zstd.NewReader(buffered, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostZstdWindow))
			if err != nil {
				return err
			}
			defer decoder.Close()
			r = unpacker{"zstd", decoder}
		default:
			if isFile {
				if data := in.mapFile(file, buffered.Buffered()); data != nil {
					return in.parse(data, o)
				}
			}
			data, err := stored.ReadAll(buffered)
			if err != nil {
				return err
			}
			return in.parse(data, o)
		}
	}
	return fmt.Errorf("compressed more than %d times over; unpack it first", mostWrappings)
}

// unpacker explains a decompressor's errors.
type unpacker struct {
	codec string
	r     io.Reader
}

func (u unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	if err != nil && err != io.EOF {
		err = damaged(u.codec, err)
	}
	return n, err
}

func damaged(codec string, cause error) error {
	return fmt.Errorf("the %s data are cut or damaged (%v); copy or compress the file again", codec, cause)
}

// mapFile returns a regular file from where reading began, so many bytes
// ago, or nil if it cannot be mapped.
func (in *Input) mapFile(file *os.File, peeked int) []byte {
	info, statErr := file.Stat()
	position, seekErr := file.Seek(0, io.SeekCurrent)
	start := position - int64(peeked)
	if statErr != nil || seekErr != nil || !info.Mode().IsRegular() || start < 0 || start >= info.Size() {
		return nil
	}
	mapping, err := unix.Mmap(int(file.Fd()), 0, int(info.Size()), unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		return nil
	}
	in.mapping = mapping
	return mapping[start:]
}

// Close releases the file, after which the field's values must not be used.
// Only a tool that reads many files needs it.
func (in *Input) Close() {
	if in.mapping != nil {
		_ = unix.Munmap(in.mapping) // it fails only for what is not a mapping
		in.mapping = nil
	}
}

func (in *Input) parse(data []byte, o *Options) error {
	// A failed stage marks the end of whatever format it was writing.
	tail := data[max(0, len(data)-128):]
	if k := bytes.Index(tail, []byte(strings.TrimSuffix(stream.FailureMark(""), "\n"))); k >= 0 {
		return in.readArrow(bytes.NewReader(tail[k:]), o)
	}
	if hasPrefix(data, npy.Magic) || hasPrefix(data, npy.ArchiveMagic) {
		return in.parseNumPy(data, o)
	}
	if err := refuseForeign(data); err != nil {
		return err
	}
	switch text := textgrid.ToUTF8(data); {
	case vtk.IsLegacy(text):
		in.Format = "vtk"
		return in.takeImage(vtk.ParseLegacy(text, o.Array))
	case vtk.IsXML(text):
		in.Format = "vti"
		return in.takeImage(vtk.ParseXML(text, o.Array))
	case bytes.IndexByte(text[:min(len(text), 4096)], 0) >= 0:
		return errors.New("binary data in no known format; " + remedy)
	default:
		return in.parseText(text, o)
	}
}

const remedy = "save the field as .npy, .npz, text, VTK or Arrow"

func refuseForeign(data []byte) error {
	for magic, name := range map[string]string{
		"\x89HDF": "an HDF5 or NetCDF file", "CDF\x01": "a NetCDF file", "CDF\x02": "a NetCDF file",
		"MATLAB 5.0 MAT": "a MATLAB file", "MATLAB 7.3 MAT": "a MATLAB file", "PAR1": "a Parquet file", "FEA1": "a Feather file of version 1",
		"\x89PNG": "a PNG picture", "\xff\xd8\xff": "a JPEG picture", "II*\x00": "a TIFF picture", "MM\x00*": "a TIFF picture",
		"BZh9": "a bzip2 archive", "\xfd7zXZ": "an xz archive",
	} {
		if hasPrefix(data, magic) {
			return fmt.Errorf("this is %s; %s, plain or compressed by gzip or zstd", name, remedy)
		}
	}
	return nil
}

func (in *Input) parseNumPy(data []byte, o *Options) (err error) {
	var array npy.Array
	var others []string
	if hasPrefix(data, npy.Magic) {
		in.Format = "npy"
		array, err = npy.Parse(data)
		if o.Array != "" {
			in.notef("a .npy file holds one array, so --array has no effect")
		}
	} else {
		in.Format = "npz"
		array, others, err = npy.ParseArchive(data, o.Array)
	}
	if err != nil {
		return err
	}
	if len(others) > 0 && o.Spacing == nil {
		in.notef("the other arrays (%s) are not read; if they give the grid, pass --spacing and --origin", stored.List(others))
	}
	in.Stored = storedAs(array.Type)
	in.Field, err = array.Field(o.firstAlongX())
	return err
}

func (in *Input) takeImage(image *vtk.Image, err error) error {
	if err != nil {
		return err
	}
	in.Field, in.Stored, in.Notes = image.Field, storedAs(image.Type), image.Notes
	in.SpacingFrom, in.offset, in.ownAxes = FromFile, image.Offset, true
	return nil
}

func (in *Input) parseText(text []byte, o *Options) error {
	r, err := textgrid.Parse(text, textgrid.Options{Column: o.Array, LinesAlongY: !o.firstAlongX(), AxesGiven: o.Axes != ""})
	if err != nil {
		return err
	}
	in.Format, in.Field, in.Stored, in.Notes = "text matrix", r.Field, storedAs(r.Type), r.Notes
	if r.Table {
		in.Format = "text table"
		in.fromTable(r.Indices)
	}
	return nil
}

func (in *Input) fromTable(indices bool) {
	in.ownAxes, in.boxed = true, true
	if f := in.Field; indices {
		in.offset = [2]float64{f.Origin[0] / f.Spacing[0], f.Origin[1] / f.Spacing[1]}
	} else {
		in.SpacingFrom = FromFile
	}
}

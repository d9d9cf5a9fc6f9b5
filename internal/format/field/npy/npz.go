package npy

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zip"

	"hkappa/internal/format/field/stored"
)

// ArchiveMagic starts every .npz file, which is a zip archive.
const ArchiveMagic = "PK\x03\x04"

// ParseArchive reads the array called name from a .npz file, or with no name
// its only 2D array. It also returns the names of the other arrays.
func ParseArchive(file []byte, name string) (array Array, others []string, err error) {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return Array{}, nil, damagedArchive(err)
	}
	var members []*zip.File
	var names []string
	for _, member := range archive.File {
		if name, ok := strings.CutSuffix(member.Name, ".npy"); ok {
			members, names = append(members, member), append(names, name)
		}
	}
	if len(members) == 0 {
		return Array{}, nil, errors.New("a zip archive with no NumPy array; unpack it, or if it is a spreadsheet save it as CSV")
	}
	k, err := stored.Choose(names, func(k int) bool { return couldBeField(members[k]) }, name)
	if err != nil {
		return Array{}, nil, err
	}
	data, err := unpack(members[k], stored.MaxBytes)
	if err == nil {
		array, err = Parse(data)
	}
	if err != nil {
		return Array{}, nil, fmt.Errorf("array %q: %w", names[k], err)
	}
	return array, slices.Delete(names, k, k+1), nil
}

// couldBeField counts a damaged member in, so that it is never passed over in silence.
func couldBeField(member *zip.File) bool {
	start, _ := unpack(member, maxHeader)
	h, err := parseHeader(start)
	return err != nil || len(h.sides()) >= 2
}

func unpack(member *zip.File, limit int64) ([]byte, error) {
	r, err := member.Open()
	if err != nil {
		return nil, damagedArchive(err)
	}
	defer r.Close()
	data, err := stored.ReadAll(io.LimitReader(r, limit))
	if err != nil && !errors.Is(err, stored.ErrTooLarge) {
		err = damagedArchive(err)
	}
	return data, err
}

func damagedArchive(cause error) error {
	return fmt.Errorf("the archive is cut or damaged (%w); copy or save it again", cause)
}

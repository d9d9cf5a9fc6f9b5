package vtk

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"hkappa/internal/format/field/stored"
)

// IsLegacy reports whether a file starts as VTK's legacy format does.
func IsLegacy(file []byte) bool {
	return legacyStart.Match(file[:min(len(file), 512)])
}

var legacyStart = regexp.MustCompile(`(?i)^\s*#\s*vtk\s+datafile|\nDATASET\s+(STRUCTURED_POINTS|STRUCTURED_GRID|RECTILINEAR_GRID)`)

// ReadLegacy reads structured points, or a rectilinear or structured grid that is uniform.
func ReadLegacy(source stored.File) ([]*stored.Array, error) {
	file := source.Data
	if !bytes.Contains(file, []byte("\n")) {
		file = bytes.ReplaceAll(file, []byte("\r"), []byte("\n"))
	}
	p := legacyParser{scanner: scanner{rest: bytes.TrimLeft(file, " \t\r\n")}, dataset: newDataset()}
	p.line() // the version
	p.line() // the title
	encoding := strings.ToUpper(p.word())
	p.binary = encoding == "BINARY"
	if !p.binary && encoding != "ASCII" {
		return nil, errors.New("the third line of a legacy VTK file must be ASCII or BINARY; correct it, or save the file again")
	}
	for keyword := p.word(); keyword != "" && p.err == nil; keyword = p.word() {
		p.section(keyword)
	}
	if p.err != nil {
		return nil, p.err
	}
	p.pieces = []piece{p.piece}
	return stored.One(p.field(source.Array))
}

type legacyParser struct {
	scanner
	*dataset
	piece
	binary     bool
	tuples     int // of the POINT_DATA or CELL_DATA being read, or 0 before them
	onCells    bool
	components int // of the last array
}

var legacyKinds = map[string]kind{"STRUCTURED_POINTS": image, "RECTILINEAR_GRID": rectilinear, "STRUCTURED_GRID": structured}

var attributeComponents = map[string]int{
	"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1,
}

func (p *legacyParser) section(word string) {
	switch keyword := strings.ToUpper(word); keyword {
	case "DATASET":
		name, known := p.word(), false
		if p.kind, known = legacyKinds[strings.ToUpper(name)]; !known {
			p.fail(errDataset(name))
		}
	case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES":
		if len(p.geometry) != 3 {
			p.geometry = slices.Repeat([]array{{load: func(int) (numbers, error) { return numbers{}, errGeometry }}}, 3)
		}
		p.geometry[keyword[0]-'X'] = p.coordinates(1)
	case "POINTS":
		p.geometry = []array{p.coordinates(3)}
	case "DIMENSIONS":
		p.points = [3]int{p.count(), p.count(), p.count()}
	case "EXTENT":
		p.extent = extentOf([6]int{p.integer(), p.integer(), p.integer(), p.integer(), p.integer(), p.integer()})
	case "SPACING", "ASPECT_RATIO":
		p.floats(p.spacing[:])
		p.spacingGiven = true
	case "ORIGIN":
		p.floats(p.origin[:])
	case "DIRECTION":
		p.floats(p.direction[:])
	case "POINT_DATA", "CELL_DATA":
		p.tuples, p.onCells = p.count(), keyword == "CELL_DATA"
	case "SCALARS":
		p.scalars()
	case "COLOR_SCALARS":
		p.colours(p.word(), p.count())
	case "LOOKUP_TABLE":
		p.word()
		p.values("unsigned_char", 4*p.count())
	case "TEXTURE_COORDINATES":
		name, components := p.word(), p.count()
		p.add(name, components, p.values(p.word(), components*p.tuples))
	case "FIELD":
		p.fieldData()
	case "METADATA":
		p.skipMetadata()
	default:
		components, known := attributeComponents[keyword]
		if !known {
			p.fail(fmt.Errorf("%.30q stands where a VTK keyword should; check that the counts in the header match the data", word))
		}
		p.add(p.word(), components, p.values(p.word(), components*p.tuples))
	}
}

func (p *legacyParser) coordinates(components int) array {
	count := p.count()
	load := p.values(p.word(), components*count)
	if p.components = components; load == nil {
		p.fail(errGeometry)
	}
	return array{"Points", false, components, load}
}

func (p *legacyParser) scalars() {
	name, typeName, components := p.word(), p.word(), 1
	if rest, _, _ := bytes.Cut(p.rest, []byte("\n")); len(bytes.TrimSpace(rest)) > 0 {
		components = p.count()
	}
	if p.accept("LOOKUP_TABLE") {
		p.word()
	}
	p.add(name, components, p.values(typeName, components*p.tuples))
}

// colours reads the form in which VTK saves scalars of one byte. As text they
// are divided by 255.
func (p *legacyParser) colours(name string, components int) {
	p.add(name, components, p.scaledValues("unsigned_char", components*p.tuples, 255))
}

func (p *legacyParser) fieldData() {
	p.word()
	for n := p.count(); n > 0 && p.err == nil; n-- {
		if p.accept("METADATA") {
			p.skipMetadata()
		}
		if name := p.word(); name != "NULL_ARRAY" {
			components, tuples := p.count(), p.count()
			load := p.values(p.word(), components*tuples)
			if tuples != p.tuples {
				load = nil
			}
			p.add(name, components, load)
		}
	}
}

// skipMetadata passes over lines up to a blank one that is not the name of a component.
func (p *legacyParser) skipMetadata() {
	if p.accept("COMPONENT_NAMES") {
		p.skipStrings(p.components, false)
	} else {
		p.line()
	}
	for len(bytes.TrimSpace(p.line())) > 0 {
	}
}

// add lists an array, unless it has no loader or belongs to no point or cell.
func (p *legacyParser) add(name string, components int, load func(int) (numbers, error)) {
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	if p.components = components; p.tuples > 0 && load != nil {
		p.arrays = append(p.arrays, array{name, p.onCells, components, load})
	}
}

var legacyTypes = map[string]string{
	"bit": "Bit", "float": "Float32", "double": "Float64",
	"char": "Int8", "signed_char": "Int8", "unsigned_char": "UInt8",
	"short": "Int16", "unsigned_short": "UInt16",
	"int": "Int32", "vtkidtype": "Int32", "unsigned_int": "UInt32",
	"long": "Int64", "vtktypeint64": "Int64", "unsigned_long": "UInt64", "vtktypeuint64": "UInt64",
}

// values passes over count values and returns the function that loads them,
// or nil if they are strings.
func (p *legacyParser) values(typeName string, count int) func(int) (numbers, error) {
	return p.scaledValues(typeName, count, 1)
}

func (p *legacyParser) scaledValues(typeName string, count int, scale float64) func(int) (numbers, error) {
	typeName = strings.ToLower(typeName)
	if typeName == "string" || typeName == "utf8_string" {
		p.skipStrings(count, p.binary)
		return nil
	}
	t, known := numberTypes[legacyTypes[typeName]]
	if !known {
		p.fail(fmt.Errorf("%.30q is not a VTK number type; save the array as float or double", typeName))
	}
	if count > 8*len(p.rest) { // which also keeps the size in bytes from overflowing
		p.fail(stored.Short(count, len(p.rest)*8/max(binarySize(t, 8), 1), "values"))
	}
	if p.err != nil {
		return nil
	}
	if !p.binary {
		text := p.words(count)
		return func(count int) (numbers, error) { return asciiNumbers(text, count, t, scale) }
	}
	p.line()
	t.BigEndian = true
	data := p.take(binarySize(t, count))
	return func(count int) (numbers, error) { return binaryNumbers(len(data), opener(data), count, t) }
}

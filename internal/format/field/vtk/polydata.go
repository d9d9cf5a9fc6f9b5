package vtk

import (
	"bufio"
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"hkappa/internal/format/field/stored"
)

// PointArray is a named value at each point. Floats, Ints, Vectors and Labels make one.
type PointArray struct {
	name       string
	typeName   string
	components int
	points     int
	data       []byte
	legend     []string // of Labels
	codes      []int32
}

// Floats is a real number at each point. The first is ParaView's default colour.
func Floats(name string, values []float64) PointArray {
	return PointArray{name: name, typeName: "Float64", components: 1, points: len(values), data: stored.Bytes(values)}
}

// Ints is a whole number at each point.
func Ints[T int | int32 | int64](name string, values []T) PointArray {
	wide := make([]int64, len(values))
	for k, v := range values {
		wide[k] = int64(v)
	}
	return PointArray{name: name, typeName: "Int64", components: 1, points: len(values), data: stored.Bytes(wide)}
}

// Vectors is a vector at each point, from two or three components of one length.
// The first is ParaView's default for glyphs.
func Vectors(name string, components ...[]float64) PointArray {
	xyz := make([]float64, 3*len(components[0]))
	for axis, component := range components {
		for k, v := range component {
			xyz[3*k+axis] = v
		}
	}
	return PointArray{name: name, typeName: "Float64", components: 3, points: len(xyz) / 3, data: stored.Bytes(xyz)}
}

// Labels is a word at each point. It is saved as strings, and to colour or
// threshold by as the integers NAME_code, which index the field data
// NAME_legend. The known words take the first codes, the same in every file.
func Labels(name string, values []string, known ...string) PointArray {
	a := stringArray(name, values)
	a.legend, a.codes = append([]string{}, known...), make([]int32, len(values))
	for k, v := range values {
		code := slices.Index(a.legend, v)
		if code < 0 {
			code, a.legend = len(a.legend), append(a.legend, v)
		}
		a.codes[k] = int32(code)
	}
	return a
}

func stringArray(name string, values []string) PointArray {
	var data []byte
	for _, v := range values {
		data = append(append(data, v...), 0)
	}
	return PointArray{name: name, typeName: "String", components: 1, points: len(values), data: data}
}

// WritePolyData saves points as a .vtp file, given two or three coordinates. In
// the plane each is a vertex, and the cells list two of them for each line. In
// space the cells list three for each triangle.
func WritePolyData(w io.Writer, coordinates [][]float64, cells []int32, arrays ...PointArray) error {
	x, corners := coordinates[0], len(coordinates)
	var onPoints, legends []PointArray
	for _, a := range arrays {
		if a.points != len(x) {
			return fmt.Errorf("array %q has %d values for %d points", a.name, a.points, len(x))
		}
		onPoints = append(onPoints, a)
		if a.legend != nil {
			onPoints = append(onPoints, Ints(a.name+"_code", a.codes))
			legends = append(legends, stringArray(a.name+"_legend", a.legend))
		}
	}
	vertices, lines, triangles := counting(0, 1, len(x)), cells, []int32(nil)
	if corners == 3 {
		vertices, lines, triangles = nil, nil, cells
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, fileStart+"<PolyData>\n", "PolyData")
	writeGroup(out, "FieldData", "", legends...)
	fmt.Fprintf(out, "<Piece NumberOfPoints=\"%d\" NumberOfVerts=\"%d\" NumberOfLines=\"%d\" NumberOfPolys=\"%d\">\n", len(x), len(vertices), len(lines)/2, len(triangles)/3)
	writeGroup(out, "PointData", active("Scalars", 1, arrays)+active("Vectors", 3, arrays), onPoints...)
	writeGroup(out, "Points", "", Vectors("Points", coordinates...))
	for k, group := range [3][]int32{vertices, lines, triangles} {
		if size := k + 1; len(group) > 0 {
			writeGroup(out, [3]string{"Verts", "Lines", "Polys"}[k], "", Ints("connectivity", group), Ints("offsets", counting(size, size, len(group)/size)))
		}
	}
	out.WriteString("</Piece>\n</PolyData>\n</VTKFile>\n")
	return out.Flush()
}

func counting(first, step, count int) []int32 {
	numbers := make([]int32, count)
	for k := range numbers {
		numbers[k] = int32(first + k*step)
	}
	return numbers
}

// active returns the attribute that gives a role to the first array that suits it.
func active(role string, components int, arrays []PointArray) string {
	for _, a := range arrays {
		if a.typeName == "Float64" && a.components == components {
			return fmt.Sprintf(` %s="%s"`, role, escape(a.name))
		}
	}
	return ""
}

// writeGroup leaves errors to the writer's Flush.
func writeGroup(out *bufio.Writer, element, attributes string, arrays ...PointArray) {
	fmt.Fprintf(out, "<%s%s>\n", element, attributes)
	for _, a := range arrays {
		tag := "DataArray"
		if a.typeName == "String" {
			tag = "Array"
		}
		fmt.Fprintf(out, `<%s type="%s" Name="%s" NumberOfComponents="%d" NumberOfTuples="%d" format="binary">`,
			tag, a.typeName, escape(a.name), a.components, a.points)
		encoder := base64.NewEncoder(base64.StdEncoding, out)
		encoder.Write(binary.LittleEndian.AppendUint64(nil, uint64(len(a.data))))
		encoder.Write(a.data)
		encoder.Close()
		fmt.Fprintf(out, "</%s>\n", tag)
	}
	fmt.Fprintf(out, "</%s>\n", element)
}

func escape(text string) string {
	var b strings.Builder
	xml.EscapeText(&b, []byte(text))
	return b.String()
}

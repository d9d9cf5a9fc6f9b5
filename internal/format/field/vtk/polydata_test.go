package vtk

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"io"
	"reflect"
	"testing"

	"hkappa/internal/format/field/stored"
)

func TestWritePolyData(t *testing.T) {
	var out bytes.Buffer
	x, y := []float64{1, 2}, []float64{3, 4}
	err := WritePolyData(&out, [][]float64{x, y}, []int32{1, 0}, Floats(`a<"b`, y), Ints("i", []int32{-1, 7}), Vectors("normal", y, x), Labels("flag", []string{"edge", "ok"}, "ok"))
	if err != nil {
		t.Fatal(err)
	}
	got := arraysOf(t, &out)
	floats := func(v ...float64) string { return string(stored.Bytes(v)) }
	ints := func(v ...int64) string { return string(stored.Bytes(v)) }
	want := map[string]string{
		`a<"b`: floats(3, 4), "i": ints(-1, 7), "normal": floats(3, 1, 0, 4, 2, 0),
		"flag": "edge\x00ok\x00", "flag_code": ints(1, 0), "flag_legend": "ok\x00edge\x00",
		"Points": floats(1, 3, 0, 2, 4, 0), "Verts connectivity": ints(0, 1), "Verts offsets": ints(1, 2),
		"Lines connectivity": ints(1, 0), "Lines offsets": ints(2),
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	out.Reset()
	if err := WritePolyData(&out, [][]float64{{1, 2, 3}, {4, 5, 6}, {7, 8, 9}}, []int32{2, 0, 1}); err != nil {
		t.Fatal(err)
	}
	want = map[string]string{"Points": floats(1, 4, 7, 2, 5, 8, 3, 6, 9), "Polys connectivity": ints(2, 0, 1), "Polys offsets": ints(3)}
	if got := arraysOf(t, &out); !reflect.DeepEqual(got, want) {
		t.Errorf("a triangle: got %q\nwant %q", got, want)
	}
	if WritePolyData(io.Discard, [][]float64{x, y}, nil, Floats("short", x[:1])) == nil {
		t.Error("an array of the wrong length was written")
	}
}

// arraysOf returns a file's arrays by name, and those of cells by their group's name too.
func arraysOf(t *testing.T, file io.Reader) map[string]string {
	got, group := map[string]string{}, ""
	for decoder := xml.NewDecoder(file); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			return got
		} else if err != nil {
			t.Fatal(err)
		}
		var a struct {
			Name string `xml:",attr"`
			Text string `xml:",chardata"`
		}
		if start, ok := token.(xml.StartElement); ok && bytes.HasSuffix([]byte(start.Name.Local), []byte("Array")) && decoder.DecodeElement(&a, &start) == nil {
			data, _ := base64.StdEncoding.DecodeString(a.Text)
			got[group+a.Name] = string(data[8:]) // after the length
		} else if ok {
			group = map[string]string{"Verts": "Verts ", "Lines": "Lines ", "Polys": "Polys "}[start.Name.Local]
		}
	}
}

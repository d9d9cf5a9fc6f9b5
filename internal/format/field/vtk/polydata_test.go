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

func TestWritePoints(t *testing.T) {
	var out bytes.Buffer
	x, y := []float64{1, 2}, []float64{3, 4}
	err := WritePoints(&out, x, y, Floats(`a<"b`, y), Ints("i", []int32{-1, 7}), Vectors("normal", y, x), Labels("flag", []string{"edge", "ok"}, "ok"))
	if err != nil {
		t.Fatal(err)
	}
	got := map[string]string{}
	for decoder := xml.NewDecoder(&out); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		var a struct {
			Name string `xml:",attr"`
			Text string `xml:",chardata"`
		}
		if start, ok := token.(xml.StartElement); ok && bytes.HasSuffix([]byte(start.Name.Local), []byte("Array")) && decoder.DecodeElement(&a, &start) == nil {
			data, _ := base64.StdEncoding.DecodeString(a.Text)
			got[a.Name] = string(data[8:]) // after the length
		}
	}
	floats := func(v ...float64) string { return string(stored.Bytes(v)) }
	ints := func(v ...int64) string { return string(stored.Bytes(v)) }
	want := map[string]string{
		`a<"b`: floats(3, 4), "i": ints(-1, 7), "normal": floats(3, 1, 0, 4, 2, 0),
		"flag": "edge\x00ok\x00", "flag_code": ints(1, 0), "flag_legend": "ok\x00edge\x00",
		"Points": floats(1, 3, 0, 2, 4, 0), "connectivity": ints(0, 1), "offsets": ints(1, 2),
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
	if WritePoints(io.Discard, x, y, Floats("short", x[:1])) == nil {
		t.Error("an array of the wrong length was written")
	}
}

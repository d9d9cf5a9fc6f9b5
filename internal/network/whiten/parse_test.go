package whiten

import (
	"encoding/json"
	"reflect"
	"testing"
)

func TestParseAgreesWithPackageJSON(t *testing.T) {
	for _, text := range []string{
		`{"mean":[1,2],"components":[[0.1,-2e-7],[3,4]],"variance":[5,6]}`,
		`{"components": [ [0.1, 2], [3, 4] ], "mean": [1, 2]}`,
		`{"components":[[0.1, 2],[3,4]]}`,
		`{"components":[[]]}`,
		`{"components":[[1,x]]}`,
		`{"components":[[1,2]],`,
	} {
		want := new(Transform)
		wantErr := json.Unmarshal([]byte(text), want)
		if got, err := Parse(text); (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %v, %v; want %v, %v", text, got, err, want, wantErr)
		}
	}
}

package stream

import (
	"os"
	"strings"
	"testing"
)

// viewFiles returns one table of ours, as Arrow's JavaScript library lays it
// out: with views at the top, in a list and in a dictionary.
func viewFiles(t testing.TB) (files [][]byte) {
	for _, name := range []string{"views.arrows", "views.feather", "views-lz4.arrows", "views-zstd.arrows"} {
		data, err := os.ReadFile("testdata/" + name)
		must(t, err)
		files = append(files, data)
	}
	return files
}

func TestViewsReadAsPlainValues(t *testing.T) {
	want := strings.ReplaceAll(`1,p,a,LONG,00ff,["LONG"],train,0.5;2,q,,,,[],LONG,1.5;`+
		`3,r,twelve bytes,thirteen byte,07070707070707070707070707,["x","y"],train,2.5;`, "LONG", strings.Repeat("long ", 20))
	for k, data := range viewFiles(t) {
		if got, err := decode(Any, data); err != nil || got.rows != want {
			t.Errorf("file %d: got %v, %v", k, got, err)
		}
		must(t, exercise(data))
	}
}

package modelfile

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"hkappa/internal/network"
	"hkappa/internal/network/mlp"
)

// The files of a network with one input and one hidden unit, written out by hand.
// Its layers are [1 2] and [-2 0.5], as float32.
var (
	ones         = "[1" + strings.Repeat(",1", 27) + "]"
	plainScaler  = `{"mean": ` + ones + `, "std": ` + ones + `}`
	plainPCA     = `{"components": [` + ones + `], "mean": ` + ones + `, "variance": [4], "whiten": true}`
	plainNetwork = `{"input_shape": [1], "hidden_layers": [{"shape": [1, 2], "weights": ["AACAPw==", "AAAAQA=="]}],
		"output": {"shape": [1, 2], "weights": ["AAAAwAAAAD8="]}}`
)

func writeFolder(t *testing.T, edit func(string) string) string {
	path := t.TempDir()
	for name, text := range map[string]string{"k_std_scaler.json": plainScaler, "k_pca_scaler.json": plainPCA, "k_nnet.json": plainNetwork} {
		must(t, os.WriteFile(filepath.Join(path, name), []byte(edit(text)), 0o666))
	}
	return path
}

func TestFolderReadsAlikeHoweverItWasSaved(t *testing.T) {
	for _, saved := range []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)} {
		stored, err := Open(writeFolder(t, func(text string) string {
			text, err := saved.NewEncoder().String(strings.NewReplacer(" ", "\r\n", "2]", "2.0]").Replace(text))
			must(t, err)
			return text
		}))
		must(t, err)
		if got := mlp.Flatten(stored.Network.Layers); !slices.Equal(got, []float32{1, 2, -2, 0.5}) || stored.Transform.Variance[0] != 4 {
			t.Errorf("%v: weights %v, variance %v", saved, got, stored.Transform.Variance)
		}
	}
}

func TestFolderWithoutWhiteningHasUnitVariance(t *testing.T) {
	stored, err := Open(writeFolder(t, strings.NewReplacer("true", "false").Replace))
	if err != nil || stored.Transform.Variance[0] != 1 {
		t.Errorf("got %+v, %v", stored, err)
	}
}

func TestUnusableFoldersAreExplained(t *testing.T) {
	for phrase, edit := range map[string][]string{
		"JSON of a model: line 2":      {`"]}}`, `"]}`},
		"a null stands":                {`"components": [[1`, `"components": [[null`},
		`does not state "whiten"`:      {"whiten", "whitened"},
		"std has 27 values":            {`"std": [1,`, `"std": [`},
		"the impossible value 0":       {"[4]", "[0]"},
		"the weights of layer 2":       {"AAAAwAAAAD8=", "?"},
		"layer 1 has the shape [1 2] ": {`, "AAAAQA=="`, "", `"AAAAwAAAAD8="`, `"AAAAQA==", "AAAAwAAAAD8="`},
		"NaN or infinite":              {"AACAPw==", "AADAfw=="},
		"larger than the limit":        {"true", strings.Repeat(" ", 32<<20) + "true"},
	} {
		_, err := Open(writeFolder(t, strings.NewReplacer(edit...).Replace))
		wantError(t, err, phrase)
	}
	_, err := Open(t.TempDir())
	wantError(t, err, "a model folder holds")
}

func TestExportRoundTrip(t *testing.T) {
	path := t.TempDir()
	forAnyModel(t, func(t *rapid.T, want *network.Model) {
		files, err := network.FolderFiles(want)
		must(t, err)
		for name, content := range files {
			must(t, os.WriteFile(filepath.Join(path, name), content, 0o666))
		}
		if got, err := Open(path); err != nil || !reflect.DeepEqual(got.Model, want) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestExportRefusesWhatTheLayoutCannotHold(t *testing.T) {
	m := randomModel(1, 2, 3, 1)
	m.Network.Activation = mlp.SiLU
	_, err := network.FolderFiles(m)
	wantError(t, err, "only ReLU")
}

func FuzzFolder(f *testing.F) {
	f.Add(plainScaler, plainPCA, plainNetwork)
	f.Add(plainScaler, strings.Replace(plainPCA, "true", "false", 1), `{"output": {"shape": [4611686018427387905, 1], "weights": ["AAAAAA=="]}}`)
	f.Fuzz(func(t *testing.T, scaler, pca, layers string) {
		texts := map[string]string{plainScaler: scaler, plainPCA: pca, plainNetwork: layers}
		if stored, err := Open(writeFolder(t, func(plain string) string { return texts[plain] })); err == nil {
			use(t, stored.Model)
		}
	})
}

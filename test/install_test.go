package test

import (
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"testing"
)

// The tests of this file change the checkout, so none is parallel.

const version = "1.2.3-test"

const inCheckout = `make -C "$CHECKOUT" VERSION=` + version + " "

func TestMakePrintsTheRoseAndKeepsTheToolsDates(t *testing.T) {
	folder := t.TempDir()
	output := succeed(t, folder, "touch before; "+inCheckout)
	for _, row := range []string{`baseline +740 +3\.469e-03`, `paper +740 +\d\.\d+e-0`, `auto +740 +\d\.\d+e-0`} {
		if !regexp.MustCompile(row).MatchString(output) {
			t.Errorf("no row matches %s in:\n%s", row, output)
		}
	}
	if newer := succeed(t, folder, `find "$CHECKOUT/bin" -type f -newer before`); newer != "" {
		t.Errorf("a build that changed nothing renewed:\n%s", newer)
	}
}

func TestInstallAndUninstall(t *testing.T) {
	folder := t.TempDir()
	const where = ` --old-file tools DESTDIR="$PWD/staged here" PREFIX="/my tools"`
	succeed(t, folder, inCheckout+"install"+where)
	bin := filepath.Join(folder, "staged here/my tools/bin")
	if got := list(t, bin); !slices.Equal(got, installedTools(t)) {
		t.Errorf("installed %q", got)
	}
	write(t, nil, bin, "split")
	succeed(t, folder, inCheckout+"uninstall"+where)
	if got := list(t, bin); !slices.Equal(got, []string{"split"}) {
		t.Errorf("left %q, want only the split that is not ours", got)
	}
}

func TestBothFlowsRunWithTheCheckoutGone(t *testing.T) {
	folder, platform := t.TempDir(), runtime.GOOS+"-"+runtime.GOARCH
	name := "hkappa-" + version + "-" + platform
	succeed(t, folder, inCheckout+`dist PLATFORMS=$1; tar -xzf "$CHECKOUT/build/dist/$2.tar.gz"; test -s $2/LICENSE`, platform, name)
	hideCheckout(t)
	for _, installed := range []string{prefix, filepath.Join(folder, name)} {
		if got := list(t, installed, "bin"); !slices.Equal(got, installedTools(t)) {
			t.Errorf("%s holds %q", installed, got)
		}
		output := succeed(t, folder, `PATH=$1/bin
			genshape rose --eta 7 | reinit | curvature --plot rose.png | arrowcat --info
			{ gencircle $CIRCLES; gensine $SINES | balance; } | hksplit | fitpca | trainmlp $NETWORK | rosebench --format text`, installed)
		if !regexp.MustCompile(`(?s)rows +740.*paper +740`).MatchString(output) {
			t.Errorf("from %s:\n%s", installed, output)
		}
	}
}

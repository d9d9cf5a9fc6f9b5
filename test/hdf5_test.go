package test

import (
	"strings"
	"testing"
)

// saveDisc writes a disc of radius 10, with one value missing from the NetCDF files.
const saveDisc = `
import h5py, netCDF4, numpy
phi = numpy.hypot(*(numpy.indices((32, 36)) - 15.3)) - 10
with h5py.File("phi.h5", "w") as out:
    out["phi"] = phi
for name, kind in ("phi.nc", "NETCDF4"), ("classic.nc", "NETCDF3_CLASSIC"):
    with netCDF4.Dataset(name, "w", format=kind) as out:
        sides = [out.createDimension(*side) for side in zip("xy", phi.shape)]
        out.createVariable("phi", "f4", sides, fill_value=-999)[:] = numpy.ma.masked_equal(phi, phi.max())
`

func TestAdviceForHDF5AndNetCDFWorks(t *testing.T) {
	t.Parallel()
	needLibrary(t, "python", "hdf5")
	folder, page := t.TempDir(), string(read(t, "../docs/formats.md"))
	withLibrary(t, folder, `"$python" -c "$1"`, saveDisc)
	for _, file := range []string{"phi.h5", "phi.nc", "classic.nc"} {
		_, advice, _ := strings.Cut(shell(folder, "curvature "+file+" -o out").stderr, "spacing:\n")
		var script string
		for line := range strings.Lines(advice) {
			if code, indented := strings.CutPrefix(line, "    "); indented {
				script += code
			}
		}
		if strings.Count(script, "\n") != 3 || !strings.Contains(page, script) {
			t.Fatalf("%s: the advice is not three lines of docs/formats.md:\n%s", file, advice)
		}
		script = strings.Replace(script, "phi.nc", file, 1) + `print(len(table["kappa"]) > 100, abs(table["kappa"] - 0.1).max() < 1e-3)`
		if got := withLibrary(t, folder, `"$python" -c "$1"`, script); got != "True True\n" {
			t.Errorf("%s: enough rows, and the right curvature: %s", file, got)
		}
	}
}

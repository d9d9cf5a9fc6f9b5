#!/usr/bin/python3
"""Check the field formats against NumPy and VTK themselves.

They write every variant for us to read, and read back what we write. It
needs Go, numpy and vtk (Debian: python3-numpy, python3-vtk9).
"""

import argparse
import io
import itertools
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator, NamedTuple

import numpy as np
import vtk  # type: ignore[import]
from vtk.util import numpy_support  # type: ignore[import]

ROOT = Path(__file__).resolve().parent.parent
TYPES = ["f4", "f8", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]
Array = Any


class Case(NamedTuple):
    """A file, the flags to read it with, and its rows of x, y, phi."""

    path: Path
    flags: list[str]
    rows: Array


def sample(nx: int, ny: int) -> Array:
    """Return phi[i, j] = 10 i + j - 12.5, the field of the test data."""
    return np.add.outer(10.0 * np.arange(nx), np.arange(ny)) - 12.5


def typed(values: Array, dtype: str) -> Array:
    """Convert, into the range of the type."""
    if "b" in dtype:
        return values % 3 < 1
    return (np.abs(values) if "u" in dtype else values).astype(dtype)


def index_rows(phi: Array) -> Array:
    i, j = np.indices(phi.shape)
    return np.column_stack([i.ravel(), j.ravel(), phi.ravel()]).astype(float)


def numpy_cases(folder: Path) -> Iterator[Case]:
    dtypes = TYPES + ["b1", "f2", "g"]
    for dtype, (end, mark), order in itertools.product(
            dtypes, [("little", "<"), ("big", ">")], "CF"):
        if dtype == "g" and end == "big":
            continue
        phi = typed(sample(37, 70) % 100 - 12, mark + dtype)
        path = folder / f"{dtype}-{end}-{order}.npy"
        np.save(path, phi[None, :, None, :].copy(order))
        yield Case(path, [], index_rows(phi))
        yield Case(path, ["--axes", "yx"], index_rows(phi.T))
    phi = sample(5, 4)
    for major in (1, 2, 3):
        path = folder / f"version{major}.npy"
        write_array: Any = np.lib.format.write_array
        with path.open("wb") as out:
            write_array(out, phi, version=(major, 0))
        yield Case(path, [], index_rows(phi))
    np.savez(folder / "one.npz", x=np.arange(5), phi=phi)
    yield Case(folder / "one.npz", [], index_rows(phi))
    np.savez_compressed(folder / "two.npz", u=-phi, phi=phi.astype(">f4"))
    yield Case(folder / "two.npz", ["--array", "phi"], index_rows(phi))
    np.savetxt(folder / "matrix.txt", phi, header="phi")
    yield Case(folder / "matrix.txt", [], index_rows(phi))


def vtk_array(name: str, values: Array) -> Any:
    if values.dtype == bool:
        array = vtk.vtkBitArray()
        for value in values:
            array.InsertNextValue(int(value))
    else:
        array = numpy_support.numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def make_image(extent: tuple[int, ...] = (0, 4, 0, 3, 0, 0),
               dtype: str = "f8", cells: bool = False, scalars: bool = True,
               direction: tuple[int, ...] = (1, 0, 0, 0, 1, 0, 0, 0, 1),
               ) -> Any:
    """Return an image with the array phi among others that are no scalars."""
    image = vtk.vtkImageData()
    image.SetExtent(*extent)
    image.SetOrigin(-1, 2, 3)
    image.SetSpacing(0.5, 0.25, 2)
    image.SetDirectionMatrix(*direction)
    shape = [n - cells for n in image.GetDimensions() if n - cells > 1]
    values = typed(sample(*shape).ravel(order="F"), dtype)
    data = image.GetCellData() if cells else image.GetPointData()
    velocity = vtk_array("flow speed", np.ones((len(values), 3), "f4"))
    velocity.SetComponentName(0, "u")
    velocity.GetRange(-1)  # which makes VTK save metadata after the array
    data.SetVectors(velocity)
    (data.SetScalars if scalars else data.AddArray)(vtk_array("phi", values))
    title = vtk.vtkStringArray()
    title.SetName("title")
    title.InsertNextValue("a drop, " * 10)
    image.GetFieldData().AddArray(title)
    image.GetFieldData().AddArray(vtk_array("TIME", np.array([0.5])))
    return image


def image_rows(image: Any) -> Array:
    """Return x, y, phi, with the positions that VTK itself gives."""
    phi = image.GetPointData().GetArray("phi")
    if phi is None:
        phi = image.GetCellData().GetArray("phi")
        cells = map(image.GetCell, range(image.GetNumberOfCells()))
        points = np.array([
            np.mean([image.GetPoint(cell.GetPointId(k))
                     for k in range(cell.GetNumberOfPoints())], axis=0)
            for cell in cells])
    else:
        points = np.array([image.GetPoint(k)
                           for k in range(image.GetNumberOfPoints())])
    values = [phi.GetTuple1(k) for k in range(len(points))]
    return np.column_stack([points[:, np.ptp(points, axis=0) > 0], values])


def images() -> Iterator[tuple[str, Any]]:
    for dtype in TYPES + ["b1"]:
        yield dtype, make_image(dtype=dtype)
    yield "field", make_image(dtype="f4", scalars=False)
    yield "cells", make_image((0, 5, 0, 4, 0, 0), cells=True)
    yield "thick-cells", make_image((0, 5, 0, 4, 0, 1), cells=True)
    yield "extent", make_image((-3, 1, 2, 5, 7, 7))
    yield "extent-cells", make_image((-3, 2, 2, 6, 7, 7), cells=True)
    yield "xz", make_image((0, 4, 0, 0, 0, 3))
    yield "yz", make_image((1, 1, 0, 4, 0, 3))
    yield "large", make_image((0, 63, 0, 127, 0, 0))  # two full blocks


def directed_images() -> Iterator[tuple[str, Any]]:
    for a, b, swap, cells in itertools.product(
            (1, -1), (1, -1), (False, True), (False, True)):
        plane = (0, a, 0, b, 0, 0) if swap else (a, 0, 0, 0, b, 0)
        yield (f"direction{a:+}{b:+}{swap:d}{cells:d}",
               make_image((2, 6, -1, 2, 0, 0), cells=cells,
                          direction=plane + (0, 0, 1)))


def save(writer: Any, image: Any, path: Path) -> Path:
    writer.SetInputData(image)
    writer.SetFileName(str(path))
    if not writer.Write():
        sys.exit(f"VTK could not write {path}")
    return path


def xml_writers(every: bool) -> Iterator[tuple[str, Any]]:
    """Yield a writer for every encoding, or for a few that differ most."""
    settings = list(itertools.product(
        ["base64", "appended", "raw"], ["None", "ZLib", "LZ4"],
        ["UInt32", "UInt64"], ["LittleEndian", "BigEndian"]))
    for mode, codec, header, order in settings[::1 if every else 7]:
        writer = vtk.vtkXMLImageDataWriter()
        if mode == "base64":
            writer.SetDataModeToBinary()
        writer.SetEncodeAppendedData(mode != "raw")
        getattr(writer, "SetCompressorTypeTo" + codec)()
        getattr(writer, "SetHeaderTypeTo" + header)()
        getattr(writer, "SetByteOrderTo" + order)()
        yield f"{mode}-{codec}-{header}-{order}".lower(), writer
    writer = vtk.vtkXMLImageDataWriter()
    writer.SetDataModeToAscii()
    yield "ascii", writer


def legacy_writers() -> Iterator[tuple[str, Any]]:
    for mode, version in itertools.product(["ASCII", "Binary"], [42, 51]):
        writer = vtk.vtkStructuredPointsWriter()
        getattr(writer, "SetFileTypeTo" + mode)()
        writer.SetFileVersion(version)
        writer.SetWriteExtent(version == 51)
        yield f"{mode.lower()}-{version}", writer


def vtk_cases(folder: Path) -> Iterator[Case]:
    for name, image in itertools.chain(images(), directed_images()):
        rows = image_rows(image)
        for style, writer in xml_writers(every=name in ("f8", "large")):
            path = save(writer, image, folder / f"{name}-{style}.vti")
            yield Case(path, [], rows)
        if not name.startswith("direction"):  # which a legacy file lacks
            for style, writer in legacy_writers():
                path = save(writer, image, folder / f"{name}-{style}.vtk")
                yield Case(path, [], rows)


def same_rows(ours: Array, theirs: Array) -> bool:
    ours, theirs = (rows[np.lexsort(rows[:, 1::-1].T)]
                    for rows in (ours, theirs))
    return ours.shape == theirs.shape and np.allclose(
        ours, theirs, rtol=0, atol=1e-12, equal_nan=True)


def check_read(tool: Path, case: Case) -> str:
    """Return what went wrong, or nothing."""
    run = subprocess.run([str(tool), str(case.path), "--format=csv"]
                         + case.flags, capture_output=True, text=True)
    if run.returncode:
        return run.stderr.strip()
    rows = np.loadtxt(io.StringIO(run.stdout), delimiter=",", skiprows=1)
    return "" if same_rows(rows, case.rows) else f"misread {case.path.name}"


def load(reader: Any, path: Path) -> Any:
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def check_writes(tool: Path, folder: Path) -> dict[str, bool]:
    """Write a field with a hole in each format, and have the peer read it."""
    phi = sample(37, 70)
    phi[3:9, 5:40] = np.nan
    rows = index_rows(phi) * [0.5, 0.25, 1] + [-1, 2, 0]
    present = rows[~np.isnan(rows[:, 2])]
    np.savetxt(folder / "hole.txt", present, header="x y phi")

    def written(name: str, *flags: str) -> Path:
        subprocess.run([str(tool), "-q", "hole.txt", "-o", name, *flags],
                       cwd=folder, check=True)
        return folder / name

    image = load(vtk.vtkXMLImageDataReader(), written("out.vti"))
    points = load(vtk.vtkXMLPolyDataReader(), written("out.vtp"))
    data, as_numpy = points.GetPointData(), numpy_support.vtk_to_numpy
    xyz = as_numpy(points.GetPoints().GetData())
    sides = ["<inside>" if v < 0 else "outside" for v in present[:, 2]]
    legend = points.GetFieldData().GetAbstractArray("side_legend")
    return {
        "npy": np.array_equal(np.load(written("out.npy")), phi, True),
        "npy, yx": np.array_equal(
            np.load(written("out.npy", "--axes=yx")), phi.T, True),
        "vti": same_rows(image_rows(image), rows),
        "vtp points": same_rows(np.column_stack(
            [xyz[:, :2], as_numpy(data.GetScalars())]), present),
        "vtp vertices": [points.GetCell(k).GetPointId(0) for k in range(
            points.GetNumberOfVerts())] == list(range(len(present))),
        "vtp integers": np.array_equal(
            as_numpy(data.GetArray("i")), 2 * present[:, 0] + 2),
        "vtp vectors": np.array_equal(
            as_numpy(data.GetVectors()), xyz[:, [1, 0, 2]]),
        "vtp strings": sides == [data.GetAbstractArray("side").GetValue(k)
                                 for k in range(len(sides))],
        "vtp codes": sides == [legend.GetValue(int(code)) for code
                               in as_numpy(data.GetArray("side_code"))],
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="copy the files to DIR, as for test data")
    keep = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as scratch:
        tool, folder = Path(scratch, "copyfield"), Path(scratch, "files")
        folder.mkdir()
        subprocess.run(["go", "build", "-o", str(tool), "./scripts/copyfield"],
                       cwd=ROOT, check=True)
        cases = [*numpy_cases(folder), *vtk_cases(folder)]
        faults = [f for case in cases if (f := check_read(tool, case))]
        writes = check_writes(tool, folder)
        faults += [f"wrong output: {k}" for k, ok in writes.items() if not ok]
        if keep:
            shutil.copytree(folder, keep, dirs_exist_ok=True)
    for fault in faults:
        print(fault, file=sys.stderr)
    print(f"{len(cases)} reads, {len(writes)} writes, {len(faults)} wrong")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())

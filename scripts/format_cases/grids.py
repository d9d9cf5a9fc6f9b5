"""VTK's files, legacy and XML."""

import itertools
import sys
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import vtk  # type: ignore[import]
from vtk.util import numpy_support  # type: ignore[import]

from . import TYPES, Array, Case, sample, typed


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


def positions(image: Any) -> Array:
    return np.array([image.GetPoint(k)
                     for k in range(image.GetNumberOfPoints())])


def image_rows(image: Any) -> Array:
    """Return the rows, with the positions that VTK itself gives."""
    phi = image.GetPointData().GetArray("phi")
    if phi is None:
        phi = image.GetCellData().GetArray("phi")
        cells = map(image.GetCell, range(image.GetNumberOfCells()))
        points = np.array([
            np.mean([image.GetPoint(cell.GetPointId(k))
                     for k in range(cell.GetNumberOfPoints())], axis=0)
            for cell in cells])
    else:
        points = positions(image)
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
    yield "volume", make_image((0, 20, -2, 18, 1, 19), "f4")
    yield "volume-cells", make_image((0, 5, 0, 4, 0, 3), cells=True)


def directed_images() -> Iterator[tuple[str, Any]]:
    for a, b, swap, cells in itertools.product(
            (1, -1), (1, -1), (False, True), (False, True)):
        plane = (0, a, 0, b, 0, 0) if swap else (a, 0, 0, 0, b, 0)
        yield (f"direction{a:+}{b:+}{swap:d}{cells:d}",
               make_image((2, 6, -1, 2, 0, 0), cells=cells,
                          direction=plane + (0, 0, 1)))
    yield "direction-volume", make_image(
        (2, 6, -1, 2, 0, 5), direction=(0, 0, -1, 1, 0, 0, 0, -1, 0))


def save(writer: Any, image: Any, path: Path) -> Path:
    writer.SetInputData(image)
    if getattr(writer, "GetNumberOfPieces", lambda: 1)() > 1:
        # A reader can supply just the piece that the writer asks for.
        kind = "vtkXML" + image.GetClassName()[3:]
        source = getattr(vtk, kind + "Reader")()
        source.SetFileName(str(save(getattr(vtk, kind + "Writer")(), image,
                                    path.with_suffix(".whole"))))
        writer.SetInputConnection(source.GetOutputPort())
    writer.SetFileName(str(path))
    if not writer.Write():
        sys.exit(f"VTK could not write {path}")
    return path


def xml_writers(every: bool) -> Iterator[tuple[str, Any]]:
    """Yield a writer for every encoding, or for a few that differ most."""
    settings = list(itertools.product(
        ["base64", "appended", "raw"], ["None", "ZLib", "LZ4", "LZMA"],
        ["UInt32", "UInt64"], ["LittleEndian", "BigEndian"]))
    for mode, codec, header, order in settings[::1 if every else 13]:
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


def image_cases(folder: Path) -> Iterator[Case]:
    for name, image in itertools.chain(images(), directed_images()):
        rows = image_rows(image)
        for style, writer in xml_writers(every=name in ("f8", "large")):
            path = save(writer, image, folder / f"{name}-{style}.vti")
            yield Case(path, [], rows)
        if not name.startswith("direction"):  # which a legacy file lacks
            for style, writer in legacy_writers():
                path = save(writer, image, folder / f"{name}-{style}.vtk")
                yield Case(path, [], rows)


def as_rectilinear(image: Any) -> Any:
    grid, points = vtk.vtkRectilinearGrid(), positions(image)
    grid.SetExtent(image.GetExtent())
    for k, name in enumerate("XYZ"):
        getattr(grid, f"Set{name}Coordinates")(
            vtk_array(name, np.unique(points[:, k])))
    grid.GetPointData().ShallowCopy(image.GetPointData())
    grid.GetCellData().ShallowCopy(image.GetCellData())
    return grid


def as_structured(image: Any) -> Any:
    convert = vtk.vtkImageDataToPointSet()
    convert.SetInputData(image)
    convert.Update()
    return convert.GetOutput()


def other_grid_cases(folder: Path) -> Iterator[Case]:
    """Yield the other kinds of grid, and all kinds in pieces."""
    for k, (extent, cells) in enumerate(itertools.product(
            [(0, 8, 0, 7, 0, 0), (2, 9, 1, 1, -3, 3), (0, 8, 0, 7, 0, 6)],
            (False, True))):
        image = make_image(extent, cells=cells)
        turned = make_image(extent, cells=cells,
                            direction=(0, -1, 0, 1, 0, 0, 0, 0, 1))
        for kind, suffix, grid, source in [
            ("ImageData", "vti", image, image),
            ("RectilinearGrid", "vtr", as_rectilinear(image), image),
            ("StructuredGrid", "vts", as_structured(turned), turned),
        ]:
            for name, writer in grid_writers(kind, suffix):
                path = save(writer, grid, folder / f"{kind}{k}-{name}")
                yield Case(path, [], image_rows(source))


def grid_writers(kind: str, suffix: str) -> Iterator[tuple[str, Any]]:
    for mode in ("ASCII", "Binary"):
        writer = vtk.vtkDataSetWriter()
        getattr(writer, "SetFileTypeTo" + mode)()
        yield f"{mode}.vtk", writer
    for pieces in (1, 4):
        writer = getattr(vtk, f"vtkXML{kind}Writer")()
        writer.SetNumberOfPieces(pieces)
        yield f"{pieces}.{suffix}", writer
    for ghosts in (0, 1):
        writer = getattr(vtk, f"vtkXMLP{kind}Writer")()
        writer.SetNumberOfPieces(3)
        writer.SetEndPiece(2)
        writer.SetGhostLevel(ghosts)
        yield f"{ghosts}.p{suffix}", writer


def blanked_cases(folder: Path) -> Iterator[Case]:
    for depth, cells, blank_cells in itertools.product(
            (0, 5), (False, True), (False, True)):
        grid = vtk.vtkUniformGrid()
        grid.DeepCopy(make_image((0, 8, 0, 7, 0, depth), cells=cells))
        rows = image_rows(grid)
        for k in (0, 1, 8, 9, 30):
            (grid.BlankCell if blank_cells else grid.BlankPoint)(k)
        for k in range(len(rows)):
            if not is_shown(grid, k, cells, blank_cells):
                rows[k, -1] = np.nan
        path = folder / f"blanked{depth}{cells:d}{blank_cells:d}.vti"
        yield Case(save(vtk.vtkXMLImageDataWriter(), grid, path), [], rows)


def is_shown(grid: Any, k: int, cells: bool, blank_cells: bool) -> bool:
    if cells or not blank_cells:
        return bool((grid.IsCellVisible if cells else grid.IsPointVisible)(k))
    around = vtk.vtkIdList()
    grid.GetPointCells(k, around)
    return any(grid.IsCellVisible(around.GetId(n))
               for n in range(around.GetNumberOfIds()))


def cases(folder: Path) -> Iterator[Case]:
    for kind in (image_cases, other_grid_cases, blanked_cases):
        yield from kind(folder)

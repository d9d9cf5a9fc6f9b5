"""NumPy's and SciPy's files."""

import itertools
from pathlib import Path
from typing import Any, Iterator

import numpy as np
import scipy.io

from . import TYPES, Array, Case, grid_rows, sample, typed

LINES = [np.linspace(-1, 2, 7), np.linspace(2, 3.25, 6), np.linspace(3, 11, 5)]


def numpy_cases(folder: Path) -> Iterator[Case]:
    dtypes = TYPES + ["b1", "f2", "g"]
    for dtype, (end, mark), order in itertools.product(
            dtypes, [("little", "<"), ("big", ">")], "CF"):
        if dtype == "g" and end == "big":
            continue
        phi = typed(sample(37, 70) % 100 - 12, mark + dtype)
        path = folder / f"{dtype}-{end}-{order}.npy"
        np.save(path, phi[None, :, None, :].copy(order))
        yield Case(path, [], grid_rows(phi))
        yield Case(path, ["--axes", "yx"], grid_rows(phi.T))
    phi = sample(5, 4)
    for major in (1, 2, 3):
        path = folder / f"version{major}.npy"
        write_array: Any = np.lib.format.write_array
        with path.open("wb") as out:
            write_array(out, phi, version=(major, 0))
        yield Case(path, [], grid_rows(phi))
    np.savez(folder / "one.npz", t=0.5, phi=phi)
    yield Case(folder / "one.npz", [], grid_rows(phi))
    np.savez_compressed(folder / "two.npz", u=-phi, phi=phi.astype(">f4"))
    yield Case(folder / "two.npz", ["--array", "phi"], grid_rows(phi))
    np.savetxt(folder / "matrix.txt", phi, header="phi")
    yield Case(folder / "matrix.txt", [], grid_rows(phi))


def volume_cases(folder: Path) -> Iterator[Case]:
    phi = sample(37, 20, 18)
    for axes, order in itertools.product(
            itertools.permutations(range(3)), "CF"):
        letters = "".join("xyz"[k] for k in axes)
        values = phi.transpose(axes).astype("f4", order=order)
        np.save(folder / f"{letters}-{order}.npy", values)
        np.savez_compressed(folder / f"{letters}-{order}.npz", values)
        for suffix in ("npy", "npz"):
            yield Case(folder / f"{letters}-{order}.{suffix}",
                       ["--axes", letters], grid_rows(phi))


def bundles() -> Iterator[tuple[str, dict[str, Array], Array]]:
    """Yield named arrays that say where their field lies."""
    for dims in (2, 3):
        lines, names = LINES[:dims], "xyz"[:dims]
        phi = sample(*map(len, lines))
        rows, steps = grid_rows(phi, *lines), [c[1] - c[0] for c in lines]
        vectors = dict(zip(names, lines))
        yield f"lines{dims}", {**vectors, "phi": phi, "t": 0.5}, rows
        yield f"turned{dims}", {**vectors, "phi": phi.T}, rows
        yield f"falling{dims}", {
            **vectors, "y": lines[1][::-1], "phi": phi[:, ::-1]}, rows
        yield f"edges{dims}", {"phi": phi, **{
            name: np.append(c, c[-1] + h) - h / 2
            for name, c, h in zip(names, lines, steps)}}, rows
        yield f"mesh{dims}", {"phi": phi.swapaxes(0, 1), **dict(
            zip(names.upper(), np.meshgrid(*lines)))}, rows
        yield f"steps{dims}", {
            "phi": phi, "origin": [c[0] for c in lines],
            **{"d" + name: h for name, h in zip(names, steps)}}, rows
        yield f"columns{dims}", dict(zip([*names, "phi"], rows.T)), rows
        yield f"rows{dims}", {"table": rows[::-1]}, rows
        yield f"stack{dims}", {"all": rows.T.reshape(-1, *phi.shape)}, rows


def bundle_cases(folder: Path) -> Iterator[Case]:
    for (name, arrays, rows), packed in itertools.product(
            bundles(), (False, True)):
        stem = folder / f"{name}-{packed:d}"
        save: Any = np.savez_compressed if packed else np.savez
        save(stem, **arrays)
        scipy.io.savemat(f"{stem}.mat", arrays, do_compression=packed)
        yield Case(stem.with_suffix(".npz"), [], rows)
        yield Case(stem.with_suffix(".mat"), [], rows)


def matlab_cases(folder: Path) -> Iterator[Case]:
    others = {"title": "a drop", "options": {"steps": 3},
              "list": np.array([[1, "a"], [2, "b"]], dtype=object)}
    for dtype, packed in itertools.product(TYPES + ["b1"], (False, True)):
        phi = typed(sample(37, 70) % 100 - 12, dtype)
        path = folder / f"{dtype}-{packed:d}.mat"
        scipy.io.savemat(path, {**others, "level_set": phi},
                         do_compression=packed)
        yield Case(path, [], grid_rows(phi))


def bare_cases(folder: Path) -> Iterator[Case]:
    for phi in (sample(9, 8), sample(9, 8, 7)):
        shape, stem = ",".join(map(str, phi.shape)), folder / f"{phi.ndim}d"
        for k, dtype in enumerate(["float32", ">f8", "int16"]):
            path = stem.with_suffix(f".raw{k}")
            phi.astype(dtype).tofile(path)
            yield Case(path, ["--shape", shape, "--dtype", dtype],
                       grid_rows(phi.astype(dtype)))
        np.savetxt(stem.with_suffix(".dat"), phi.ravel())
        yield Case(stem.with_suffix(".dat"), ["--shape", shape],
                   grid_rows(phi))
        with scipy.io.FortranFile(stem.with_suffix(".unf"), "w") as out:
            out.write_record(phi.T)
        yield Case(stem.with_suffix(".unf"), [
            "--shape", ",".join(map(str, phi.T.shape)), "--dtype=float64",
            "--axes", "zyx"[-phi.ndim:]], grid_rows(phi))


def cases(folder: Path) -> Iterator[Case]:
    for kind in (numpy_cases, volume_cases, bundle_cases, matlab_cases,
                 bare_cases):
        yield from kind(folder)

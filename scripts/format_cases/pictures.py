"""Pillow's PNG and TIFF files."""

import itertools
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from PIL import Image

from . import Array, Case, grid_rows, sample, typed

PREDICTOR = 317  # the number of the tag


def picture(phi: Array) -> Any:
    return Image.fromarray(np.ascontiguousarray(phi.T))


def png_cases(folder: Path) -> Iterator[Case]:
    grey, wide = typed(sample(37, 70) % 256, "u1"), typed(sample(37, 70), "u2")
    mask, blank = typed(grey, "b1"), np.zeros_like(grey)
    coloured = picture(grey % 5).convert("P")
    coloured.putpalette([200, 0, 0, 0, 9, 0, 0, 0, 7, 1, 2, 3, 4, 5, 6])
    shaded = picture(grey % 2).convert("P")
    shaded.putpalette([255, 255, 255, 7, 7, 7])
    channels = [picture(c) for c in (blank, grey, grey // 2)]
    variants: list[tuple[str, Any, list[str], Array]] = [
        ("bit", picture(mask), [], 255 * mask),
        ("grey", picture(grey), [], grey),
        ("wide", picture(wide), [], wide),
        ("rgb", picture(grey).convert("RGB"), [], grey),
        ("rgba", picture(grey).convert("RGBA"), [], grey),
        ("la", picture(grey).convert("LA"), [], grey),
        ("green", Image.merge("RGB", channels), ["--array=green"], grey),
        ("palette", coloured, [], grey % 5),
        ("shades", shaded, [], np.where(grey % 2, 7, 255)),
    ]
    for name, image, flags, phi in variants:
        image.save(folder / f"{name}.png")
        yield Case(folder / f"{name}.png", flags, grid_rows(phi))
        if image.mode in ("RGB", "RGBA", "LA"):
            image.save(folder / f"{name}.tif", compression="tiff_lzw")
            yield Case(folder / f"{name}.tif", flags, grid_rows(phi))


def tiff_cases(folder: Path) -> Iterator[Case]:
    codecs = ["raw", "packbits", "tiff_lzw", "tiff_adobe_deflate"]
    for dtype, shape in itertools.product(
            ["b1", "u1", "u2", ">u2", "i4", "f4"], [(37, 70), (37, 20, 6)]):
        phi = typed(sample(*shape) % 200 - 12, dtype)
        pages = [picture(page) for page in np.atleast_3d(phi).T.swapaxes(1, 2)]
        styles = [(codec, 1) for codec in codecs]
        if dtype == "b1":
            styles += [("group4", 1)]
        else:
            styles += [("tiff_lzw", 3 if dtype == "f4" else 2)]
        for codec, predictor in styles:
            path = folder / (f"{dtype.replace('>', 'big')}-{len(pages)}"
                             f"-{codec}-{predictor}.tif")
            tags = {PREDICTOR: predictor} if predictor > 1 else {}
            pages[0].save(path, save_all=True, append_images=pages[1:],
                          compression=codec, tiffinfo=tags, strip_size=300)
            yield Case(path, [], grid_rows(phi))


def cases(folder: Path) -> Iterator[Case]:
    yield from png_cases(folder)
    yield from tiff_cases(folder)

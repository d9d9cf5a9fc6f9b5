"""What `measure` returns."""

from __future__ import annotations

import ctypes

import numpy as np

from . import _library as c
from ._arrays import Array


class MeasurementWarning(UserWarning):
    """`measure` did something on a guess, or at a loss."""


class Measurement(dict[str, Array]):
    """The curvature tool's columns by name, a row for each interface node.

    `pandas.DataFrame(measurement)` makes a data frame of it.

    Attributes:
        summary: columns with a row for each contour or surface.
        notes: what was done without changing the interface.
        warnings: what was done on a guess, or at a loss.
        field: κ in an array like φ, if a band was given.
    """

    summary: dict[str, Array]
    notes: list[str]
    warnings: list[str]
    field: Array | None


def take(table: ctypes.c_void_p, field: Array | None) -> Measurement:
    """Copy the library's table, and destroy it."""
    try:
        result = Measurement(_columns(table, c.NODES))
        result.summary = _columns(table, c.SUMMARY)
        result.notes = _columns(table, c.NOTES)["text"].tolist()
        result.warnings = _columns(table, c.WARNINGS)["text"].tolist()
        result.field = field
        return result
    finally:
        c.load().hkappa_table_destroy(table)


def _columns(table: ctypes.c_void_p, part: int) -> dict[str, Array]:
    library, width, column = c.load(), ctypes.c_int(), c.Column()
    c.check(library.hkappa_table_width(table, part, ctypes.byref(width)))
    columns = {}
    for index in range(width.value):
        c.check(library.hkappa_table_column_at(
            table, part, index, ctypes.byref(column)))
        columns[column.name.decode()] = _values(column)
    return columns


def _values(column: c.Column) -> Array:
    types = {c.FLOAT64: "float64", c.INT32: "int32", c.TEXT: "uintp"}
    values = np.empty(column.length, types[column.type])
    ctypes.memmove(values.ctypes.data, column.values, values.nbytes)
    if column.type != c.TEXT:
        return values
    # Equal strings have one address, so few need decoding.
    addresses, rows = np.unique(values, return_inverse=True)
    texts = [ctypes.string_at(int(at)).decode() for at in addresses]
    return np.array(texts, dtype=str)[rows]

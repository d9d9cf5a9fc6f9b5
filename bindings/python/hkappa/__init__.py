"""The curvature of the interface in a level-set field, in 2D and 3D.

κ is ∇·n with φ < 0 inside: 1/r for a disc and 2/r for a sphere. An array's
first axis is x. float32 fields give float32 results, and others float64.

    kappa = hkappa.curvature(phi, spacing=h, band=2)
    phi = hkappa.redistance(phi, spacing=h, band=6)
    table = hkappa.measure(snapshot, spacing=h, level=0.5)
    hk = hkappa.stencils(windows)

Each of these makes a `Plan` for one call. A solver should keep its own.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._library import NoInterfaceError
from ._measurement import Measurement, MeasurementWarning
from ._plan import Boundaries, Flag, Layers, Lengths, Model, ModelLike, Plan

__all__ = ["Flag", "Measurement", "MeasurementWarning", "Model",
           "NoInterfaceError", "Plan", "curvature", "measure", "redistance",
           "stencils"]


def curvature(
        phi: ArrayLike, spacing: Lengths = 1.0, *, out: Array | None = None,
        band: float = 0, fill: float = math.nan, method: str | None = None,
        model: ModelLike = None, normals: bool | Array = False,
        closest: bool | Array = False, flags: bool | Array = False,
        origin: Lengths | None = None, boundary: Boundaries = "open",
        ghost: Layers = 0, axisymmetric: str | None = None,
        threads: int = 1) -> Any:
    """Return κ in an array like φ, with `fill` outside a band.

    Each node within `band` cells of the interface gets the curvature at its
    closest point. `Plan` and `Plan.curvature` describe the options.
    """
    phi = np.asanyarray(phi)
    plan = Plan(phi.shape, spacing, origin=origin, boundary=boundary,
                ghost=ghost, axisymmetric=axisymmetric, threads=threads)
    return plan.curvature(
        phi, out, band=band, fill=fill, method=method, model=model,
        normals=normals, closest=closest, flags=flags)


def redistance(
        phi: ArrayLike, spacing: Lengths = 1.0, *, out: Array | None = None,
        band: float | None = None, method: str | None = None,
        steps: int | None = None, normals: bool | Array = False,
        closest: bool | Array = False, origin: Lengths | None = None,
        boundary: Boundaries = "open", ghost: Layers = 0,
        axisymmetric: str | None = None, threads: int = 1) -> Any:
    """Return the signed distance to φ's interface, in an array like φ.

    Nodes beyond `band` cells, if it is given, get ± that distance. `Plan` and
    `Plan.redistance` describe the options.
    """
    phi = np.asanyarray(phi)
    plan = Plan(phi.shape, spacing, origin=origin, boundary=boundary,
                ghost=ghost, axisymmetric=axisymmetric, threads=threads)
    return plan.redistance(phi, out, band=band, method=method, steps=steps,
                           normals=normals, closest=closest)


def measure(
        phi: ArrayLike, spacing: Lengths = 1.0, *, level: float | None = None,
        kind: str | None = None, smooth: float | None = None,
        band: float | None = None, method: str | None = None,
        model: ModelLike = None, origin: Lengths | None = None,
        boundary: Boundaries = "open", ghost: Layers = 0,
        axisymmetric: str | None = None, threads: int = 1) -> Measurement:
    """Return the curvature tool's columns for a snapshot, by name.

    The snapshot may be noisy, a mask or a phase field. `Plan` and
    `Plan.measure` describe the options.
    """
    phi = np.asanyarray(phi)
    plan = Plan(phi.shape, spacing, origin=origin, boundary=boundary,
                ghost=ghost, axisymmetric=axisymmetric, threads=threads)
    return plan.measure(phi, level=level, kind=kind, smooth=smooth, band=band,
                        method=method, model=model)


def stencils(
        windows: ArrayLike, spacing: Lengths = 1.0, *,
        out: Array | None = None, method: str | None = None,
        model: ModelLike = None, normals: bool | Array = False,
        closest: bool | Array = False, flags: bool | Array = False,
        threads: int = 1) -> Any:
    """Return hκ for each of n × 7 × 7 or n × 7 × 7 × 7 windows of φ.

    h is the coarsest spacing. `Plan.stencils` describes the options.
    """
    windows = np.asanyarray(windows)
    if windows.ndim not in (3, 4):
        raise ValueError("the windows must be n × 7 × 7 or n × 7 × 7 × 7, "
                         f"not {windows.shape}")
    return Plan(windows.shape[1:], spacing, threads=threads).stencils(
        windows, out, method=method, model=model, normals=normals,
        closest=closest, flags=flags)


def __getattr__(name: str) -> str:
    """Find __version__ only if it is wanted, since that is slow."""
    if name != "__version__":
        raise AttributeError(f"module 'hkappa' has no attribute {name!r}")
    from importlib.metadata import version
    return version("hkappa")

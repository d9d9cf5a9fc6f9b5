"""The library's calls, and their peers, on a ball in a box.

Each work's results are its mean error and the number of nodes that it counts:
the error in κ over the exact κ, or the error in the distance in cells.
"""

import ctypes
import os
import subprocess
import tempfile
from typing import Any, Callable, NamedTuple

BAND = 6


class Work(NamedTuple):
    name: str
    results: list[float]
    run: Callable[[], object]


class Ball:
    """It fills 5/8 of the width, and `pde` has redistanced it."""

    def __init__(self, dims: str, width: str, cut: str, threads: str) -> None:
        import hkappa
        import numpy

        shape = (int(width),) * int(dims)
        self.radius = shape[0] * 5 / 16
        centre = shape[0] / 2 + numpy.array([0.21, 0.37, 0.13])
        centre[0] -= float(cut) * self.radius
        offsets = numpy.ogrid[tuple(slice(n) for n in shape)]
        squared = sum((x - c) ** 2 for x, c in zip(offsets, centre))
        self.distance = numpy.sqrt(squared) - self.radius
        self.plan = hkappa.Plan(shape, threads=int(threads))
        formula = (squared - self.radius ** 2) / (2 * self.radius)
        self.phi = self.plan.redistance(formula, method="pde", band=BAND + 2)
        self.out = numpy.empty_like(self.phi)
        self.front = numpy.isfinite(self.plan.curvature(self.phi))

    def curvature(self, name: str, run: Callable[[], Any]) -> Work:
        ratio = run()[self.front] * self.radius / (self.phi.ndim - 1)
        return Work(name, [float(abs(ratio - 1).mean()), ratio.size], run)

    def redistance(self, name: str, run: Callable[[], Any]) -> Work:
        near = abs(self.distance) < BAND - 1
        miss = abs(run()[near] - self.distance[near])
        return Work(name, [float(miss.mean()), miss.size], run)


def divergence(phi: Any, h: float) -> Any:
    """The divergence of the unit normal, over the whole array."""
    import numpy

    normal = numpy.gradient(phi, h)
    norm = normal[0] * normal[0]
    for component in normal[1:]:
        norm += component * component
    norm = numpy.sqrt(norm, out=norm)
    norm += 1e-300
    for component in normal:
        component /= norm
    kappa = numpy.gradient(normal[0], h, axis=0)
    for axis in range(1, phi.ndim):
        kappa += numpy.gradient(normal[axis], h, axis=axis)
    return kappa


def our_curvature(*ball: str) -> Work:
    b = Ball(*ball)
    return b.curvature("hkappa", lambda: b.plan.curvature(b.phi, out=b.out))


def numpy_curvature(*ball: str) -> Work:
    import numpy

    b = Ball(*ball)
    return b.curvature(f"`numpy.gradient` {numpy.__version__}",
                       lambda: divergence(b.phi, 1))


def c_curvature(*ball: str) -> Work:
    import numpy

    b = Ball(*ball)
    source = os.path.join(os.path.dirname(__file__), "floor.c")
    with tempfile.TemporaryDirectory() as folder:
        built = os.path.join(folder, "floor.so")
        subprocess.run(["cc", "-O2", "-Wall", "-Werror", "-shared", "-fPIC",
                        source, "-o", built, "-lm"], check=True)
        differences = ctypes.CDLL(built).differences
    nodes = numpy.flatnonzero(b.front)
    strides = numpy.array(b.phi.strides) // b.phi.itemsize
    phi, out, listed, steps = (
        a.ctypes.data_as(ctypes.c_void_p)
        for a in (b.phi, b.out, nodes, strides))

    def run() -> Any:
        differences(phi, out, listed, ctypes.c_int64(nodes.size), steps,
                    b.phi.ndim)
        return b.out

    return b.curvature("a C loop over the listed nodes", run)


def our_redistance(*ball: str) -> Work:
    b = Ball(*ball)
    return b.redistance(
        "hkappa", lambda: b.plan.redistance(b.phi, out=b.out, band=BAND))


def marched_redistance(*ball: str) -> Work:
    import skfmm

    b = Ball(*ball)
    return b.redistance(f"scikit-fmm {skfmm.__version__}",
                        lambda: skfmm.distance(b.phi, narrow=BAND).data)


WORKS: dict[str, Callable[..., Work]] = {
    work.__name__: work for work in (
        our_curvature, numpy_curvature, c_curvature, our_redistance,
        marched_redistance)}

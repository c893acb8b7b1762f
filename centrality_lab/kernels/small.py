"""The vector kernels in plain NumPy, so that a small graph needs no compiler.

Each has the meaning and the rounding of the compiled function of its name. Only the size decides
which code runs, so a result never depends on what was compiled before.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector

F = TypeVar("F", bound=Callable[..., Any])
Exponents = NDArray[np.int64]

# Up to these sizes a step takes NumPy some tens of microseconds, and compiling takes seconds.
MOST_ENTRIES = 2048
MOST_ARCS = 1 << 15
ZERO = -(2**60)
"""The exponent of 0: under every other, and still safe to add to a few of them."""
# Compiled code overflows and underflows in silence, and its callers check what comes of that.
silent = np.errstate(all="ignore")


def is_small(entries: int, arcs: int = 0) -> bool:
    return entries <= MOST_ENTRIES and arcs <= MOST_ARCS


def if_small(plain: Callable[..., Any]) -> Callable[[F], F]:
    """Call `plain` in place of the decorated function where its first argument is short."""

    def decorate(compiled: F) -> F:
        @wraps(compiled, updated=())
        def chosen(first: Any, *others: Any) -> Any:
            return (plain if is_small(len(first)) else compiled)(first, *others)

        return cast(F, chosen)

    return decorate


@silent
def combine(out: Vector, keep: float, factors: Vector, vectors: Any) -> None:
    used: Any = slice(len(factors)) if factors.all() else np.flatnonzero(factors)
    out[:] = (keep * out if keep else 0.0) + np.einsum(
        "j,ji", factors[used], vectors[used, : len(out)]
    )


@silent
def descend(x: Vector, direction: Vector, ring: Any, first: int, steps: Any) -> None:
    if first == 0:
        x[:] = direction[:] = 0.0
    for j, (carry, stride) in enumerate(steps, first):
        direction[:] = carry * direction + ring[j % len(ring)]
        x += stride * direction


@silent
def worst_residual(x: Vector, image: Vector, right: Vector, delta: float, rounding: float) -> float:
    if not ((x > 0) & (x < 1e150)).all():
        return np.nan
    image, right = image[: len(x)], right[: len(x)]
    slack = abs(right - x + delta * image) * (1 + rounding) + rounding * x
    return float(abs(slack / right).max())


@silent
def peak(x: Vector, scaling: Vector) -> float:
    return float(abs(x * scaling[: len(x)] if len(scaling) else x).max(initial=0.0))


def extremes(x: Vector) -> tuple[float, float]:
    return float(x.min(where=x > 0, initial=np.inf)), float(x.max(initial=0.0))


@silent
def add_parts(values: Vector, exponents: Exponents, parts: Any, merged: bool) -> None:
    n = len(values)
    if merged:
        (a, own, fa, power), (b, _, fb, _), (c, _, fc, _), (d, _, fd, _) = parts
        parts = [((fa * a[:n] + fb * b[:n]) + (fc * c[:n] + fd * d[:n]), own, 1.0, power)]
    for x, own, factor, power in parts:
        mantissas, powers = split(x[:n], own[:n])
        values[:], exponents[:] = wide_sum(values, exponents, factor * mantissas, powers + power)


@silent
def quotients(
    out: Vector, factor: float, power: int, x: Vector, xe: Exponents, y: Vector, ye: Exponents
) -> None:
    n = len(out)
    (top, high), (bottom, low) = split(x[:n], xe[:n]), split(y[:n], ye[:n])
    out[:] = np.where(top != 0, factor * top / bottom * two_to(high - low + power), 0.0)


def split(values: Any, exponents: Any = ()) -> tuple[Vector, Exponents]:
    """Mantissas in [1, 2), and exponents to which those given, if any, are added."""
    halves, powers = np.frexp(values)
    found = np.where(halves, powers - np.int64(1), ZERO)
    return 2 * halves, found + exponents if len(exponents) else found


def two_to(exponents: Exponents) -> Vector:
    """0 under the range of normal numbers, and inf above it."""
    return ((np.minimum(np.maximum(exponents, -1023), 1024) + 1023) << 52).view(np.float64)


def wide_sum(a: Any, high: Exponents, b: Any, low: Exponents) -> tuple[Vector, Exponents]:
    top = np.maximum(high, low)
    return a * two_to(high - top) + b * two_to(low - top), top

"""Passes over long vectors that need no graph. They use no BLAS, whose threads would fight ours."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Integers, Vector
from centrality_lab.kernels import small
from centrality_lab.kernels.small import if_small
from centrality_lab.runtime.jit import inner, kernel
from centrality_lab.runtime.memory import working_memory
from centrality_lab.runtime.tickets import Counters, draw, hand_in, share

_TILE = 1024
_CHUNK = 8 * _TILE
_BASIS = 8
"""So many vectors are a Krylov basis, for which the one piece of kept memory is saved."""


def new_vectors(count: int, size: int, dtype: type[np.floating] = np.float64) -> NDArray[Any]:
    """Unset vectors in one piece of memory, which starts on a cache line.

    A product's stores then split no line, and the system gives large pieces sooner than small ones.
    """
    allocate = working_memory if count >= _BASIS else np.empty
    memory = allocate(count * size * np.dtype(dtype).itemsize // 8 + 8)
    start = -memory.ctypes.data % 64 // 8
    return memory[start:].view(dtype)[: count * size].reshape(count, size)


@if_small(small.combine)
def combine(out: Vector, keep: float, factors: Vector, vectors: NDArray[np.floating]) -> None:
    """out = keep × out + Σ factors[j] × vectors[j]. A vector with factor 0 may hold anything."""
    used = np.flatnonzero(factors)
    share(_combine, len(out) // (8 * _TILE), out, float(keep), factors[used], used, vectors)


@kernel
def _combine(
    counters: Counters, out: Vector, keep: float, factors: Vector, used: Any, vectors: Any
) -> None:
    while True:
        tile = draw(counters, (len(out) + 4 * _TILE - 1) // (4 * _TILE), 1)
        if tile < 0:
            return
        for start in range(4 * tile * _TILE, min(4 * (tile + 1) * _TILE, len(out)), _TILE):
            _combine_tile(out[start : start + _TILE], keep, factors, used, vectors, start)
        hand_in(counters)


@inner
def _combine_tile(out: Vector, keep: float, f: Vector, used: Any, vectors: Any, start: int) -> None:
    for at in range(len(out)):
        out[at] = keep * out[at] if keep else 0.0
    fours = len(f) - len(f) % 4
    for j in range(0, fours, 4):
        a, b = vectors[used[j]][start:], vectors[used[j + 1]][start:]
        c, d = vectors[used[j + 2]][start:], vectors[used[j + 3]][start:]
        fa, fb, fc, fd = f[j], f[j + 1], f[j + 2], f[j + 3]
        for at in range(len(out)):
            out[at] += (fa * a[at] + fb * b[at]) + (fc * c[at] + fd * d[at])
    for j in range(fours, len(f)):
        a, fa = vectors[used[j]][start:], f[j]
        for at in range(len(out)):
            out[at] += fa * a[at]


@if_small(small.descend)
def descend(x: Vector, direction: Vector, ring: Any, first: int, steps: Any) -> None:
    """For each (carry, stride) in `steps`, numbered j from `first`:

    direction = carry × direction + ring[j mod its length], and then x += stride × direction.
    Before step 0 both count as 0. How the steps are split among calls changes no bit.
    """
    share(_descend, len(x) // _CHUNK, x, direction, ring, first, np.array(steps))


@kernel
def _descend(
    counters: Counters, x: Vector, direction: Vector, ring: Any, first: int, steps: Any
) -> None:
    while True:
        chunk = draw(counters, (len(x) + _CHUNK - 1) // _CHUNK, 1)
        if chunk < 0:
            return
        for start in range(chunk * _CHUNK, min((chunk + 1) * _CHUNK, len(x)), _TILE):
            tile, heading = x[start : start + _TILE], direction[start : start + _TILE]
            for at in range(len(tile) if first == 0 else 0):
                tile[at] = heading[at] = 0.0
            for j in range(len(steps)):
                newest = ring[(first + j) % len(ring)][start:]
                _step(tile, heading, newest, steps[j, 0], steps[j, 1])
        hand_in(counters)


@inner
def _step(x: Vector, direction: Vector, newest: Vector, carry: float, stride: float) -> None:
    for at in range(len(x)):
        heading = carry * direction[at] + newest[at]
        direction[at] = heading
        x[at] += stride * heading


def peak_places(x: Vector, scaling: Vector, stretches: int) -> Integers:
    """Where |scaling × x| is largest, or very nearly, in each of so many stretches of x."""
    places = np.empty(min(stretches, len(x)), np.int64)
    share(_peak_places, len(x) // _CHUNK, x, scaling, (1 << len(x).bit_length()) - 1, places)
    return places


@kernel
def _peak_places(counters: Counters, x: Vector, scaling: Vector, low: int, places: Any) -> None:
    while True:
        stretch = draw(counters, len(places), 1)
        if stretch < 0:
            return
        start, stop = len(x) * stretch // len(places), len(x) * (stretch + 1) // len(places)
        part, factors, largest = x[start:stop], scaling[start:stop], np.int64(0)
        for at in range(len(part)):
            # Each size gives up its last bits to carry its place, so that the search vectorises.
            bits = np.float64(abs(part[at] * factors[at])).view(np.int64)
            largest = max(largest, bits & ~low | at)
        places[stretch] = start + (largest & low)
        hand_in(counters)


@if_small(small.worst_residual)
@kernel
def worst_residual(x: Vector, image: Vector, right: Vector, delta: float, rounding: float) -> float:
    """A bound on |right − x + δ image| / right, with its own relative `rounding` allowed for.

    It is NaN unless every entry of x is positive, and small enough to square.
    """
    # Non-negative floats sort as their bits do, and a maximum of integers vectorises.
    bits, faulty = np.int64(0), 0
    for at in range(len(x)):
        slack = abs(right[at] - x[at] + delta * image[at]) * (1 + rounding) + rounding * x[at]
        bits = max(bits, np.float64(abs(slack / right[at])).view(np.int64))
        faulty += not (x[at] > 0) & (x[at] < 1e150)
    return np.nan if faulty else np.int64(bits).view(np.float64)

"""The product with the matrix, alone and fused with a Lanczos step."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.kernels import small
from centrality_lab.kernels.layout import AHEAD, LANES, Rows
from centrality_lab.kernels.prefetch import prefetch
from centrality_lab.kernels.small import if_small
from centrality_lab.runtime.jit import inner, intrinsic, kernel, reordering
from centrality_lab.runtime.tickets import Counters, draw, hand_in

RUN = 16
"""Entries of a row that are added plainly. Such runs are then added with Kahan's compensation,
so a row's rounding error does not grow with its degree."""
_load, _store, _gather, _all, _plus, _minus, _times, _over = (
    intrinsic(name, "centrality_lab.kernels.lines")
    for name in ("load", "store", "gather", "spread", "plus", "minus", "times", "over")
)


@kernel
def multiply(
    counters: Counters,
    rows: Rows,
    ahead: bool,
    source: Vector,
    x: Vector,
    y: Vector,
    factor: float,
    shift: float,
) -> None:
    """y = factor × M source + shift × x."""
    while True:
        chunk = draw(counters, len(rows.cuts) - 1, 1)
        if chunk < 0:
            return
        _multiply_chunk(rows, ahead, chunk, source, y, factor, x, shift)
        hand_in(counters)


@kernel
def powers(counters: Counters, rows: Rows, ahead: bool, vectors: Any, factor: float) -> None:
    """Each vector after the first becomes factor × M times the one before."""
    chunks = len(rows.cuts) - 1
    while True:
        ticket = draw(counters, chunks, len(vectors) - 1)
        if ticket < 0:
            return
        x, y = vectors[ticket // chunks], vectors[ticket // chunks + 1]
        _multiply_chunk(rows, ahead, ticket % chunks, x, y, factor, rows.mass[:0], 0.0)
        hand_in(counters)


@kernel
def lanczos_step(
    counters: Counters,
    rows: Rows,
    ahead: bool,
    source: Vector,
    vectors: tuple[Vector, Vector, Vector],
    factors: tuple[float, float, float],
    scaling: Vector,
    sums: NDArray[np.float64],
) -> None:
    """y = factor × M source + carry × previous, then less its part along x.

    Each chunk's share of ⟨x, y⟩, of the final ⟨y, y⟩ and of max |scaling × y| goes into `sums`.
    """
    previous, x, y = vectors
    factor, carry, x_squared = factors
    chunks, along, summed = len(rows.cuts) - 1, 0.0, 0
    while True:
        ticket = draw(counters, chunks, 2)
        if ticket < 0:
            return
        chunk = ticket % chunks
        start, stop = LANES * rows.cuts[chunk], LANES * rows.cuts[chunk + 1]
        own, part = x[start:stop], y[start:stop]
        if ticket < chunks:
            _multiply_chunk(rows, ahead, chunk, source, y, factor, previous, carry)
        else:
            while summed < chunks:
                along, summed = along + sums[0, summed], summed + 1
            _add_multiple(part, -along / x_squared, own)
            sums[2, chunk], own = _largest(part, scaling[start:stop]), part
        sums[ticket // chunks, chunk] = _dot(own, part, rows.mass[start:stop])
        hand_in(counters)


@if_small(small.peak)
@kernel
def peak(x: Vector, scaling: Vector) -> float:
    """max |scaling × x|, or NaN if any is."""
    return _largest(x, scaling)


@inner
def _multiply_chunk(
    rows: Rows,
    ahead: bool,
    chunk: int,
    x: Vector,
    y: Vector,
    factor: float,
    z: Vector,
    carry: float,
) -> None:
    for block in range(rows.cuts[chunk], rows.cuts[chunk + 1]):
        prefetch(x, LANES * block)  # The chunk's rows read its own entries more than any others.
    for block in range(rows.cuts[chunk], rows.cuts[chunk + 1]):
        at = rows.offsets[np.uint64(block)] // LANES
        stop = rows.offsets[np.uint64(block + 1)] // LANES
        # Among so many scattered reads, the processor does not see the streams by itself.
        soon = LANES * block + 2 * AHEAD
        prefetch(y, soon)
        if carry:
            prefetch(z, soon)
        if len(rows.mass):
            prefetch(rows.mass, soon)
        total = _run(rows, ahead, x, at, min(stop, at + RUN))
        lost = _all(0.0)
        while at + RUN < stop:
            at += RUN
            term = _minus(_run(rows, ahead, x, at, min(stop, at + RUN)), lost)
            grown = _plus(total, term)
            lost = _minus(_minus(grown, total), term)
            total = grown
        total = _times(_all(factor), total)
        if len(rows.mass):
            total = _over(total, _load(rows.mass, block))
        if carry:
            total = _plus(total, _times(_all(carry), _load(z, block)))
        _store(y, block, total)


@inner
def _run(rows: Rows, ahead: bool, x: Vector, start: int, stop: int) -> Any:
    """The sums of a block's rows, over some of the layout's columns of eight."""
    total, at = _all(0.0), start
    while at < stop:  # A range would be unrolled, which costs short rows more than it saves.
        prefetch(rows.indices, LANES * at + 8 * AHEAD)
        if ahead:
            for lane in range(LANES):
                prefetch(x, rows.indices[np.uint64(LANES * at + AHEAD + lane)])
        entries = _gather(x, rows.indices, at)
        if len(rows.weights):
            prefetch(rows.weights, LANES * at + 4 * AHEAD)
            entries = _times(entries, _load(rows.weights, at))
        total = _plus(total, entries)
        at += 1
    return total


@inner
def _add_multiple(y: Vector, factor: float, x: Vector) -> None:
    for row in range(len(y)):
        y[row] += factor * x[row]


@reordering
def _dot(x: Vector, y: Vector, mass: Vector) -> float:
    total = 0.0
    if len(mass):
        for row in range(len(x)):
            total += x[row] * y[row] * mass[row]
    else:
        for row in range(len(x)):
            total += x[row] * y[row]
    return total


@inner
def _largest(y: Vector, scaling: Vector) -> float:
    # Non-negative floats sort as their bits do, and a maximum of integers vectorises.
    bits = np.int64(0)
    if len(scaling):
        for row in range(len(y)):
            bits = max(bits, np.float64(abs(y[row] * scaling[row])).view(np.int64))
    else:
        for row in range(len(y)):
            bits = max(bits, np.float64(abs(y[row])).view(np.int64))
    return np.int64(bits).view(np.float64)

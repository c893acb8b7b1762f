"""Non-negative vectors whose entries each carry their own power of two.

Walk counts and their sums outgrow float64, and one common factor does not help once they differ
among nodes by more than its range. Unlike logarithms, these keep all their digits at any size.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.kernels import small
from centrality_lab.kernels.layout import LANES, Rows
from centrality_lab.kernels.small import ZERO, if_small
from centrality_lab.runtime.jit import inner, kernel
from centrality_lab.runtime.tickets import Counters, draw, hand_in, share

Exponents = NDArray[np.int64]

_COMMON = np.empty(0, np.int64)
_TILE = 2048
_FRACTION = (1 << 52) - 1
_SMALLEST_NORMAL = 2.0**-1022


class Wide(NamedTuple):
    """values × 2^(exponents + power). Without exponents, the power is common to all entries."""

    values: Vector
    exponents: Exponents = _COMMON
    power: int = 0

    @classmethod
    def zeros(cls, size: int) -> "Wide":
        # The pages of np.zeros are all one until written to. If threads read them first, as a sum
        # does, each write then has to interrupt every other core, which takes ten times as long.
        return cls(np.full(size, 0.0), np.full(size, ZERO))

    def widened(self) -> "Wide":
        """A copy with an exponent for each entry."""
        copy = Wide.zeros(len(self.values))
        add_terms(copy, [(0.0, self)])
        return copy

    def log_at(self, place: int) -> float:
        value = self.values[place]
        exponent = self.power + (int(self.exponents[place]) if len(self.exponents) else 0)
        return math.log(value) + exponent * math.log(2) if value else -math.inf

    def logs_at(self, places: NDArray[np.integer]) -> Vector:
        exponents = self.power + (self.exponents[places] if len(self.exponents) else 0)
        with np.errstate(divide="ignore"):
            return np.log(self.values[places]) + exponents * math.log(2)


def add_terms(total: Wide, terms: Sequence[tuple[float, Wide]]) -> None:
    """Add exp(log factor) × vector to `total` for each of at most four terms.

    Four terms that have one array of exponents, or none, must have no value over 2⁵⁰⁰.
    """
    present = [(vector, *_factor(log)) for log, vector in terms if log > -math.inf]
    parts = [(x.values, x.exponents, m, x.power + e) for x, m, e in present]
    if not parts:
        return
    powers = [power for *_, power in parts]
    # Terms of like size are first added as plain floats, scaled up so that none underflows.
    alike = len(parts) == 4 and max(powers) - min(powers) < 500
    merged = alike and all(exponents is parts[0][1] for _, exponents, *_ in parts)
    if merged:
        parts = [(x, xe, math.ldexp(m, e - min(powers)), min(powers)) for x, xe, m, e in parts]
    _add_parts(*total[:2], parts, merged)


@if_small(small.add_parts)
def _add_parts(values: Vector, exponents: Exponents, parts: Any, merged: bool) -> None:
    padded = tuple(parts + parts[:1] * (4 - len(parts)))  # One length is one compilation.
    tiles = -(-len(values) // _TILE)
    share(_add_terms, tiles // 4, values, exponents, padded, 0 if merged else len(parts))


def ratios(top: Wide, bottom: Wide, log_factor: float = 0.0) -> Vector:
    """exp(log_factor) × top / bottom at each entry, where 0 / 0 is 0."""
    size = min(len(top.values), len(bottom.values))
    if not log_factor > -math.inf:
        return np.zeros(size)
    out, (mantissa, exponent) = np.empty(size), _factor(log_factor)
    _quotients(out, mantissa, exponent + top.power - bottom.power, *top[:2], *bottom[:2])
    return out


def plain_floats(x: Wide) -> Vector | None:
    """The entries of a vector with exponents, unless some are near the ends of float64's range."""
    out = np.empty(len(x.values))
    for start in range(0, len(out), 8 * _TILE):
        some = slice(start, start + 8 * _TILE)
        with np.errstate(all="ignore"):
            out[some] = times_two_to(x.values[some], x.exponents[some] + x.power)
        sizes = abs(out[some])
        if not (((sizes > 1e-280) & (sizes < 1e280)) | (x.values[some] == 0)).all():
            return None
    return out


def times_two_to(values: Vector, powers: Exponents | int) -> Vector:
    """`np.ldexp`, which is ten times as quick with powers of 32 bits."""
    return np.ldexp(values, np.clip(powers, -4000, 4000).astype(np.int32))


def _factor(log: float) -> tuple[float, int]:
    log = min(max(log, -1e15), 1e15)
    exponent = math.floor(log / math.log(2))
    return math.exp(log - exponent * math.log(2)), exponent


@if_small(small.extremes)
@kernel
def extremes(x: Vector) -> tuple[float, float]:
    """The smallest positive entry, or inf, and the largest."""
    infinity = np.float64(np.inf).view(np.int64)
    least, most = infinity, np.int64(0)
    for at in range(len(x)):
        bits = np.float64(x[at]).view(np.int64)
        least = min(least, bits if bits > 0 else infinity)
        most = max(most, bits)
    return np.int64(least).view(np.float64), np.int64(most).view(np.float64)


@kernel
def multiply_wide(
    counters: Counters,
    rows: Rows,
    source: Any,
    x: Vector,
    xe: Exponents,
    y: Vector,
    ye: Exponents,
    shift: float,
) -> None:
    """y = M source + shift × x, for vectors with an exponent for each entry."""
    shift_mantissa, shift_exponent = split(shift)
    while True:
        chunk = draw(counters, len(rows.cuts) - 1, 1)
        if chunk < 0:
            return
        for row in range(LANES * rows.cuts[chunk], LANES * rows.cuts[chunk + 1]):
            value, exponent = _row_sum(rows, row, source[0], source[1])
            if len(rows.mass):
                mantissa, more = split(rows.mass[row])
                value, exponent = value / mantissa, exponent - more
            value, exponent = wide_sum(
                value, exponent, shift_mantissa * x[row], shift_exponent + xe[row]
            )
            y[row], more = split(value)
            ye[row] = exponent + more if value else ZERO
        hand_in(counters)


@inner
def _row_sum(rows: Rows, row: int, x: Vector, xe: Exponents) -> tuple[float, int]:
    start, stop = rows.offsets[row // LANES] + row % LANES, rows.offsets[row // LANES + 1]
    top = ZERO
    for at in range(start, stop, LANES):
        top = max(top, _entry(rows, np.uint64(at), x, xe)[1])
    total = lost = 0.0
    for at in range(start, stop, LANES):
        value, exponent = _entry(rows, np.uint64(at), x, xe)
        term = value * two_to(exponent - top) - lost
        grown = total + term
        lost = (grown - total) - term
        total = grown
    return total, top


@inner
def _entry(rows: Rows, at: Any, x: Vector, xe: Exponents) -> tuple[float, int]:
    column = rows.indices[at]
    mantissa, exponent = split(rows.weights[at]) if len(rows.weights) else (1.0, 0)
    return mantissa * x[column], exponent + xe[column]


@kernel
def _add_terms(
    counters: Counters, values: Vector, exponents: Exponents, terms: Any, count: int
) -> None:
    """The first `count` terms one by one; or, if that is 0, all four as one."""
    while True:
        tile = draw(counters, (len(values) + _TILE - 1) // _TILE, 1)
        if tile < 0:
            return
        start, stop = tile * _TILE, (tile + 1) * _TILE
        total, total_exponents = values[start:stop], exponents[start:stop]
        if not count:
            _add_merged(total, total_exponents, terms, start)
        for term in range(count):
            whole, whole_exponents, factor, power = terms[term]
            x, xe = whole[start:stop], whole_exponents[start:stop]
            for at in range(len(total)):
                mantissa, exponent = _read(x, xe, at)
                total[at], total_exponents[at] = wide_sum(
                    total[at], total_exponents[at], factor * mantissa, exponent + power
                )
        hand_in(counters)


@inner
def _add_merged(total: Vector, exponents: Exponents, terms: Any, start: int) -> None:
    (a, own, fa, power), (b, _, fb, _), (c, _, fc, _), (d, _, fd, _) = terms
    a, b, c, d, own = a[start:], b[start:], c[start:], d[start:], own[start:]
    for at in range(len(total)):
        mantissa, exponent = split((fa * a[at] + fb * b[at]) + (fc * c[at] + fd * d[at]))
        exponent += power + (own[at] if len(own) else 0)
        total[at], exponents[at] = wide_sum(total[at], exponents[at], mantissa, exponent)


@if_small(small.quotients)
def _quotients(out: Vector, *others: Any) -> None:
    share(_divide, len(out) // (4 * _TILE), out, *others)


@kernel
def _divide(
    counters: Counters,
    out: Vector,
    factor: float,
    power: int,
    x: Vector,
    xe: Exponents,
    y: Vector,
    ye: Exponents,
) -> None:
    while True:
        tile = draw(counters, (len(out) + _TILE - 1) // _TILE, 1)
        if tile < 0:
            return
        for at in range(np.uint64(tile * _TILE), np.uint64(min((tile + 1) * _TILE, len(out)))):
            top, top_exponent = _read(x, xe, at)
            bottom, bottom_exponent = _read(y, ye, at)
            ratio = factor * top / bottom * two_to(top_exponent - bottom_exponent + power)
            out[at] = ratio if top else 0.0
        hand_in(counters)


@inner
def _read(x: Vector, xe: Exponents, at: Any) -> tuple[float, int]:
    mantissa, exponent = split(x[at])
    return mantissa, exponent + (xe[at] if len(xe) else 0)


@inner
def split(value: float) -> tuple[float, int]:
    """A mantissa in [1, 2) and an exponent, by operations that vectorise."""
    tiny = value < _SMALLEST_NORMAL
    bits = np.float64(value * 2.0**64 if tiny else value).view(np.int64)
    mantissa = np.int64((bits & _FRACTION) | (1023 << 52)).view(np.float64)
    exponent = (bits >> 52) - (1023 + 64 if tiny else 1023)
    return (mantissa if value else 0.0), (exponent if value else ZERO)  # type: ignore[return-value]


@inner
def two_to(exponent: int) -> float:
    """0 under the range of normal numbers, and inf above it."""
    return np.int64((min(max(exponent, -1023), 1024) + 1023) << 52).view(np.float64)


@inner
def wide_sum(a: float, a_exponent: int, b: float, b_exponent: int) -> tuple[float, int]:
    top = max(a_exponent, b_exponent)
    return a * two_to(a_exponent - top) + b * two_to(b_exponent - top), top

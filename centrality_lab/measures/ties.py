"""Ranks in which nodes that the accuracy cannot tell apart share a place."""

import numpy as np
from numpy.typing import NDArray

from centrality_lab.kernels import Vector, sort

# Symmetric nodes differ by about this much, so a smaller gap never parts two nodes.
_ROUNDING = 2.0**-49


def tied_ranks(
    values: Vector, exponents: NDArray[np.int64] | None, error: Vector | float
) -> Vector:
    """Mean ranks of values × 2^exponents, with 1 for the largest. `error` is relative."""
    order, gaps = _sorted(values, exponents)
    close = np.flatnonzero(gaps <= max(2 * float(np.max(error)), _ROUNDING))
    if isinstance(error, np.ndarray):
        reach = np.maximum(error[order[close]] + error[order[close + 1]], _ROUNDING)
    else:
        reach = np.full(len(close), max(2 * error, _ROUNDING))
    parted = np.ones(len(values) + 1, bool)
    parted[1 + _joined(close, gaps[close], reach)] = False
    edges = np.flatnonzero(parted)
    ranks = np.empty(len(values))
    ranks[order] = np.repeat(len(values) - (edges[:-1] + edges[1:] - 1) / 2, np.diff(edges))
    return ranks


def leading(ranks: Vector, count: int) -> NDArray[np.intp]:
    """The first `count` nodes by rank and all that tie with the last; ties keep their order."""
    if count >= len(ranks):
        return np.argsort(ranks, kind="stable")
    within = np.flatnonzero(ranks <= np.partition(ranks, count - 1)[count - 1])
    return within[np.argsort(ranks[within], kind="stable")]


def _sorted(values: Vector, exponents: NDArray[np.int64] | None) -> tuple[NDArray[np.intp], Vector]:
    """The rising order, and the relative gap from each entry to the next."""
    if exponents is None:
        order, rising = sort(values)
        lower, upper = rising[:-1], rising[1:]
    else:
        mantissas, more = np.frexp(values)
        exponents = np.where(values > 0, exponents + more, -(2**60))
        order = np.lexsort((mantissas, exponents))
        lower = np.ldexp(mantissas[order[:-1]], np.maximum(-np.diff(exponents[order]), -60))
        upper = mantissas[order[1:]]
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = (upper - lower) / np.maximum(upper, -lower)
    gaps[upper == lower] = 0
    return order, gaps


def _joined(places: NDArray[np.intp], gaps: Vector, reach: Vector) -> NDArray[np.intp]:
    """The gaps that stay closed.

    Being close is not transitive: a long chain of close scores has ends that are far apart. Such a
    chain is cut at its widest gaps first, so that truly equal scores are the last to be parted.
    """
    settled = []
    level = 1.0
    while len(places):
        keep = gaps <= np.maximum(level * reach, _ROUNDING)
        places, gaps, reach = places[keep], gaps[keep], reach[keep]
        starts = np.flatnonzero(np.diff(places, prepend=-2) > 1)
        if not len(starts) or level * reach.max() <= _ROUNDING:
            break
        wide = np.add.reduceat(gaps, starts) > np.maximum.reduceat(reach, starts)
        again = np.repeat(wide, np.diff(starts, append=len(places)))
        settled.append(places[~again])
        places, gaps, reach = places[again], gaps[again], reach[again]
        level /= 2
    return np.concatenate([*settled, places])

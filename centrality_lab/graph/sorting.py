"""Compiled counting sorts of edges into rows, each on two threads."""

import numpy as np

from centrality_lab.base.types import Integers
from centrality_lab.runtime.jit import inner, intrinsic, jit, kernel
from centrality_lab.runtime.threads import thread_map
from centrality_lab.runtime.tickets import Counters, draw, hand_in, share

_AHEAD = 24
_TWO_THREADS = 4
"""`share` takes a thread for every two chunks."""
_prefetch = intrinsic("prefetch")


def scatter_both_ways(n: int, sources: Integers, targets: Integers) -> tuple[Integers, Integers]:
    """Rows with each edge at both its ends, repeats and all.

    A row has its lower neighbours first, so that edges which come in order give sorted rows.
    Each half is one thread's work.
    """
    index: type[np.integer] = np.int32 if max(n, 2 * len(sources)) < 2**31 else np.int64
    ends = np.ascontiguousarray(sources, index), np.ascontiguousarray(targets, index)
    cursors = np.zeros((2, n), index)
    thread_map(lambda upper: _count(*ends, upper, cursors[int(upper)]), (False, True))
    indptr = np.zeros(n + 1, index)
    np.cumsum(cursors[0] + cursors[1], out=indptr[1:])
    cursors[1] = indptr[:-1] + cursors[0]
    cursors[0] = indptr[:-1]
    indices = np.empty(indptr[-1], index)
    thread_map(lambda upper: _place(*ends, upper, cursors[int(upper)], indices), (False, True))
    return indptr, indices


def transpose(indptr: Integers, indices: Integers) -> tuple[Integers, Integers]:
    """The sorted rows of the arcs turned round. Each half of the arcs is one thread's work."""
    n = len(indptr) - 1
    cuts = np.array([0, np.searchsorted(indptr, indptr[-1] // 2), n])
    cursors, turned = np.full((2, n), 0, indptr.dtype), np.empty_like(indices)
    share(_turn, _TWO_THREADS, indptr, indices, cuts, cursors, turned[:0])
    starts = np.zeros(n + 1, indptr.dtype)
    np.cumsum(cursors[0] + cursors[1], out=starts[1:])
    np.add(starts[:-1], cursors[0], out=cursors[1])
    cursors[0] = starts[:-1]
    share(_turn, _TWO_THREADS, indptr, indices, cuts, cursors, turned)
    return starts, turned


@kernel
def _turn(
    counters: Counters,
    indptr: Integers,
    indices: Integers,
    cuts: Integers,
    cursors: Integers,
    turned: Integers,
) -> None:
    while True:
        half = draw(counters, 2, 1)
        if half < 0:
            return
        _turn_rows(indptr, indices, cuts[half], cuts[half + 1], cursors[half], turned)
        hand_in(counters)


@inner
def _turn_rows(
    indptr: Integers, indices: Integers, first: int, last: int, cursors: Integers, turned: Integers
) -> None:
    """Advance the cursor of each arc's head, and put its tail there unless `turned` is empty."""
    start, stop = indptr[first], indptr[last]
    if not len(turned):
        for at in range(start, stop):
            cursors[np.uint64(indices[np.uint64(at)])] += 1
        return
    for tail in range(first, last):
        for at in range(indptr[tail], indptr[tail + 1]):
            _prefetch(cursors, indices[np.uint64(min(at + 2 * _AHEAD, stop - 1))])
            _prefetch(turned, cursors[np.uint64(indices[np.uint64(min(at + _AHEAD, stop - 1))])])
            head = np.uint64(indices[np.uint64(at)])
            turned[np.uint64(cursors[head])] = tail
            cursors[head] += 1


@inner
def _row(source: int, target: int, upper: bool) -> np.uint64:
    return np.uint64(min(source, target) if upper else max(source, target))


@jit
def _count(sources: Integers, targets: Integers, upper: bool, counts: Integers) -> None:
    for k in range(len(sources)):
        counts[_row(sources[k], targets[k], upper)] += 1


@jit
def _place(
    sources: Integers, targets: Integers, upper: bool, cursors: Integers, indices: Integers
) -> None:
    for k in range(len(sources)):
        # Both the cursor and the place that it points to are far from the last ones.
        far, near = min(k + 2 * _AHEAD, len(sources) - 1), min(k + _AHEAD, len(sources) - 1)
        _prefetch(cursors, _row(sources[far], targets[far], upper))
        _prefetch(indices, cursors[_row(sources[near], targets[near], upper)])
        low, high = min(sources[k], targets[k]), max(sources[k], targets[k])
        row = _row(low, high, upper)
        indices[np.uint64(cursors[row])] = high if upper else low
        cursors[row] += 1

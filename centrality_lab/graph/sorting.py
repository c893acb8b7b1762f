"""A compiled counting sort of undirected edges into rows. Importing this module loads Numba."""

import numpy as np
from numpy.typing import NDArray

from centrality_lab.runtime.jit import jit
from centrality_lab.runtime.threads import thread_map

Integers = NDArray[np.integer]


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


@jit
def _count(sources: Integers, targets: Integers, upper: bool, counts: Integers) -> None:
    for k in range(len(sources)):
        row = min(sources[k], targets[k]) if upper else max(sources[k], targets[k])
        counts[np.uint64(row)] += 1


@jit
def _place(
    sources: Integers, targets: Integers, upper: bool, cursors: Integers, indices: Integers
) -> None:
    for k in range(len(sources)):
        low, high = min(sources[k], targets[k]), max(sources[k], targets[k])
        row = np.uint64(low if upper else high)
        indices[np.uint64(cursors[row])] = high if upper else low
        cursors[row] += 1

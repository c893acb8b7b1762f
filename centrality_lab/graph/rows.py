"""Sorting listed edges into compressed rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

# Two weights this close are equal: a computed matrix is often symmetric only up to rounding.
_EQUAL = 1e-13
MIN_COMPILED = 500_000
"""Fewer edges are sorted before the compiler has loaded."""


class Rows(NamedTuple):
    """Sorted rows without repeats. `loops` counts the entries on the diagonal."""

    indptr: NDArray[np.integer]
    indices: NDArray[np.integer]
    weights: NDArray[np.float64] | None
    loops: int


def compress(
    n: int,
    sources: NDArray[np.integer],
    targets: NDArray[np.integer],
    weights: NDArray[np.float64] | None,
    mirror: bool,
) -> Rows:
    """Repeats become one entry, whose weights add up. With `mirror`, an edge enters both rows."""
    loops = len(np.unique(sources[sources == targets]))
    if mirror and weights is None and len(sources) >= MIN_COMPILED:
        return Rows(*_both_ways(n, sources, targets), None, loops)
    if mirror:
        # Adding up on one side of the diagonal gives both rows the very same sum.
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    data = np.ones(len(sources), bool) if weights is None else weights
    matrix = sparse.coo_array((data, (sources, targets)), shape=(n, n)).tocsr()
    del sources, targets, data
    if mirror:
        matrix = matrix.maximum(matrix.T)
    return Rows(matrix.indptr, matrix.indices, None if weights is None else matrix.data, loops)


def _both_ways(
    n: int, sources: NDArray[np.integer], targets: NDArray[np.integer]
) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    from centrality_lab.graph.sorting import scatter_both_ways

    indptr, indices = scatter_both_ways(n, sources, targets)
    matrix = sparse.csr_array((np.ones(len(indices), bool), indices, indptr), shape=(n, n))
    del indptr, indices
    if not matrix.has_canonical_format:
        # A symmetric matrix is its own transpose, and transposing sorts in linear time.
        matrix = matrix if matrix.has_sorted_indices else matrix.tocsc()
        matrix.sum_duplicates()
    return matrix.indptr, matrix.indices


def symmetric_form(rows: Rows) -> Rows | None:
    """The rows of an undirected graph if every arc returns with equal weight, else None."""
    n = len(rows.indptr) - 1
    data = np.ones(len(rows.indices), bool) if rows.weights is None else rows.weights
    if not np.array_equal(np.bincount(rows.indices, minlength=n), np.diff(rows.indptr)):
        return None
    turned = sparse.csr_array((data, rows.indices, rows.indptr), shape=(n, n)).tocsc()
    if not np.array_equal(turned.indices, rows.indices):
        return None
    if rows.weights is None:
        return rows
    if not np.allclose(turned.data, rows.weights, rtol=_EQUAL, atol=0):
        return None
    return rows._replace(weights=np.maximum(turned.data, rows.weights))

"""A graph's rows, laid out for the product.

Rows are cut into blocks of eight. A block is stored column by column, so that eight sums run side
by side with no branch to mispredict, and so its rows should be of about one length.

Nearby rows should also read nearby entries of the vector. So each node hangs from a neighbour that
is a little better connected, and the nodes are taken in the depth-first order of that forest. They
are sorted by length only within each chunk of work. The long rows, which read from everywhere,
come before all others.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from centrality_lab.graph import Graph
from centrality_lab.kernels.prefetch import prefetch
from centrality_lab.runtime.jit import kernel
from centrality_lab.runtime.tickets import Counters, draw, hand_in, share

LANES = 8
AHEAD = 128
"""How many entries ahead a product may prefetch. `indices` ends with so many spare ones."""
# A chunk is worth some tens of microseconds: long beside a ticket, short beside a product.
_CHUNK_WORK = 1 << 15
_ROW_WORK = 3
_CANDIDATES = 8
"""A node hangs from one of its first so many neighbours."""
_LONG = 64
_HUBS = 1024
"""At least so many rows count as long, since solvers look for the hubs in the first places."""


class Rows(NamedTuple):
    """What a kernel needs of the matrix. An empty array stands for all ones."""

    cuts: NDArray[np.int64]
    """The first block of each chunk."""
    offsets: NDArray[np.int64]
    """Where each block starts in `indices`."""
    indices: NDArray[np.integer]
    """Short rows are padded with n, a place where every vector holds 0."""
    weights: NDArray[np.float64]
    mass: NDArray[np.float64]
    """What each row is divided by."""


def index_type(n_nodes: int) -> type[np.integer]:
    """Unsigned spares Numba a test for negative indices, but NumPy cannot index by uint64."""
    return np.uint32 if n_nodes < 2**32 else np.int64


class _Order(NamedTuple):
    nodes: NDArray[np.integer]
    place: NDArray[np.integer]
    """The inverse of `nodes`, with one more entry, n, for the padding."""
    widths: NDArray[np.int64]
    """The longest row of each block."""
    chunks: NDArray[np.integer]
    """The place at which each chunk of short rows starts."""


def lay_out(graph: Graph) -> tuple[Rows, NDArray[np.integer]]:
    """The graph's rows, and the place that each node has among them."""
    order = _by_length(graph, *_in_forest_order(graph))
    return _rows_of(graph, order, order.place), order.place[:-1]


def lay_out_both_ways(graph: Graph) -> tuple[Rows, Rows, NDArray[np.integer]]:
    """The rows of Aᵀ and of A, each reading vectors in the other's order; and the places in A's."""
    turned, forest = graph.reversed(), _in_forest_order(graph)
    own, other = _by_length(graph, *forest), _by_length(turned, *forest)
    return _rows_of(turned, other, own.place), _rows_of(graph, own, other.place), own.place[:-1]


def _in_forest_order(graph: Graph) -> tuple[NDArray[np.integer], int]:
    """The nodes, and the length from which a row counts as long."""
    n, index = graph.n_nodes, index_type(graph.n_nodes)
    nodes, anchor = np.arange(n, dtype=index), np.empty(n, index)
    order = _by_length(graph, nodes, 0)
    pieces = 1 + len(graph.indices) // (4 * _CHUNK_WORK)
    share(_find_anchors, pieces, pieces, graph.indptr, graph.indices, order.place[:n], anchor)
    _depth_first(order.nodes, anchor, np.ones(n, index), nodes)
    return nodes, min(_LONG, int(order.widths[min(_HUBS, n) // LANES]))


def _by_length(graph: Graph, nodes: Any, long: int) -> _Order:
    """The long rows of `nodes` by falling length, and then so the others within each chunk."""
    n, index, longest = graph.n_nodes, nodes.dtype, int(np.diff(graph.indptr).max(initial=0))
    chunks = 1 + (len(graph.indices) + _ROW_WORK * n) // _CHUNK_WORK
    ends = np.zeros(longest + 2 + _LONG * chunks, index)
    order, place = np.empty(n, index), np.full(n + 1, n, index)
    widths = np.zeros(n // LANES + 1, np.int64)
    _sort(graph.indptr, nodes, longest, long, np.empty(n, index), ends, order, place, widths)
    return _Order(order, place, widths, ends[longest::_LONG])


def _rows_of(graph: Graph, order: _Order, place: Any) -> Rows:
    """The rows in this order, for vectors that hold node i at place[i]."""
    n, index, blocks = graph.n_nodes, place.dtype, len(order.widths)
    offsets = np.append(0, np.cumsum(order.widths * LANES))
    work = offsets + np.arange(blocks + 1) * (LANES * _ROW_WORK)
    short = order.chunks.astype(np.int64) // LANES
    long = np.searchsorted(work, np.arange(0, work[short[0]], _CHUNK_WORK))
    cuts = np.unique(np.concatenate(([0, blocks], long, short[short < blocks - 1])))

    size = int(offsets[-1])
    weights = np.empty(size if graph.weighted else 0)
    rows = Rows(cuts, offsets, np.empty(size + AHEAD, index), weights, np.empty(0))
    rows.indices[size:] = n
    given = np.empty(0) if graph.weights is None else graph.weights.view()
    given.flags.writeable = False
    share(_fill, len(cuts) - 1, rows, graph.indptr, graph.indices, given, order.nodes, place)
    return rows


@kernel
def _sort(
    indptr: Any,
    nodes: Any,
    longest: int,
    long: int,
    keys: Any,
    ends: Any,
    order: Any,
    place: Any,
    widths: Any,
) -> None:
    """A stable counting sort, after which the places with each key stop at its entry of `ends`."""
    work = np.int64(0)
    for at in range(len(nodes)):
        length = np.int64(indptr[np.uint64(nodes[at] + 1)] - indptr[nodes[at]])
        key = longest - length
        if length < long:
            key += _LONG * (1 + work // _CHUNK_WORK)
            work += length + _ROW_WORK
        keys[at] = key
        ends[np.uint64(key + 1)] += 1
    for at in range(len(ends) - 1):
        if ends[at + 1]:
            width = longest - at if at <= longest else (longest - at) % _LONG
            for block in range(ends[at] // LANES, (ends[at] + ends[at + 1] - 1) // LANES + 1):
                widths[block] = max(widths[block], width)
        ends[at + 1] += ends[at]
    for at in range(len(nodes)):
        node, to = nodes[at], ends[keys[at]]
        ends[keys[at]] = to + 1
        order[to], place[node] = node, to


@kernel
def _find_anchors(
    counters: Counters, pieces: int, indptr: Any, indices: Any, place: Any, anchor: Any
) -> None:
    n = len(place)
    while True:
        piece = draw(counters, pieces, 1)
        if piece < 0:
            return
        for node in range(n * piece // pieces, n * (piece + 1) // pieces):
            # Of the neighbours with an earlier place, the last; the others wrap round to more.
            own, gap = np.uint64(place[node]), np.uint64(n)
            stop = min(indptr[node + 1], indptr[node] + _CANDIDATES)
            for at in range(np.uint64(indptr[node]), np.uint64(stop)):
                gap = min(gap, own - np.uint64(1) - np.uint64(place[np.uint64(indices[at])]))
            anchor[own] = own - np.uint64(1) - gap if gap < own else np.uint64(n)
        hand_in(counters)


@kernel
def _depth_first(order: Any, anchor: Any, sizes: Any, out: Any) -> None:
    """The nodes of `order` in preorder, where place i hangs from anchor[i] if that is before it."""
    for at in range(len(order) - 1, -1, -1):
        if anchor[at] < at:
            sizes[anchor[at]] += sizes[at]
    # Once a node is placed, its size gives way to where its next child goes.
    next_root = 0
    for at in range(len(order)):
        if anchor[at] < at:
            start = np.int64(sizes[anchor[at]])
            sizes[anchor[at]] += sizes[at]
        else:
            start, next_root = np.int64(next_root), next_root + sizes[at]
        out[start], sizes[at] = order[at], start + 1


@kernel
def _fill(
    counters: Counters, rows: Rows, indptr: Any, indices: Any, weights: Any, order: Any, place: Any
) -> None:
    """`place` has one more entry, n, for the padding."""
    while True:
        chunk = draw(counters, len(rows.cuts) - 1, 1)
        if chunk < 0:
            return
        first, last = rows.cuts[chunk], rows.cuts[chunk + 1]
        for row in range(LANES * first, LANES * last):
            # Rows are read out of order, so each would wait for memory twice over.
            if row + 8 * LANES < len(order):
                prefetch(indptr, order[np.uint64(row + 8 * LANES)])
                soon = order[np.uint64(row + 4 * LANES)]
                prefetch(indices, indptr[soon])
                prefetch(indices, indptr[np.uint64(soon + 1)] - 1)
            start = stop = 0
            if row < len(order):
                node = order[np.uint64(row)]
                start, stop = indptr[node], indptr[np.uint64(node + 1)]
            block = np.uint64(row // LANES)
            at, end = rows.offsets[block] + row % LANES, rows.offsets[block + np.uint64(1)]
            while at < end:
                to, arc = np.uint64(at), np.uint64(start)
                rows.indices[to] = indices[arc] if start < stop else len(order)
                if len(rows.weights):
                    rows.weights[to] = weights[arc] if start < stop else 0.0
                at, start = at + LANES, start + 1
        # In a loop of its own, many of these reads are under way at once.
        for entry in range(np.uint64(rows.offsets[first]), np.uint64(rows.offsets[last])):
            rows.indices[entry] = place[rows.indices[entry]]
        hand_in(counters)

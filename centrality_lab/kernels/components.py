"""The components of an undirected graph, several times faster than SciPy finds them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.graph import Graph
from centrality_lab.runtime.jit import kernel


def first_nodes(graph: Graph) -> NDArray[np.integer]:
    """For each node, the first node of its component."""
    parent = np.arange(graph.n_nodes, dtype=graph.indices.dtype)
    _join(graph.indptr, graph.indices, parent)
    return parent


@kernel
def _join(indptr: Any, indices: Any, parent: Any) -> None:
    """Rem's union–find, in which no node's parent comes after it."""
    for node in range(len(parent)):
        for at in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            a, b = np.uint64(node), np.uint64(indices[at])
            if b >= a:
                break
            while parent[a] != parent[b]:
                if parent[a] < parent[b]:
                    a, b = b, a
                above, parent[a] = np.uint64(parent[a]), parent[b]
                a = above
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]

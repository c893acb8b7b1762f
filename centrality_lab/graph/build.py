"""The rules by which listed edges become a graph. Every source passes through here."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.errors import CentralityLabError, notice
from centrality_lab.graph.edges import Edges, check_node_count
from centrality_lab.graph.graph import Graph
from centrality_lab.graph.rows import Rows, compress, symmetric_form
from centrality_lab.text import counted


def build_graph(
    edges: Edges, directed: bool | None = None, weighted: bool = False, keep_loops: bool = False
) -> Graph:
    """The graph of `edges`, with a notice of whatever is ignored, merged or dropped."""
    if len(edges.labels) == 0:
        raise CentralityLabError("There are no edges. Give a graph with at least one edge.")
    check_node_count(len(edges.labels), len(edges.sources))
    has_weights = edges.weights is not None
    edges = _settle_weights(edges, weighted)
    loops = edges.sources == edges.targets
    n_loops = int(np.count_nonzero(loops))
    if n_loops and not keep_loops:
        notice(f"Dropped {counted(n_loops, 'loop')}; keep_loops (--keep-loops) keeps loops.")
        edges = _only(edges, ~loops)
    del loops

    if directed or (directed is None and edges.directed):
        rows, directed = _as_arcs(edges, directed)
    else:
        rows, directed = _as_edges(edges), False
    weights = rows.weights
    if weights is not None and not np.isfinite(weights).all():
        raise CentralityLabError("The weights of a repeated edge add up to infinity. Rescale them.")
    if weights is not None and not has_weights and (weights == 1).all():
        weights = None
    return Graph(edges.labels, rows.indptr, rows.indices, weights, directed)


def largest_component(graph: Graph) -> Graph:
    """The weakly connected component with the most nodes; of equals, the earliest node's."""
    count, component = graph.components()
    if count <= 1:
        return graph
    sizes = np.bincount(component)
    kept = graph.subgraph(component == component[np.argmax(sizes[component])])
    notice(
        f"Kept the largest of {count:,} components, which drops "
        f"{counted(graph.n_nodes - kept.n_nodes, 'node')} and "
        f"{counted(graph.n_edges - kept.n_edges, 'edge')}."
    )
    return kept


def _settle_weights(edges: Edges, weighted: bool) -> Edges:
    weights = edges.weights
    if not weighted:
        ignored = edges.unread_weights
        if weights is not None and (weights != 1).any():
            ignored = len(weights)
        if ignored:
            notice(f"Ignored {counted(ignored, 'weight')}; weighted (--weighted) uses weights.")
        return replace(edges, weights=None)
    if weights is None:
        notice("Weights were asked for, but there are none: each listed edge has weight 1.")
        return replace(edges, weights=np.ones(len(edges.sources)))
    bad = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if len(bad):
        source, target = edges.labels[[edges.sources[bad[0]], edges.targets[bad[0]]]].tolist()
        raise CentralityLabError(
            f"The edge from {source!r} to {target!r} has weight {weights[bad[0]]}. Weights must "
            "be finite and not negative: correct it, or read the graph without weights."
        )
    if zeros := len(weights) - np.count_nonzero(weights):
        notice(f"Dropped {counted(zeros, 'edge')} of weight 0.")
        return _only(edges, weights != 0)
    return edges


def _only(edges: Edges, keep: NDArray[np.bool_]) -> Edges:
    def cut(array: NDArray[Any] | None) -> Any:
        return None if array is None else array[keep]

    return replace(
        edges,
        sources=cut(edges.sources),
        targets=cut(edges.targets),
        weights=cut(edges.weights),
        two_way=cut(edges.two_way),
    )


def _as_arcs(edges: Edges, directed: bool | None) -> tuple[Rows, bool]:
    """The rows, and whether the graph is directed: unless asked for, not if all arcs return."""
    sources, targets, weights = edges.sources, edges.targets, edges.weights
    if edges.two_way is not None:
        back = edges.two_way & (sources != targets)
        sources, targets = np.append(sources, targets[back]), np.append(targets, sources[back])
        weights = None if weights is None else np.append(weights, weights[back])
    elif edges.directed is False:
        notice("The source declares an undirected graph; each edge is read as one arc, as listed.")
    rows = compress(len(edges.labels), sources, targets, weights, mirror=False)
    _say_merged(len(sources) - len(rows.indices), "arc", weights is not None)
    if directed or (symmetric := symmetric_form(rows)) is None:
        return rows, True
    if not edges.entries and (pairs := _count_edges(rows) - rows.loops):
        notice(
            "Every arc is listed both ways, so the graph is undirected: "
            f"merged {2 * pairs:,} arcs into {counted(pairs, 'edge')}."
        )
    return symmetric, False


def _as_edges(edges: Edges) -> Rows:
    listing = (len(edges.labels), edges.sources, edges.targets, edges.weights)
    listed = len(edges.sources)
    if edges.weights is not None or edges.entries:
        arcs = compress(*listing, mirror=False)
        if (rows := symmetric_form(arcs)) is not None:
            _say_merged(listed - len(rows.indices), "edge", edges.weights is not None)
            if not edges.entries and (pairs := _count_edges(rows) - rows.loops):
                notice(
                    "Every edge is listed both ways with equal weight, and counts once: "
                    f"merged {counted(pairs, 'repeat')}."
                )
            return rows
        del arcs
    rows = compress(*listing, mirror=True)
    if edges.directed:
        notice(f"Ignored the direction of {counted(listed, 'arc')}.")
    _say_merged(listed - _count_edges(rows), "edge", edges.weights is not None)
    return rows


def _count_edges(rows: Rows) -> int:
    return (len(rows.indices) + rows.loops) // 2


def _say_merged(count: int, noun: str, weighted: bool) -> None:
    if count:
        notice(f"Merged {counted(count, f'repeated {noun}')}{', adding up weights' * weighted}.")

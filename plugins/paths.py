"""Shortest-path centralities, the baselines that walk measures are contrasted with.

As with walks, a score counts the paths that end at a node, unless `direction="out"`. Every measure
is defined on any graph: a pair with no path between them adds nothing.

igraph (the extra `paths`) does the searches. Sampled distances come from SciPy, which returns them
as arrays; without igraph it finds the exact ones too, so only `betweenness` needs the extra.
"""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from numbers import Integral
from typing import Any

import numpy as np

from centrality_lab import CentralityLabError, Graph, Measure, hookimpl, notice

# Rough costs of visiting one node or arc in one search, good to a factor of about three.
SECONDS_PER_VISIT = 1.5e-8
DIJKSTRA_FACTOR = 3
NOTICE_SECONDS = 60
REFUSAL_SECONDS = 3600
LENGTHS = ("inverse", "weight", "hops")


def closeness(
    graph: Graph,
    direction: str = "in",
    length: str = "inverse",
    samples: int | None = None,
    seed: int = 0,
    exact: bool = False,
) -> np.ndarray:
    """(r / (n − 1)) · (r / Σ d), over the r other nodes that reach a node; 0 if there are none.

    On a connected graph this is the inverse of the mean distance. The first factor, Wasserman and
    Faust's, keeps the nodes of a small component from coming first.
    """
    n, sources = graph.n_nodes, _sources(graph, samples, seed)
    if sources is None and not graph.directed and _has_igraph():
        _, component = graph.components()
        reached = np.bincount(component)[component] - 1
        inverse_mean = np.nan_to_num(_igraph(graph, length).closeness(weights=_key(graph, length)))
        return inverse_mean * reached / max(n - 1, 1)
    reached, total = np.zeros(n), np.zeros(n)
    for distances in _distances(graph, direction, length, sources):
        reached += np.count_nonzero(distances, axis=0)
        total += distances.sum(axis=0)
    inverse_mean = np.divide(reached, total, out=np.zeros(n), where=total > 0)
    return inverse_mean * reached / _others(graph, sources)


def harmonic(
    graph: Graph,
    direction: str = "in",
    length: str = "inverse",
    samples: int | None = None,
    seed: int = 0,
    exact: bool = False,
) -> np.ndarray:
    """Σ 1 / d over the other nodes, not normalised."""
    sources = _sources(graph, samples, seed)
    if sources is None and _has_igraph():
        scores = _igraph(graph, length).harmonic_centrality(
            mode=direction, weights=_key(graph, length), normalized=False
        )
        return np.array(scores)
    total = np.zeros(graph.n_nodes)
    for distances in _distances(graph, direction, length, sources):
        total += np.divide(1, distances, out=distances, where=distances > 0).sum(axis=0)
    return total * (graph.n_nodes - 1) / _others(graph, sources)


def betweenness(
    graph: Graph,
    length: str = "inverse",
    samples: int | None = None,
    seed: int = 0,
    exact: bool = False,
) -> np.ndarray:
    """The share of shortest paths that pass through a node, summed over pairs of other nodes.

    It is not normalised, and an undirected pair counts once.
    """
    sources = _sources(graph, samples, seed)
    scores = _igraph(graph, length).betweenness(
        weights=_key(graph, length), sources=None if sources is None else sources.tolist()
    )
    return np.array(scores) * (1 if sources is None else graph.n_nodes / len(sources))


def eccentricity(
    graph: Graph, direction: str = "in", length: str = "inverse", exact: bool = False
) -> np.ndarray:
    """The greatest distance from a node that reaches this one; 0 if there is none."""
    if graph.components(strong=True)[0] > 1:
        notice(
            "Pairs with no path between them are left out, so the nodes that few others "
            "reach rank first. Keep the largest component, or use harmonic."
        )
    if _has_igraph():
        network = _igraph(graph, length)
        return np.array(network.eccentricity(mode=direction, weights=_key(graph, length)))
    greatest = np.zeros(graph.n_nodes)
    for distances in _distances(graph, direction, length, None):
        np.maximum(greatest, distances.max(axis=0), out=greatest)
    return greatest


def _has_igraph() -> bool:
    return find_spec("igraph") is not None


def _lengths(graph: Graph, length: str) -> np.ndarray | None:
    """Each arc's length. A weight is a strength to every walk measure, so by default 1 / weight."""
    if graph.weights is None or length == "hops":
        return None
    return 1 / graph.weights if length == "inverse" else graph.weights


def _key(graph: Graph, length: str) -> str | None:
    return "length" if graph.weighted and graph.n_edges and length != "hops" else None


def _igraph(graph: Graph, length: str) -> Any:
    import igraph

    tails = np.repeat(np.arange(graph.n_nodes), np.diff(graph.indptr))
    keep = tails != graph.indices if graph.directed else tails < graph.indices
    edges = zip(tails[keep].tolist(), graph.indices[keep].tolist(), strict=True)
    network = igraph.Graph(graph.n_nodes, list(edges), directed=graph.directed)
    if (lengths := _lengths(graph, length)) is not None:
        network.es["length"] = lengths[keep].tolist()
    return network


def _sources(graph: Graph, samples: int | None, seed: int) -> np.ndarray | None:
    """The sampled nodes, or None for all of them."""
    if samples is None or samples >= graph.n_nodes:
        return None
    return np.random.default_rng(seed).choice(graph.n_nodes, samples, replace=False)


def _others(graph: Graph, sources: np.ndarray | None) -> Any:
    """How many sources each node has, itself apart."""
    if sources is None:
        return max(graph.n_nodes - 1, 1)
    return len(sources) - np.isin(np.arange(graph.n_nodes), sources)


def _distances(
    graph: Graph, direction: str, length: str, sources: np.ndarray | None
) -> Iterator[np.ndarray]:
    """Blocks with a row for each source and a column for each node; 0 where there is no path."""
    from scipy.sparse.csgraph import dijkstra

    walked = graph.reversed() if direction == "out" else graph
    matrix, lengths = walked.adjacency().copy(), _lengths(walked, length)
    matrix.data[:] = 1 if lengths is None else lengths
    sources = np.arange(graph.n_nodes) if sources is None else sources
    rows = max(1, 2**22 // graph.n_nodes)
    for start in range(0, len(sources), rows):
        yield np.nan_to_num(dijkstra(matrix, indices=sources[start : start + rows]), posinf=0)


def _check(name: str, graph: Graph, length: str, exact: bool, **options: Any) -> None:
    if length not in LENGTHS:
        raise CentralityLabError(
            f"length is {length!r}. Use 'inverse' for 1 / weight, 'weight', or 'hops'."
        )
    if not isinstance(exact, bool):
        raise CentralityLabError(f"exact is {exact!r}. Use true or false.")
    samples = options.get("samples")
    if samples is not None:
        _check_whole("samples", samples, 2)
        _check_whole("seed", options["seed"], 0)
        if exact:
            raise CentralityLabError("Both samples and exact are given. Keep one.")
    if name == "betweenness" and not _has_igraph():
        raise CentralityLabError(
            "This measure needs igraph, which is not installed. "
            "In a clone of Centrality Lab, run: pip install '.[paths]'"
        )
    share = 1 if samples is None else min(1, samples / graph.n_nodes)
    seconds = share * _exact_seconds(graph, name, length)
    if samples is not None:
        remedy = "Fewer samples take less."
    elif "samples" in options:
        remedy = f"For a seeded estimate, use {name}:samples=256."
    else:
        remedy = "A sample cannot estimate a maximum; closeness:samples=256 is the nearest thing."
    if seconds > REFUSAL_SECONDS and samples is None and not exact:
        raise CentralityLabError(
            f"The exact value needs a search from each of {graph.n_nodes:,} nodes, roughly "
            f"{seconds / 3600:,.1f} hours. {remedy} To wait, use {name}:exact=true."
        )
    if seconds > NOTICE_SECONDS:
        notice(f"This will take roughly {seconds / 60:,.0f} min on this graph. {remedy}")


def _check_whole(name: str, value: Any, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise CentralityLabError(f"{name} is {value!r}. Give a whole number of at least {least}.")


def _exact_seconds(graph: Graph, name: str, length: str) -> float:
    _, component = graph.components()
    visits = np.bincount(component) @ np.bincount(component, np.diff(graph.indptr) + 1)
    by_scipy = not _has_igraph() or (name == "closeness" and graph.directed)
    factor = DIJKSTRA_FACTOR if by_scipy or _key(graph, length) else 1
    return float(visits) * SECONDS_PER_VISIT * factor * (2 if name == "betweenness" else 1)


@hookimpl
def register_measures() -> list[Measure]:
    formulas: dict[Any, str] = {
        closeness: "(r / (n − 1)) · r / Σ d(j, i), over the r nodes j that reach i",
        harmonic: "Σ 1 / d(j, i)",
        betweenness: "Σ (shortest s–t paths through i) / (shortest s–t paths)",
        eccentricity: "max d(j, i), over the nodes j that reach i; small is central",
    }
    return [
        Measure(
            compute.__name__,
            compute,
            check=partial(_check, compute.__name__),
            small_is_central=compute is eccentricity,
            formula=formula,
        )
        for compute, formula in formulas.items()
    ]

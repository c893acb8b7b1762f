"""Graphs and measures for the tables of tests, each measure with its truth."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import centrality_lab as cl
from benchmarks import reference
from benchmarks.reference import Long, factorial, walk_sum

needs_extended = pytest.mark.skipif(not reference.EXTENDED, reason="long double is only a double")
quiet = pytest.mark.filterwarnings("ignore::centrality_lab.CentralityLabWarning")


def graph_of(source, weighted=False):
    """From a NetworkX graph or a matrix, with its loops, and with nodes numbered in order."""
    if isinstance(source, nx.Graph):
        source = nx.to_scipy_sparse_array(source, weight="weight" if weighted else None)
    matrix = sparse.csr_array(source, dtype=float)
    return cl.Graph.from_adjacency(matrix, (matrix != matrix.T).nnz > 0, weighted)


def arcs(nodes, *pairs):
    matrix = sparse.lil_array((nodes, nodes))
    for tail, head in pairs:
        matrix[tail, head] = 1
    return graph_of(matrix)


def _weighted():
    random = np.random.default_rng(3)
    upper = np.triu((random.random((30, 30)) < 0.2) * 10 ** random.uniform(-3, 0.7, (30, 30)))
    return graph_of(upper + upper.T, weighted=True)


def _periodic():
    """Three layers in a ring, of unequal sizes, so the walk counts never settle."""
    layers = [range(2), range(2, 7), range(7, 10)]
    pairs = [(a, b) for i in range(3) for a in layers[i - 1] for b in layers[i] if (a + b) % 4]
    return arcs(11, *pairs, (9, 10))


GRAPHS = {
    "regular": graph_of(nx.petersen_graph()),
    "bipartite": graph_of(nx.bipartite.random_graph(6, 25, 0.4, seed=1)),
    "disconnected": graph_of(
        nx.disjoint_union_all([nx.complete_graph(6), nx.path_graph(4), nx.empty_graph(2)])
    ),
    "directed": graph_of(nx.gnp_random_graph(40, 0.08, seed=2, directed=True)),
    "periodic": _periodic(),
    "acyclic": graph_of(np.triu(np.random.default_rng(1).random((20, 20)) < 0.3, 1)),
    "weighted": _weighted(),
    "lollipop": graph_of(nx.lollipop_graph(80, 150)),
}


def _odd(k, delta):
    return k * math.log(delta) - math.lgamma(k + 1) if k % 2 else -math.inf


def _scaled(graph):
    return {"delta": 0.7 / (graph.spectral_radius or 1)}


ODD = cl.WalkMeasure("odd", log_phi=_odd, prepare=lambda graph: {"delta": 0.9})
HARMONIC = cl.WalkMeasure(
    "logarithmic", log_phi=lambda k, delta: k * math.log(delta) - math.log(k), prepare=_scaled
)
SHORT = cl.WalkMeasure("short", phi=lambda k: 1 / k if k <= 3 else 0)

# The measure, φ(0), and φ(k) in extended precision given the parameters that it came to.
MEASURES = {
    "gpg": ("gpg", 0, lambda k, delta: Long(delta) ** (k - 1)),
    "katz": ("katz:delta=foster", 1, lambda k, delta: Long(delta) ** k),
    "epg": ("epg", 0, lambda k: 1 / factorial(k - 1)),
    "damped_epg": ("damped_epg", 0, lambda k, delta: Long(delta) ** k / factorial(k)),
    "total_communicability": (
        "total_communicability:beta=0.5",
        1,
        lambda k, beta: Long(beta) ** k / factorial(k),
    ),
    "odd": (ODD, 0, lambda k, delta: k % 2 * Long(delta) ** k / factorial(k)),
    "logarithmic": (HARMONIC, 0, lambda k, delta: Long(delta) ** k / k),
    "short": (SHORT, 0, lambda k: (k <= 3) / Long(k)),
    "pagerank": ("pagerank", None, None),
}


def truth_of(graph, name, parameters, direction="in"):
    _, zeroth, phi = MEASURES[name]
    matrix = graph.adjacency() if direction == "out" else graph.adjacency().T
    if name == "pagerank":
        return reference.pagerank(matrix, **parameters)
    least = min(graph.n_nodes, 50)
    return zeroth + walk_sum(matrix, lambda k: phi(k, **parameters), least=least)


def errors_of(result, truth):
    """Each node's relative error. A score that should be 0 has to be exactly that."""
    scores = result.data.scores
    assert not scores[truth == 0].any()
    return (abs(scores - truth) / np.where(truth > 0, truth, 1)).astype(float)

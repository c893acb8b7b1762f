"""A walk measure from its definition, with a dense matrix and none of the solvers' code."""

import numpy as np

from centrality_lab.graph import Graph
from centrality_lab.measures import Request, WalkMeasure

BLOCK = 64
MAX_TERMS = 64 * BLOCK
LOG_NEGLIGIBLE = -30


def dense_log_scores(graph: Graph, request: Request, measure: WalkMeasure) -> np.ndarray | None:
    """The series, term by term in logarithms. None if it needs more than `MAX_TERMS` terms."""
    arcs = graph.adjacency().toarray()
    arcs = arcs.T if request.direction == "out" else arcs
    if measure.random_walk:
        leaving = arcs.sum(axis=1, keepdims=True)
        arcs = np.divide(arcs, leaving, out=np.zeros_like(arcs), where=leaving > 0)
    with np.errstate(divide="ignore"):
        log_arcs = np.log(arcs)
        zeroth = -np.inf
        if measure.from_zero:
            value = float(measure.decay(0, **request.arguments(graph)))
            zeroth = np.log(value) if measure.phi else value
    series = request.series(graph)
    walks, total = np.zeros(graph.n_nodes), np.full(graph.n_nodes, zeroth)
    for done in range(0, MAX_TERMS, BLOCK):
        block = np.full(graph.n_nodes, -np.inf)
        for log_phi in series.log_phi(done + BLOCK)[done:]:
            walks = np.logaddexp.reduce(walks[:, None] + log_arcs, axis=0)
            block = np.logaddexp(block, log_phi + walks)
        total = np.logaddexp(total, block)
        if done and (block <= total + LOG_NEGLIGIBLE).all():
            return total - np.logaddexp.reduce(total) if measure.normalize else total
    return None

"""Ways to choose the next edge: greedy, and the two baselines that it is set beside."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice

import numpy as np

from centrality_lab.studies.edge_addition.derivative import Derivative, Edge
from centrality_lab.studies.edge_addition.growth import Growth

Step = tuple[Edge, Growth]
Strategy = Callable[[Growth], Step | None]
"""The next edge and the graph with it, or None if no edge was found that keeps convergence."""


def greedy(shortlist: int) -> Strategy:
    """The derivative picks a shortlist, and true scores decide within it.

    A whole edge is no small change: the derivative misses the walks that take it twice.
    """

    def step(growth: Growth) -> Step | None:
        graph = growth.graph
        derivative = Derivative(graph, growth.group, growth.request.series(graph))

        def candidates() -> Iterator[Edge]:
            yield from (first := derivative.steepest(shortlist))
            more = derivative.steepest(shortlist + _spare(growth))
            yield from (edge for edge in more if edge not in first)

        steps = islice(_convergent(growth, candidates()), shortlist)
        return max(steps, key=lambda step: step[1].log_score, default=None)

    return step


def highest_degree(start: Growth) -> Strategy:
    """Edges from the nodes of highest degree to the group, whose members take turns."""
    by_degree = np.argsort(-start.graph.degrees(), kind="stable")

    def edges() -> Iterator[Edge]:
        for heads in (start.group, by_degree):
            yield from ((int(tail), int(head)) for tail in by_degree for head in heads)

    return _in_order(edges())


def at_random(start: Growth, budget: int, seed: int) -> Strategy:
    """Edges from random nodes to random members of the group."""
    graph, random = start.graph, np.random.default_rng(seed)
    n = graph.n_nodes

    def edges() -> Iterator[Edge]:
        for heads in (start.group, np.arange(n)):
            # Enough pairs to outlast the loops and edges among them.
            enough = len(graph.indices) + n + budget * (2 + _spare(start))
            for pair in random.choice(n * len(heads), min(enough, n * len(heads)), replace=False):
                yield int(pair % n), int(heads[pair // n])

    return _in_order(edges())


def _in_order(edges: Iterator[Edge]) -> Strategy:
    """The baselines go on to any pair of nodes once the group can take no more edges."""

    def step(growth: Growth) -> Step | None:
        new = (edge for edge in edges if edge[0] != edge[1] and not growth.has(edge))
        return next(_convergent(growth, islice(new, _spare(growth))), None)

    return step


def _convergent(growth: Growth, edges: Iterable[Edge]) -> Iterator[Step]:
    return ((edge, grown) for edge in edges if (grown := growth.with_edge(edge)))


def _spare(growth: Growth) -> int:
    """How many divergent edges a step may pass over. Each costs a λ₁."""
    return int(np.clip(1_000_000 // max(growth.graph.n_edges, 1), 16, 1000))

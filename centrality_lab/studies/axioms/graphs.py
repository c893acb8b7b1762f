"""The directed graphs on which the axioms are tried."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations

import numpy as np
from scipy import sparse

from centrality_lab.graph import Graph

Arc = tuple[int, int]
EXHAUSTIVE_NODES = 3
RANDOM_NODES = (4, 9)


def digraph(nodes: int, arcs: list[Arc]) -> Graph:
    tails, heads = np.array(arcs, int).reshape(-1, 2).T
    matrix = sparse.coo_array((np.ones(len(arcs)), (tails, heads)), (nodes, nodes))
    return Graph.from_adjacency(matrix, directed=True)


def clique_and_cycle(k: int, p: int, bridge: bool = False) -> Graph:
    """A k-clique from node 0 and a directed p-cycle from node k; a bridge joins those two."""
    cycle = [(k + step, k + (step + 1) % p) for step in range(p)]
    return digraph(k + p, [*permutations(range(k), 2), *cycle, *[(0, k), (k, 0)] * bridge])


@dataclass(frozen=True)
class Addition:
    """A graph before and after one arc is added."""

    arcs: list[Arc]
    arc: Arc
    before: Graph
    after: Graph

    @classmethod
    def of(cls, nodes: int, arcs: list[Arc], arc: Arc) -> "Addition":
        return cls(arcs, arc, digraph(nodes, arcs), digraph(nodes, [*arcs, arc]))

    def __str__(self) -> str:
        arcs = ", ".join(f"{tail}→{head}" for tail, head in self.arcs) or "none"
        tail, head = self.arc
        return f"{self.before.n_nodes} nodes, arcs {arcs}: adding {tail}→{head}"


def additions(trials: int, seed: int) -> Iterator[Addition]:
    """Every case on the fewest nodes, then random ones; the small first, as they explain best."""
    for nodes in range(2, EXHAUSTIVE_NODES + 1):
        arc, *others = permutations(range(nodes), 2)  # Up to labels, the new arc is 0→1.
        for count in range(len(others) + 1):
            for arcs in combinations(others, count):
                yield Addition.of(nodes, list(arcs), arc)
    random = np.random.default_rng(seed)
    for nodes in sorted(random.integers(*RANDOM_NODES, trials, endpoint=True).tolist()):
        arc, *others = permutations(range(nodes), 2)
        kept = random.random(len(others)) < random.uniform(0.1, 0.7)
        yield Addition.of(nodes, [others[place] for place in np.flatnonzero(kept)], arc)

"""Subgraph centrality: the closed walks at a node."""

from math import inf

from centrality_lab import CentralityLabError, Graph, Measure, Solution, hookimpl
from centrality_lab.solvers import check_exp_diagonal, exp_diagonal


def subgraph(
    graph: Graph, beta: float = 1.0, samples: int | None = None, seed: int = 0
) -> Solution:
    """The diagonal of exp(βA) (Estrada and Rodríguez-Velázquez, 2005).

    It is exact where that takes under about a minute. On larger graphs, or on any but small ones if
    `samples` is given, it is an estimate from random vectors, and a notice states its error.
    """
    return exp_diagonal(graph, beta, samples, seed)


def check(graph: Graph, beta: float, samples: int | None, seed: int) -> None:
    if not 0 < beta < inf:
        raise CentralityLabError(f"beta is {beta}. Give a positive number.")
    if samples is not None and (type(samples) is not int or samples < 8):
        raise CentralityLabError(f"samples is {samples!r}. Give a whole number, 8 or more.")
    if type(seed) is not int or seed < 0:
        raise CentralityLabError(f"seed is {seed!r}. Give a whole number, 0 or more.")
    check_exp_diagonal(graph, beta, samples)


@hookimpl
def register_measures() -> list[Measure]:
    return [Measure("subgraph", subgraph, check=check, formula="diagonal of exp(βA)")]

"""Eigenvector centrality."""

from centrality_lab import Graph, Measure, Solution, hookimpl
from centrality_lab.solvers import check_has_cycle, perron_vector


def eigenvector(graph: Graph, tol: float = 1e-10, direction: str = "in") -> Solution:
    """Bonacich's centrality (1972): the non-negative eigenvector for λ₁, with 2-norm 1.

    Where there are several, it is the limit of power iteration from a uniform start.
    """
    return perron_vector(graph.reversed() if direction == "out" else graph, tol)


@hookimpl
def register_measures() -> list[Measure]:
    return [
        Measure(
            "eigenvector",
            eigenvector,
            check=lambda graph, **_: check_has_cycle(graph),
            aliases=["ec"],
            formula="A x = λ₁ x, x ≥ 0, ‖x‖₂ = 1",
        )
    ]

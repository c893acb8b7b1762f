"""The `-m` option, and the measures that are computed without it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import click

from centrality_lab.cli.graphs import Command
from centrality_lab.errors import CentralityLabError, notice

if TYPE_CHECKING:
    from centrality_lab.graph import Graph
    from centrality_lab.measures import Request
    from centrality_lab.registry import Registry

# An exponential decay takes about λ₁ products, and weights can make λ₁ as large as they like.
# Past either limit the wait is long, and so is left for the user to choose.
_MOST_PRODUCTS = 20_000
_MOST_ARC_VISITS = 5e10


def measure_option(defaults: Sequence[str]) -> Callable[[Command], Command]:
    return click.option(
        "-m",
        "--measure",
        "measures",
        metavar="MEASURE",
        multiple=True,
        help="A name, or name:key=value,key=value, as in epg:method=neumann,tol=1e-6; "
        "`plugins` lists them. Repeat for more. "
        f"By default: {', '.join(defaults)}.",
    )


def suitable(names: Sequence[str], graph: Graph, registry: Registry) -> list[Request]:
    """Those of the default measures that this graph has, at a fair cost."""
    from centrality_lab.measures import parse_request

    requests = []
    for name in names:
        request = parse_request(name, registry)
        try:
            _check_cost(request, graph)
            request.check(graph)
        except CentralityLabError as error:
            notice(f"{name} is left out. {str(error).removeprefix(f'{name}: ')}")
        else:
            requests.append(request)
    return requests


def _check_cost(request: Request, graph: Graph) -> None:
    if request.is_walk:
        products = request.problem(graph).terms_needed()
        if products > _MOST_PRODUCTS or products * len(graph.indices) > _MOST_ARC_VISITS:
            raise CentralityLabError(
                f"It would take about {products:.2g} products with A. "
                f"Ask for it with -m {request.label}."
            )

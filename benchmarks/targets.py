"""The cases that lie just beside the tuned ones, each with the figure that it has to reach.

`python -m benchmarks.targets` prints the table in some minutes. Its last two rows need Linux.
"""

import math
import pickle
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click
import numpy as np
from scipy import sparse
from tabulate import tabulate

import centrality_lab as cl
from benchmarks import peers, races, scale, spectrum
from benchmarks.races import Side, take_turns
from benchmarks.subject import Subject

ROUNDS, SLOW_ROUNDS = 21, 7
"""Both sides run in every round, so that a busy spell of the machine hits them alike."""


class Row(NamedTuple):
    work: str
    figure: float
    target: float
    unit: str = "×"
    at_most: bool = False

    @property
    def is_met(self) -> bool:
        return self.figure <= self.target if self.at_most else self.figure >= self.target


def _ratio(ours: Side, other: Side, *ignored: Side, rounds: int = ROUNDS) -> float:
    """The second side's median time over the first's."""
    sides = [Side(each.name, each.run, each.prepare) for each in (ours, other)]
    first, second = (median(each.seconds) for each in take_turns(sides, rounds, math.inf))
    return second / first


def _ours(graph: cl.Graph, measure: str) -> Side:
    """It fails unless every score is proven."""

    def run(fresh: cl.Graph) -> Any:
        result = cl.centrality(fresh, measure).data
        if result.error_bound is None or not result.error_bound.max() <= 1e-10:
            raise click.ClickException(f"{measure} is not proven to 1e-10 on {graph}.")
        return result.scores

    return Side(measure, run, lambda: pickle.loads(pickle.dumps(graph)))


def _undirected(n: int, tails: Any, heads: Any) -> cl.Graph:
    half = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (n, n))
    return cl.Graph.from_adjacency(
        sparse.triu(half + half.T, 1) + sparse.tril(half + half.T, -1), False
    )


@cache
def _dblp() -> Subject:
    return Subject("dblp", Path())


def epg() -> Iterator[Row]:
    ratio = _ratio(*races.epg(_dblp()), rounds=SLOW_ROUNDS)
    yield Row("`epg` on DBLP, against `expm_multiply`", ratio, 45)


def hubless() -> Iterator[Row]:
    graph = _undirected(200_000, *np.random.default_rng(0).integers(200_000, size=(2, 4_000_000)))
    peer = Side("eigsh", peers.top_pair, graph.adjacency)
    ratio = _ratio(_ours(graph, "eigenvector"), peer)
    yield Row("`eigenvector` on a random graph of 4 million edges, against `eigsh`", ratio, 1)


def hub() -> Iterator[Row]:
    yield Row("`hub` on 70% of DBLP's arcs, against `svds`", _ratio(*spectrum.hub(_dblp())), 1.5)


def pagerank() -> Iterator[Row]:
    ratio = _ratio(*races.pagerank_directed(_dblp()))
    yield Row("`pagerank` on 70% of DBLP's arcs, against igraph", ratio, 3)


def non_backtracking() -> Iterator[Row]:
    graph = cl.load_graph("wiki_vote")
    ratio = _ratio(*(_ours(graph, f"non_backtracking:direction={way}") for way in ("in", "out")))
    yield Row("`non_backtracking` on wiki-Vote: time of `out` over `in`", ratio, 3, at_most=True)


def star() -> Iterator[Row]:
    stars = (_undirected(n, np.zeros(n - 1, int), np.arange(1, n)) for n in (2_000, 20_000))
    small, large = take_turns([_ours(each, "subgraph") for each in stars], ROUNDS, math.inf)
    seconds, work = median(large.seconds), "Exact `subgraph` on a star of 20,000 nodes"
    yield Row(work, seconds, 3, " s", True)
    yield Row(
        "The same, over the time at 2,000 nodes", seconds / median(small.seconds), 15, "×", True
    )


def large() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        (*_, few_seconds, _), (*_, seconds, peak) = (
            scale.measure(Path(folder), times, "damped_epg:delta_star=50") for times in (1, 10)
        )
    yield Row("`rank` with three measures on 30 million edges: peak memory", peak, 2, " GiB", True)
    yield Row("The same, over the time at 3 million edges", seconds / few_seconds, 12, "×", True)


CASES: dict[str, Callable[[], Iterator[Row]]] = {
    case.__name__: case for case in (epg, hubless, hub, pagerank, non_backtracking, star, large)
}


@click.command(epilog=f"The cases are: {', '.join(CASES)}.")
@click.argument("cases", nargs=-1, type=click.Choice(list(CASES)), metavar="[CASES]...")
def main(cases: tuple[str, ...]) -> None:
    """Time CASES, by default all, and exit with status 1 if one misses its target."""
    warnings.simplefilter("ignore")
    rows = [row for name in cases or CASES for row in CASES[name]()]
    cells = [
        [
            row.work,
            f"{row.figure:.3g}{row.unit}",
            f"{'at most' if row.at_most else 'at least'} {row.target:g}{row.unit}",
            "yes" if row.is_met else "no",
        ]
        for row in rows
    ]
    click.echo(tabulate(cells, ["Work", "Now", "Target", "Met"], "github", disable_numparse=True))
    raise SystemExit(not all(row.is_met for row in rows))


if __name__ == "__main__":
    main()

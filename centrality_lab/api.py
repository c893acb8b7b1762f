"""The functions of the Python interface."""

from collections.abc import Iterable
from typing import Any

from centrality_lab.errors import CentralityLabError
from centrality_lab.graph import Graph
from centrality_lab.measures import Measure, Result, WalkMeasure, compute, parse_request
from centrality_lab.registry import PluginPaths, load_registry

MeasureLike = str | Measure | WalkMeasure


def centrality(
    graph: Any, measure: MeasureLike, /, *, plugins: PluginPaths = (), **settings: Any
) -> Result:
    """One measure on a graph, or on anything that `load_graph` takes.

    `settings` are the measure's parameters and, for a walk measure, `method` ("auto"), `tol`
    (1e-10) and `direction` ("in").
    """
    return centralities(graph, [measure], plugins=plugins, **settings)[0]


def centralities(
    graph: Any, measures: Iterable[MeasureLike], *, plugins: PluginPaths = (), **settings: Any
) -> list[Result]:
    """Several measures, in order. They share their work, and `settings` apply to each."""
    if isinstance(measures, MeasureLike):
        raise CentralityLabError("Give a list of measures, or call centrality for a single one.")
    registry = load_registry(plugins)
    requests = [parse_request(measure, registry, settings) for measure in measures]
    return compute(_as_graph(graph, plugins), requests)


def _as_graph(source: Any, plugins: PluginPaths) -> Graph:
    return source if isinstance(source, Graph) else load_graph(source, plugins=plugins)

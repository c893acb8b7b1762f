"""The start vector of walks that leave chosen nodes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from centrality_lab.errors import CentralityLabError
from centrality_lab.graph import Graph
from centrality_lab.measures.scores import Vector


def start_vector(graph: Graph, sources: Any) -> Vector:
    """From a node's label, a list or set of labels, or a mapping from labels to weights."""
    if isinstance(sources, Mapping | pd.Series):
        given = list(sources.items())
    elif isinstance(sources, list | set | range | np.ndarray | pd.Index):
        given = [(label, 1.0) for label in sources]
    else:
        given = [(sources, 1.0)]
    start = np.zeros(graph.n_nodes)
    for label, weight in given:
        if label not in graph.labels:
            raise CentralityLabError(
                f"The source {label!r} is not a node. Give labels as they are in graph.labels, "
                f"such as {graph.labels[:1].tolist()[0]!r}."
            )
        if not (isinstance(weight, int | float | np.number) and 0 <= float(weight) < np.inf):
            raise CentralityLabError(
                f"The source {label!r} has the weight {weight!r}. Give a number of 0 or more."
            )
        start[graph.labels.get_loc(label)] = weight
    if not start.any():
        raise CentralityLabError("There is no source. Give a node, with a weight above 0.")
    return start

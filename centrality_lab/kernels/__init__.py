"""The compiled product with A and its fused vector steps. Solvers see only these names."""

from centrality_lab.kernels.operator import Operator
from centrality_lab.kernels.permuting import sort
from centrality_lab.kernels.product import peak
from centrality_lab.kernels.small_operator import operator_of
from centrality_lab.kernels.vectors import (
    combine,
    descend,
    new_vectors,
    peak_places,
    worst_residual,
)
from centrality_lab.kernels.wide import (
    Wide,
    add_terms,
    extremes,
    plain_floats,
    ratios,
    times_two_to,
)

__all__ = [
    "Operator",
    "Wide",
    "add_terms",
    "combine",
    "descend",
    "extremes",
    "new_vectors",
    "operator_of",
    "peak",
    "peak_places",
    "plain_floats",
    "ratios",
    "sort",
    "times_two_to",
    "worst_residual",
]

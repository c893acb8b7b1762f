"""The choice of an operator by size, and the one for small graphs, which keeps their order."""

import math
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.graph import Graph
from centrality_lab.kernels.exact import doubt_of_sum, two_product
from centrality_lab.kernels.layout import Rows
from centrality_lab.kernels.operator import Operator
from centrality_lab.kernels.small import ZERO, is_small, peak, silent, split, two_to, wide_sum
from centrality_lab.kernels.wide import Wide
from centrality_lab.runtime import clock

# NumPy adds a row pairwise, from runs of at most 128 in eight lanes.
_MOST_ADDITIONS = 31
_EMPTY = np.empty(0)


def operator_of(graph: Graph, random_walk: bool = False) -> Operator:
    """The graph's operator. Like λ₁ it is made once, and counts in no measure's time."""
    kind = SmallOperator if is_small(graph.n_nodes, len(graph.indices)) else Operator
    with clock.paused():
        return graph.derived((kind, random_walk), lambda: kind(graph, random_walk))


class SmallOperator(Operator):
    def _lay_out(self, graph: Graph) -> int:
        self._graph, arriving = graph, graph.reversed()
        weights = _EMPTY if arriving.weights is None else arriving.weights
        self._lengths = np.append(np.diff(arriving.indptr), 0)
        self._filled = np.flatnonzero(self._lengths)
        starts, indices = arriving.indptr[self._filled], arriving.indices
        offsets = starts.astype(np.int64)
        self._rows = Rows(offsets[:0], offsets, indices.astype(np.intp), weights, _EMPTY)
        self._place = np.arange(graph.n_nodes)
        self.size = graph.n_nodes + 1
        longest = int(self._lengths.max(initial=0))
        self.roundings = min(longest, _MOST_ADDITIONS) + 4
        return longest

    @cached_property
    def components(self) -> NDArray[np.integer]:
        component = self._graph.components()[1]
        return np.append(np.unique(component, return_index=True)[1][component], 0)

    def _by_row(self, reduction: np.ufunc, terms: NDArray[Any], empty: float) -> NDArray[Any]:
        rows = np.full(self.size, empty, terms.dtype)
        rows[self._filled] = reduction.reduceat(terms, self._rows.offsets)
        return rows

    @silent
    def multiply(
        self, x: Vector, out: Vector | None = None, factor: float = 1.0, shift: float = 0.0
    ) -> Vector:
        rows, terms = self._rows, x.take(self._rows.indices)
        if len(rows.weights):
            terms *= rows.weights
        out = np.multiply(self._by_row(np.add, terms, 0), factor, out=out)
        if len(rows.mass):
            out /= rows.mass
        if shift:
            out += shift * x
        return out

    def powers(self, vectors: NDArray[np.floating], factor: float) -> None:
        for x, y in pairwise(vectors):
            self.multiply(x, y, factor)

    @silent
    def multiply_wide(self, x: Wide, out: Wide, shift: float = 0.0) -> None:
        rows = self._rows
        terms, powers = x.values[rows.indices], x.exponents[rows.indices]
        if len(rows.weights):
            mantissas, powers = split(rows.weights, powers)
            terms = terms * mantissas
        top = np.maximum(self._by_row(np.maximum, powers, ZERO), ZERO)
        sums = self._by_row(np.add, terms * two_to(powers - np.repeat(top, self._lengths)), 0)
        if len(rows.mass):
            mantissas, powers = split(rows.mass)
            sums, top = sums / mantissas, top - powers
        mantissa, power = split(float(shift))
        values, powers = split(*wide_sum(sums, top, mantissa * x.values, power + x.exponents))
        out.values[:], out.exponents[:] = values, np.where(values, powers, ZERO)

    def multiply_exactly(self, x: Vector) -> tuple[Vector, Vector, float]:
        rows = self._rows
        parts = np.array(two_product(x[rows.indices], rows.weights if len(rows.weights) else 1.0))
        high, low = np.zeros(self.size), np.zeros(self.size)
        for row, some in zip(self._filled, np.hsplit(parts, rows.offsets[1:]), strict=True):
            terms = some.ravel().tolist()
            high[row] = total = math.fsum(terms)
            low[row] = math.fsum([*terms, -total])
        return high, low, doubt_of_sum(1)

    @silent
    def lanczos_step(
        self,
        vectors: tuple[Vector, Vector, Vector],
        factors: tuple[float, float, float],
        scaling: Vector = _EMPTY,
    ) -> tuple[float, float, float]:
        (previous, x, y), (factor, carry, x_squared) = vectors, factors
        self.multiply(x, y, factor)
        if carry:
            y += carry * previous
        along = self._dot(x, y)
        y += -np.float64(along) / x_squared * x
        return along, self._dot(y, y), peak(y, scaling)

    def _dot(self, x: Vector, y: Vector) -> float:
        return float((x * y * self.mass if len(self.mass) else x * y).sum())

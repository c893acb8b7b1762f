"""The narrow view of a graph that solvers get: a product, on vectors in the kernels' order."""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.errors import CentralityLabError
from centrality_lab.graph import Graph
from centrality_lab.kernels import exact, product
from centrality_lab.kernels.components import join_components
from centrality_lab.kernels.layout import LANES, Rows, lay_out
from centrality_lab.kernels.permuting import take
from centrality_lab.kernels.prefetch import PrefetchSwitch
from centrality_lab.kernels.wide import Wide, multiply_wide
from centrality_lab.runtime.tickets import share

_ONES = np.empty(0)


def check_weights_fit(finite: bool) -> None:
    if not finite:
        raise CentralityLabError(
            "The weights at a node add up to more than float64 holds.", "Scale the weights."
        )


class Product:
    """The compiled products with one layout. Each reads `source`, which is mostly x itself."""

    def __init__(self, rows: Rows) -> None:
        self.rows, self._chunks = rows, len(rows.cuts) - 1
        self.longest = int(np.diff(rows.offsets).max()) // LANES
        """The length of the longest row."""
        size = LANES * (len(rows.offsets) - 1)
        self._switches = {
            each: PrefetchSwitch(size) for each in (product.multiply, product.lanczos_step)
        }

    def multiply(
        self, source: Vector, x: Vector, out: Vector, factor: float, shift: float
    ) -> Vector:
        self._run(product.multiply, source, x, out, float(factor), float(shift))
        return out

    def powers(self, vectors: NDArray[np.floating], factor: float) -> None:
        ahead = self._switches[product.multiply].pays
        share(product.powers, self._chunks, self.rows, ahead, vectors, float(factor))

    def multiply_wide(self, source: Wide, x: Wide, out: Wide, shift: float) -> None:
        share(multiply_wide, self._chunks, self.rows, source[:2], *x[:2], *out[:2], float(shift))

    def multiply_exactly(self, x: Vector) -> tuple[Vector, Vector, float]:
        assert not len(self.rows.mass)
        high, low = np.zeros(len(x)), np.zeros(len(x))
        share(exact.multiply_rows, self._chunks, self.rows, x, high, low)
        return high, low, exact.doubt_of_sum(self.longest)

    def lanczos_step(self, source: Vector, *others: Any) -> tuple[float, float, float]:
        sums = np.empty((3, self._chunks))
        self._run(product.lanczos_step, source, *others, sums)
        along, squared, largest = sums.tolist()
        # In the kernel's order and without the compensation of `sum`, to be the number it used.
        return reduce(float.__add__, along), sum(squared), max(largest)

    def _run(self, kernel: Any, *arguments: Any) -> None:
        chunks, rows = self._chunks, self.rows
        self._switches[kernel].run(lambda ahead: share(kernel, chunks, rows, ahead, *arguments))


class Operator:
    """The matrix M that makes walks one step longer: (M x)ᵢ sums x over the arcs into i.

    For a random walk, vectors are held divided by the out-degree D, so that the step AᵀD⁻¹ becomes
    D⁻¹Aᵀ and needs no value per arc. `enter` and `leave` convert to and from the graph's order.
    """

    def __init__(self, graph: Graph, random_walk: bool) -> None:
        longest = self._lay_out(graph)
        self.n_nodes = graph.n_nodes
        self.n_states = graph.n_nodes
        """The entries before the padding. The nodes come first; a kind of walk may add others."""
        self.scored = self.size
        """How many entries `leave` reads. A sum of walks needs no others."""
        self.symmetric = not graph.directed
        """Whether M is self-adjoint in the inner product weighted by `mass`."""
        self.mass = _ONES
        self.least = 1.0 if graph.weights is None else float(graph.weights.min(initial=1.0))
        """No product makes a positive entry smaller than by this factor, on the way or at last."""
        if random_walk:
            self._divide_by_degree(graph)
        self.norm = float(longest)
        """The largest row sum."""
        if random_walk or graph.weighted:
            self.norm = float(self.multiply(self.ones()).max())
        check_weights_fit(math.isfinite(self.norm) and bool(np.isfinite(self.mass).all()))

    def _lay_out(self, graph: Graph) -> int:
        """Arrange the rows for the product, and return the length of the longest."""
        arriving = graph.reversed()
        self._rows, self._place = graph.derived("layout", lambda: lay_out(arriving))
        self.size = LANES * (len(self._rows.offsets) - 1)
        """The length of vectors: the nodes, then some padding that stays 0."""
        longest = int(self._rows.offsets[1]) // LANES
        self.roundings = min(longest, product.RUN) + 4
        """At most how many roundings an entry of a product suffers."""
        return longest

    @cached_property
    def _product(self) -> Product:
        return Product(self._rows)

    def _source(self, x: Vector) -> Vector:
        """What the rows are multiplied by."""
        return x

    def _divide_by_degree(self, graph: Graph) -> None:
        lengths = np.diff(graph.indptr)
        degrees = np.maximum(lengths, 1.0)  # Nothing leaves a dangling node, so any value serves.
        if graph.weights is not None and (leaves := lengths > 0).any():
            degrees[leaves] = np.add.reduceat(graph.weights, graph.indptr[:-1][leaves])
            self.roundings += 32  # NumPy sums pairwise.
        self.mass = np.ones(self.size)
        self.mass[self._place] = degrees
        self._rows = self._rows._replace(mass=self.mass)
        check_weights_fit(math.isfinite(1 / float(self.mass.min())))
        self.least /= float(self.mass.max())  # The padding makes that at least 1.

    @cached_property
    def components(self) -> NDArray[np.integer]:
        """The first place of each entry's weak component. The padding counts with place 0."""
        first = np.arange(self.size, dtype=self._place.dtype)
        first[self.n_nodes :] = 0
        join_components(self._rows, self.symmetric, first[: self.n_nodes])
        return first

    @cached_property
    def growth(self) -> float:
        """A bound on the spectral radius from two steps, which a hub inflates less than `norm`."""
        return math.sqrt(self.multiply(self.multiply(self.ones())).max())

    def ones(self) -> Vector:
        vector = np.ones(self.size)
        vector[self.n_states :] = 0
        return vector

    def enter(self, values: Vector | None = None) -> Vector:
        """A vector in the graph's order, by default **1**, as the kernels hold it."""
        vector = self.ones() if values is None else self.arranged(values)
        return np.divide(vector, self.mass, out=vector) if len(self.mass) else vector

    def leave(self, vector: Vector) -> Vector:
        """The inverse of `enter`."""
        return self.restored(vector * self.mass if len(self.mass) else vector)

    def arranged(self, values: NDArray[Any]) -> NDArray[Any]:
        """Anything that is kept by node, put in the kernels' order."""
        array = np.zeros(self.size, values.dtype)
        array[self._place] = values
        return array

    def restored(self, array: NDArray[Any]) -> NDArray[Any]:
        """The inverse of `arranged`."""
        return take(array, self._place)

    def through(self, function: Callable[[Vector], Vector], vector: Vector) -> Vector:
        """Apply a function that works in the order of the walk's `matrix()`."""
        return self.enter(function(self.leave(vector)))

    def multiply(
        self, x: Vector, out: Vector | None = None, factor: float = 1.0, shift: float = 0.0
    ) -> Vector:
        """factor × M x + shift × x."""
        out = np.empty(self.size) if out is None else out
        return self._product.multiply(self._source(x), x, out, factor, shift)

    def powers(self, vectors: NDArray[np.floating], factor: float) -> None:
        """Make each vector after the first factor × M times the one before. They may be float32.

        The threads go from one product to the next without a rest. Only for walks on nodes.
        """
        self._product.powers(vectors, factor)

    def multiply_wide(self, x: Wide, out: Wide, shift: float = 0.0) -> None:
        """M x + shift × x, a few times slower than `multiply` but with no limit on the range."""
        self._product.multiply_wide(x, x, out, shift)

    def multiply_exactly(self, x: Vector) -> tuple[Vector, Vector, float]:
        """M x for x ≥ 0 as a high and a low part, and a bound on their sum's relative error."""
        return self._product.multiply_exactly(x)

    def lanczos_step(
        self,
        vectors: tuple[Vector, Vector, Vector],
        factors: tuple[float, float, float],
        scaling: Vector = _ONES,
    ) -> tuple[float, float, float]:
        """With (previous, x, y) and (factor, carry, ⟨x, x⟩): y = factor × M x + carry × previous,
        less its part along x. Returns ⟨x, y⟩ before that, and ⟨y, y⟩ and max |scaling × y| after.
        """
        return self._product.lanczos_step(self._source(vectors[1]), vectors, factors, scaling)

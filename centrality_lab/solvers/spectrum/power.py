"""Power iteration until every node grows at the same rate; inverse iteration where that is slow.

Both add only non-negative terms, which brings the right digits out to the smallest scores.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from centrality_lab.base import progress
from centrality_lab.base.types import Mask, Vector
from centrality_lab.graph import Graph
from centrality_lab.kernels import Operator, Wide, operator_of, ratios
from centrality_lab.solvers.linear.factorisation import factorise
from centrality_lab.solvers.rounding import UNIT
from centrality_lab.solvers.series.counts import Walks
from centrality_lab.solvers.spectrum.starts import QUICK_STEPS, Patience, is_thin, patience_on

NEARLY_CONVERGED = 1e-9
_SOLVES = 30
_SOLVED_ROWS = 3e8
"""In all the solves of one inverse iteration, which then take some seconds."""
_UNSHIFTED = 32
"""Steps before a shift begins. It would slow the fading of noise in the smallest scores."""


@dataclass(frozen=True)
class Iterate:
    """A vector, and the least and the most that a product makes it grow."""

    x: Wide
    least: float
    most: float
    matvecs: int

    @property
    def spread(self) -> float:
        return self.most / self.least - 1 if self.least > 0 else math.inf


def growth_after(walks: Walks, steps: int, shift: float) -> Vector:
    """Multiply so many times by M + shift × I. Gives how much each entry grew in the last."""
    walks.shift = shift
    for _ in range(steps):
        walks.advance()
    return ratios(walks[walks.k], walks[walks.k - 1])


def power_iteration(
    operator: Operator,
    start: Vector,
    support: Mask,
    radius: float,
    target: float,
    patience: Patience,
) -> Iterate:
    """Iterate until the growth varies by at most `target` over `support`, or stops improving."""
    watched = places_of(operator, support)
    walks = Walks(operator, start / start.max())
    target, halved = max(target, (4 + 1.5 * operator.roundings) * UNIT), (0, math.inf)
    with progress.task("Eigenvector", unit="products") as advance:
        while patience(walks.k):
            # A shift damps the eigenvalues that periodic graphs have on the circle of λ₁.
            shift = radius / (16 if operator.symmetric else 4) * (walks.k >= _UNSHIFTED)
            steps = 1 if not walks.k else 4 + walks.k // 32
            growth = growth_after(walks, steps, shift)[watched]
            advance(steps)
            spread = (float(growth.max()) - float(growth.min())) / radius
            if spread < halved[1] / 2:
                halved = (walks.k, spread)
            rounded = spread <= 4 * operator.roundings * UNIT and walks.k >= halved[0] + 8
            stalled = spread < NEARLY_CONVERGED and walks.k > 2 * halved[0] + 100
            if spread <= target or rounded or stalled:
                break
    growth = growth_after(walks, 1, 0.0)[watched]
    x = walks[walks.k - 1]
    x = x.widened() if len(x.exponents) else Wide(x.values / 2.0 ** math.frexp(x.values.max())[1])
    return Iterate(x, float(growth.min()), float(growth.max()), walks.k)


def places_of(operator: Operator, mask: Mask) -> slice | np.ndarray:
    """What picks the entries under `mask` most cheaply."""
    return slice(operator.n_states) if mask[: operator.n_states].all() else np.flatnonzero(mask)


def converge(graph: Graph, start: Vector, support: Mask, radius: float) -> Iterate:
    """`power_iteration`, helped by inverse iteration. All vectors are in the graph's order."""
    operator = operator_of(graph)
    first = operator.enter(np.maximum(start / start.max(), 1e-280))
    patience = patience_on(graph, QUICK_STEPS)
    found = power_iteration(operator, first, operator.arranged(support), radius, 0.0, patience)
    x = in_graph_order(operator, found.x)
    least, most = found.least, found.most
    if found.spread > 8 * operator.roundings * UNIT and is_thin(graph):
        alive = np.flatnonzero(x.values)
        matrix = graph.reversed().adjacency()[alive][:, alive]
        begun = Wide(x.values[alive], x.exponents[alive])
        for some, growth in _inverse_iteration(matrix, begun, support[alive], radius):
            x.values[alive], x.exponents[alive] = some.values, some.exponents
            least, most = float(growth.min()), float(growth.max())
    return Iterate(Wide(x.values * support, x.exponents * support), least, most, found.matvecs)


def in_graph_order(operator: Operator, x: Wide) -> Wide:
    """With an exponent for each entry."""
    wide = x.widened()
    return Wide(operator.restored(wide.values), operator.restored(wide.exponents))


def rescaled(
    matrix: sparse.csr_array, exponents: NDArray[np.int64], power: int, dtype: type = np.float64
) -> sparse.csr_array:
    """The matrix over 2^power, for vectors whose entry i is in units of 2^exponents[i]."""
    shifts = exponents[matrix.indices]
    shifts -= np.repeat(exponents + power, np.diff(matrix.indptr))
    data = matrix.data.astype(dtype)
    np.ldexp(data, shifts, out=data)
    return sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)


def inverted(
    matrix: sparse.csr_array, x: Wide, shift: float, watched: Mask | slice = slice(None)
) -> tuple[Wide, Vector] | None:
    """x after some steps of inverse iteration with one set of factors, and its watched growth.

    The factors are in the units of x, so its range may pass that of float64. It is None if the
    shift is not above the spectral radius, or if x is so far off that the first step overflows.
    """
    mantissa, power = math.frexp(shift)
    factors = factorise(rescaled(matrix, x.exponents, power), mantissa)
    if not factors:
        return None
    values, gain = x.values, None
    for _ in range(_SOLVES):
        y = factors.solve(values)
        if not y.max() < 1e280:
            break
        values, gain = y, (y / values)[watched]
        if gain.max() <= gain.min() * (1 + 1e-13):
            break
    if gain is None:
        return None
    values, powers = np.frexp(values)
    return Wide(values, x.exponents + powers), shift * (1 - 1 / gain)


def _inverse_iteration(
    matrix: sparse.csr_array, x: Wide, support: Mask, radius: float
) -> Iterator[tuple[Wide, Vector]]:
    """Ever better vectors, each with its growth on the support.

    The shift comes no nearer to λ₁ than it has to: the nearer it is, the more rounding can favour
    one of two symmetric parts of the graph.
    """
    with progress.task("Eigenvector", unit="factorisations") as advance:
        for turn in range(max(int(_SOLVED_ROWS / (_SOLVES * (len(support) + 2000))), 8)):
            distance = (1e-4, 1e-7, 1e-10, 1e-13)[min(turn, 3)]
            found = inverted(matrix, x, radius * (1 + distance), support)
            if found is None:
                return
            advance(1)
            yield found
            x, growth = found
            # Late rounds serve only to carry the range of x further out.
            enough = 4 * UNIT if turn < 3 else distance if turn < 7 else NEARLY_CONVERGED
            if np.ptp(growth) <= radius * enough:
                return

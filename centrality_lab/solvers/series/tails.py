"""Proven bounds, node by node, on what a partial sum of the series lacks.

If M v ≤ ρ v for a vector v ≥ 0, then Mʲ v ≤ ρʲ v, because M is non-negative (Collatz and
Wielandt). Each bound finds such a v above the latest walk counts.
"""

import math

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.kernels import Wide, ratios
from centrality_lab.solvers.phi.series import Series
from centrality_lab.solvers.rounding import UNIT
from centrality_lab.solvers.series.counts import Walks, WalkSum

_LONGEST_PERIOD = 24


def two_step_bound(series: Series, walks: Walks, total: Wide) -> Vector:
    """The tail relative to `total`, by the growth over two steps, which suits bipartite graphs."""
    k, operator = walks.k, walks.operator
    if not walks[k].values.any():
        return np.zeros(len(total.values))
    unit = 2 * math.log(operator.norm)
    growth = max(float(ratios(walks[k], walks[k - 2], -unit).max()), 1e-300)
    if growth == math.inf:
        return np.full(len(total.values), math.inf)
    log_growth = math.log(growth) + unit + (2 * operator.roundings + 8 + 2 * abs(unit)) * UNIT
    older, newer = (
        ratios(walks[last], total, series.log_tail(last, log_growth, stride=2))
        for last in (k - 1, k)
    )
    return np.add(older, newer, out=older)


class Envelope:
    """A bound that also holds where counts go round a directed cycle and never settle.

    With v = Σ x_j / σʲ over j < k, and x_k ≤ c σᵏ v, we have M v ≤ σ (1 + c) v. That holds for
    any σ > 0, and with σ = λ₁ the factor c falls as 1 / k.
    """

    def __init__(self, walks: Walks, radius: float) -> None:
        self._walks = walks
        self._log_radius = math.log(radius)
        self.sum = WalkSum(walks, lambda k: -k * self._log_radius, whole=True)
        self._missed: dict[Series, NDArray[np.bool_]] = {}

    def bound(self, series: Series, total: Wide) -> Vector:
        walks, k = self._walks, self._walks.k
        v = self.sum.catch_up()  # It includes x_k, which only makes it larger.
        share = float(ratios(walks[k], v, -k * self._log_radius).max()) * (1 + 1e-6) + 1e-12
        if share >= 1:
            return np.full(len(total.values), math.inf)
        c = share / (1 - share)
        tail = series.log_tail(k, self._log_radius + math.log1p(c))
        bound = ratios(v, total, math.log(c) + k * self._log_radius + tail)
        waiting = (total.values == 0) & (bound > 0)
        if waiting.any() and bound[~waiting].max(initial=0) < 1e-3:
            if series not in self._missed:
                self._missed[series] = _missed(series, walks, waiting)
            bound[self._missed[series]] = 0
        return bound


def _missed(series: Series, walks: Walks, among: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Those of some nodes that later walks reach only at lengths where φ is 0.

    So it is for a φ on odd walks, at every other node of a directed ring of 4.
    """
    lengths, left = series.lengths_after(walks.k), among.copy()
    for period in range(2, _LONGEST_PERIOD + 1):
        residues = np.unique((lengths - walks.k) % period)
        if len(residues) == period or not left.any():
            continue
        # A search by breadth through the pairs of a node and a length modulo the period.
        seen = np.zeros((period, walks.operator.size), bool)
        front, step = walks[walks.k].values > 0, 0
        while (front := front & ~seen[step % period]).any():
            seen[step % period] |= front
            front, step = walks.operator.multiply(front.astype(float)) > 0, step + 1
        left &= seen[residues, : len(left)].any(axis=0)
    return among & ~left

"""One basis, and the sums that try to end by it."""

import math
from collections.abc import Sequence

import numpy as np

from centrality_lab.base import progress
from centrality_lab.base.types import Vector
from centrality_lab.kernels import Wide, add_terms, extremes, new_vectors, peak, ratios
from centrality_lab.solvers.hybrid.forecast import Forecast
from centrality_lab.solvers.hybrid.proof import (
    Basis,
    ErrorScale,
    Rest,
    Weights,
    combination,
    weights_after,
)
from centrality_lab.solvers.hybrid.shape import BasisStart, Shape, picked
from centrality_lab.solvers.krylov.lanczos import Lanczos, basis_capacity
from centrality_lab.solvers.krylov.scaled_arnoldi import ScaledArnoldi
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.series.neumann import rounding_allowance

_MAX_LANCZOS_STEPS = 1000
_MAX_ARNOLDI_STEPS = 256
_ROUGH = 0.03
"""The relative residual at which w is taken. It need only be under 1."""
_EVEN = 100
"""Counts that differ by no more than this factor may be measured against **1**."""


def most_steps(problem: Problem, shape: Shape, products: int) -> int:
    """How many steps fit in memory, and cost less than so many terms of the series."""
    operator = problem.operator
    steps = _MAX_LANCZOS_STEPS
    if not _suits_lanczos(problem, shape):
        # Arnoldi's step reads all the vectors before it, and so gets ever slower.
        reading = operator.size / (3 * (len(problem.graph.indices) + 3 * operator.size))
        steps = int((math.sqrt(1 + 4 * reading * products) - 1) / (2 * reading))
        steps = min(steps, _MAX_ARNOLDI_STEPS)
    return basis_capacity(operator, min(steps, int(0.8 * products)) + 1) - 1


def _suits_lanczos(problem: Problem, shape: Shape) -> bool:
    """Lanczos is blind to small entries. They are few where all rows have about the same sum."""
    return problem.operator.symmetric and problem.operator.norm <= 1.25 * shape.growth


class Attempt:
    """A basis from the latest counts. Neither it nor an error scale depends on any φ."""

    def __init__(self, problem: Problem, shape: Shape, start: BasisStart, steps: int) -> None:
        operator = problem.operator
        self.shape, self.start = shape, start
        self.basis: Basis = (
            Lanczos(operator, start.vector, steps + 1)
            if _suits_lanczos(problem, shape)
            else ScaledArnoldi(operator, start.vector, steps + 1, start.scaling)
        )
        self._scales: dict[float, ErrorScale] = {}
        self._radii: dict[int, float] = {}
        self._scaling_range = extremes(start.scaling)

    @property
    def radius(self) -> float:
        """The estimate of λ₁ that the basis gives."""
        basis = self.basis
        if basis.steps not in self._radii:
            self._radii[basis.steps] = basis.radius() * basis.unit
        return self._radii[basis.steps]

    def run(self, sums: Sequence["KrylovSum"]) -> None:
        """Step until each sum is proven, or has given up."""
        with progress.task("Krylov", unit="products") as advance, np.errstate(all="ignore"):
            while sums:
                self.basis.step()
                advance(1)
                sums = [each for each in sums if each.goes_on(self)]

    def scale(self, margin: float) -> ErrorScale | None:
        """One whose μ is at most `margin` above λ₁, as soon as the basis can give it."""
        steps = self.basis.steps
        if margin not in self._scales and (steps % (1 + steps // 16) == 0 or self.basis.ended):
            w = self._ones(margin)
            w = self._resolvent(margin) if w is None else w
            if w is not None:
                self._scales[margin] = ErrorScale(self.basis, w)
        return self._scales.get(margin)

    def _ones(self, margin: float) -> Vector | None:
        """**1** serves where no row's sum is much over λ₁, as for an undirected random walk."""
        start = self.start
        if not self.basis.operator.norm <= self.radius * (1 + margin) or start.lift is not None:
            return None
        least, most = self._scaling_range
        return np.sign(start.scaling) if most <= _EVEN * least else None

    def _resolvent(self, margin: float) -> Vector | None:
        """(I − M / pole)⁻¹ x, roughly. It is about the least w ≥ x with M w ≤ pole × w."""
        basis, steps = self.basis, self.basis.steps
        pole = self.radius / basis.unit * (1 + margin)
        if not 0 < pole < math.inf:
            return None
        first = basis.lengths[0] * np.eye(1, steps)[0]
        coefficients = np.linalg.solve(np.eye(steps) - basis.matrix() / pole, first)
        if (
            not abs(coefficients[-1]) / pole * peak(basis.vectors[steps], self.start.scaling)
            < _ROUGH
        ):
            return None
        w = combination(basis, coefficients, np.empty(basis.operator.size))
        return w if self.start.lift is None else w + self.start.lift


class KrylovSum:
    """One sum's use of a basis. It is the same whichever other sums share that."""

    def __init__(
        self, problem: Problem, k: int, head: Wide, forecast: Forecast, budget: int, limit: int
    ) -> None:
        """It takes `budget` steps on trust, and up to `limit` if the end is in sight."""
        self.problem, self.limit = problem, limit
        self._head, self._forecast, self._budget = head, forecast, budget
        self.matvecs = 0
        self.proven: tuple[Wide, Vector] | None = None
        """The sum and its bound, in the kernels' order."""
        self._weights: Weights | None = None
        self._head_rounding = rounding_allowance(problem, k, head)
        self._spread = 0.0
        """The largest w over the score."""
        self._due = 0
        self._looks: list[tuple[int, float]] = []

    def goes_on(self, attempt: Attempt) -> bool:
        basis, margin = attempt.basis, self._forecast.margin
        steps, limit = basis.steps, self.limit
        last = basis.ended or steps >= limit
        scale = attempt.scale(margin)
        self.matvecs = steps + bool(scale)
        self.problem.report(attempt.shape.k + self.matvecs, lambda: self._iterate(attempt))
        if not scale:
            return not last and steps < self._budget
        if steps < self._due and not last:
            return True
        self._weights = self._weights or self._weights_at(attempt, scale.growth)
        if not self._weights:
            return False
        if not attempt.radius <= scale.growth * (1 + margin):
            # An unsymmetric projection may have a stray eigenvalue for a step or two.
            return not last and steps < (limit if self._looks else self._budget)
        needed = self._look(attempt, scale, self._weights)
        if self.proven or last or math.isnan(needed):
            return False
        if steps >= self._budget and steps + needed > limit:
            return False
        self._due = steps + max(1, int(min(0.8 * needed, steps // 2 + 2)))
        if steps < self._budget:
            self._due = min(self._due, self._budget)
        return True

    def _look(self, attempt: Attempt, scale: ErrorScale, weights: Weights) -> float:
        """Prove the sum if that looks possible. Gives the steps still needed; NaN if none help."""
        rest = Rest(attempt.basis, weights)
        truncation, rounding = rest.errors(scale)
        common = weights.rounding + self._head_rounding
        target = self._forecast.target - common
        if not (target > 0 and truncation + rounding < math.inf):
            return math.nan
        self._spread = self._spread or self._spread_where_watched(attempt, scale, rest, weights)
        if (truncation + rounding) * self._spread <= target:
            total = self._total(attempt, rest, weights)
            spreads = ratios(Wide(scale.w, power=attempt.start.power), total, weights.log_scale)
            outside = attempt.shape.split.outside
            spreads[outside[outside < len(spreads)]] = 0
            self._spread = float(spreads.max())
            worst = (truncation + rounding) * self._spread
            if worst <= target * (1 - worst):
                # So far it is relative to the computed score, and the true one may be smaller.
                spreads *= (truncation + rounding) * (1 + 1e-6 + 2 * common) / (1 - worst)
                spreads += common
                self.proven = total, spreads
                return 0.0
        if not self._spread > 0:
            return math.nan
        room = target / (1 + target) / self._spread - rounding
        if truncation * self._spread > 0.5:
            # The scores are still too rough to judge by, so no end is in sight.
            if attempt.basis.steps >= self._budget:
                return math.nan
            room, self._spread = max(room + rounding, 1e-300), 0.0
        if not (room > 0 and 0 < truncation < math.inf):
            return math.nan
        self._looks.append((attempt.basis.steps, math.log(truncation)))
        # The error falls by fits and starts, so its rate is taken over several looks.
        (then, log_then), (now, log_now) = self._looks[-4:][0], self._looks[-1]
        if not log_now < log_then:
            return math.inf if then < now else (log_now - math.log(room)) / 2
        return (log_now - math.log(room)) * (now - then) / (log_then - log_now)

    def _spread_where_watched(
        self, attempt: Attempt, scale: ErrorScale, rest: Rest, weights: Weights
    ) -> float:
        """At a few nodes only, which spares the making of all scores while they are rough."""
        basis, shape = attempt.basis, attempt.shape
        places = np.append(shape.watched, scale.w.argmax())
        places = places[shape.split.inside[places] & (places < len(self._head.values))]
        factors = rest.coefficients / basis.lengths[: basis.steps]
        values = np.einsum("j,ji", factors, basis.vectors[: basis.steps].take(places, axis=1))
        total, power = picked(self._head, places), attempt.start.power
        add_terms(total, [(weights.log_scale, Wide(np.maximum(values, 0), power=power))])
        spreads = ratios(Wide(scale.w[places], power=power), total, weights.log_scale)
        return float(spreads.max(initial=0.0))

    def _weights_at(self, attempt: Attempt, growth: float) -> Weights | None:
        if not 0 < growth <= 2 * attempt.radius:
            return None
        return weights_after(self.problem.series, attempt.shape.k, growth, self._forecast.target)

    def _total(self, attempt: Attempt, rest: Rest, weights: Weights) -> Wide:
        values, *copy = new_vectors(3, len(self._head.values))
        combination(attempt.basis, rest.coefficients, values)
        np.maximum(values, 0, out=values)  # The true rest is not negative.
        total = Wide(copy[0], copy[1].view(np.int64))
        total.values[:], total.exponents[:] = self._head[:2]
        add_terms(total, [(weights.log_scale, Wide(values, power=attempt.start.power))])
        return total

    def _iterate(self, attempt: Attempt) -> Solution:
        weights = self._weights_at(attempt, attempt.radius)
        if not weights:
            return self.solution(self._head, None)
        return self.solution(self._total(attempt, Rest(attempt.basis, weights), weights), None)

    def solution(self, total: Wide, bound: Vector | None) -> Solution:
        operator = self.problem.operator
        return Solution(
            operator.leave(total.values),
            log_scale=self.problem.series.log_scale,
            exponents=operator.restored(total.exponents),
            error_bound=None if bound is None else operator.restored(bound),
            method="hybrid",
        )

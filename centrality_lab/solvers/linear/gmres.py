"""Restarted GMRES for (I − δM) x = b, fitted on a sample of the entries.

Each cycle begins with the true residual and samples its largest entries, so what one sample misses
the next one sees. A quick cycle only multiplies, and so costs little more than its products. A
deep one also makes its vectors orthogonal on the sample, which lets it run much longer.

A quick cycle gains only a few digits, so on a large graph its vectors are kept in float32, which
halves the memory that they pass through. x and its residual keep all their digits.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base import progress
from centrality_lab.base.types import Integers, Vector
from centrality_lab.kernels import Operator, combine, extremes, new_vectors, peak, peak_places
from centrality_lab.solvers.krylov.arnoldi import norm, orthogonalise
from centrality_lab.solvers.krylov.lanczos import basis_capacity
from centrality_lab.solvers.linear.solver import LinearSolver
from centrality_lab.solvers.rounding import UNIT

_QUICK_STEPS = 12
_DEEP_STEPS = 40
_TILES = 1024
_NEAR, _WORST_TILES = 128, 16
"""So many more entries are sampled, from so many tiles."""
_PATIENCE = 6
"""So many cycles in a row may fail to lower the residual."""
_FAST_FALL = 3
"""A step seldom lowers the residual by more than this factor."""
_LARGE = 1 << 17
"""From so many entries on, a vector of float64 outgrows a core's own cache."""
_NARROW = 1e20
"""float32 has the range for scores that differ by no more than this factor."""


class Gmres(LinearSolver):
    name = "gmres"

    def __init__(
        self,
        operator: Operator,
        delta: float,
        deep: bool = True,
        expected: int = 500,
        trial: float = math.inf,
    ) -> None:
        """A solve ends near `trial` products if its trend needs over `expected` more.

        Past that, it may take twice as many: to finish late is cheaper than to begin again.
        """
        super().__init__(operator, delta)
        self._deep, self._expected, self._trial = deep, expected, trial

    def solve(self, right: Vector, scaling: Vector, target: float) -> Vector:
        return self.improve(right.copy(), right, scaling, target)

    def improve(self, x: Vector, right: Vector, scaling: Vector, target: float) -> Vector:
        """If it stalls, it gives the x that it has."""
        operator, began = self.operator, self.matvecs
        capacity = basis_capacity(operator, 1 + (_DEEP_STEPS if self._deep else _QUICK_STEPS))
        least, most = extremes(scaling)
        rough = not self._deep and operator.size >= _LARGE and most <= _NARROW * least
        vectors = new_vectors(capacity, operator.size, np.float32 if rough else np.float64)
        residual = new_vectors(1, operator.size)[0] if rough else vectors[0]
        residuals: list[float] = []
        means: list[float] = []
        with progress.task("GMRES", unit="products") as advance:
            while True:
                self._multiply(x, residual, -1.0)
                combine(residual, 1.0, np.ones(1), right[None])  # It adds `right`, on all threads.
                reach = _within_reach(scaling, x, target)
                places = _sample(residual, reach)
                sizes = abs(residual[places] * reach[places])
                residuals.append((worst := float(sizes.max())) / target)
                means.append(float(sizes.mean()))
                if not self._goes_on(residuals, means, self.matvecs - began, capacity):
                    return x
                unit = worst / least if rough else 1.0
                if rough:
                    np.multiply(residual, 1 / unit, out=vectors[0], casting="same_kind")
                fit = _Fit(vectors, places, unit * reach[places])
                self._cycle(vectors, fit, target / 2 if self._deep else target)
                advance(fit.steps + 1)
                # With the powers at hand, adding the fit's own residual is one more step for free.
                factors = fit.factors() if self._deep else np.append(1.0, fit.factors())
                combine(x, 1.0, unit * factors, vectors)

    def _cycle(self, vectors: NDArray[Any], fit: "_Fit", target: float) -> None:
        while (j := fit.steps) < len(vectors) - 1 and not (j and fit.worst < target):
            steps = 1
            if vectors.dtype == np.float32:
                # Products are quicker in runs. The runs start short, since a cycle may end soon.
                needed = np.log(fit.worst / target) / math.log(_FAST_FALL)
                steps = int(min(needed, j + 2, len(vectors) - 1 - j)) if needed > 1 else 1
                self.operator.powers(vectors[j : j + steps + 1], self.delta)
                self.matvecs += steps
            else:
                self._multiply(vectors[j], vectors[j + 1], 0.0)
            if not all(fit.extend(self._deep) for _ in range(steps)):
                return

    def _goes_on(self, residuals: list[float], means: list[float], used: int, cycle: int) -> bool:
        if not (1 < residuals[-1] < math.inf and used < 2 * self._expected):
            return False
        earlier, lately = residuals[:-_PATIENCE], residuals[-_PATIENCE:]
        if earlier and min(lately) > 0.9 * min(earlier):
            return False
        if 1 < used <= self._trial < used + cycle:
            # The first cycle often leaves the worst entry as it was, so the mean gives the trend.
            fallen = math.log(means[0] / means[-1])
            return fallen * self._expected >= math.log(residuals[-1]) * (used - 1)
        return True

    def _multiply(self, x: Vector, out: Vector, shift: float) -> None:
        self.operator.multiply(x, out, self.delta, shift)
        self.matvecs += 1


def _within_reach(scaling: Vector, x: Vector, target: float) -> Vector:
    """The scaling, lowered where x is so large that its rounding alone would miss the target."""
    noise = 8 * UNIT / target
    if noise * peak(x, scaling) <= 1:
        return scaling
    return scaling / np.maximum(noise * abs(x) * scaling, 1)


class _Fit:
    """The combination of the vectors that best cancels the first, which is the residual."""

    def __init__(self, vectors: NDArray[np.floating], places: Integers, scaling: Vector) -> None:
        self._vectors, self._places, self._scaling = vectors, places, scaling
        # float32's own noise ends a cycle before one pass of orthogonalisation falls short.
        self._noise, self._passes = (1e-6, 1) if vectors.dtype == np.float32 else (1e-11, 2)
        self._newest = self._sample_of(0)
        self._residual = self._newest * self._scaling
        self._basis = np.empty((len(vectors), len(self._places)))
        self._triangle = np.zeros((len(vectors),) * 2)
        self._parts: list[float] = []

    @property
    def steps(self) -> int:
        return len(self._parts)

    @property
    def worst(self) -> float:
        return float(abs(self._residual).max())

    def extend(self, deep: bool) -> bool:
        """Take in the newest vector, which is δM times the one before, unless it adds nothing."""
        j = self.steps
        vector, self._newest = self._newest, self._sample_of(j + 1)
        column = (vector - self._newest) * self._scaling
        before = norm(column)
        self._triangle[:j, j] = parts = orthogonalise(column, self._basis[:j], self._passes)
        self._triangle[j, j] = length = norm(column)
        if not length > self._noise * before:
            return False
        self._basis[j] = column / length
        self._parts.append(float(np.einsum("i,i", self._basis[j], self._residual)))
        self._residual -= self._parts[-1] * self._basis[j]
        if deep:  # The same steps on the whole vector.
            factors = np.eye(j + 1)[j] - np.append(0.0, parts)
            combine(self._vectors[j + 1], -1 / length, factors / length, self._vectors)
            self._newest = self._sample_of(j + 1)
        return True

    def factors(self) -> Vector:
        triangle = self._triangle[: self.steps, : self.steps]
        return np.asarray(np.linalg.solve(triangle, self._parts), np.float64)

    def _sample_of(self, j: int) -> Vector:
        return self._vectors[j].take(self._places).astype(np.float64, copy=False)


def _sample(residual: Vector, scaling: Vector) -> Integers:
    """The place of each tile's largest scaled entry, and half as many that are evenly spaced.

    A few nodes that pass the residual round may share a tile, so the worst tiles give more.
    """
    width = len(residual) // _TILES
    if width < 4:
        return np.arange(len(residual))
    peaks = peak_places(residual, scaling, _TILES)
    worst = np.argsort(abs(residual[peaks] * scaling[peaks]), kind="stable")[-_WORST_TILES:]
    near = (worst[:, None] * len(residual) // _TILES + np.arange(width + 1)).ravel()
    near = near[near < len(residual)]
    sizes = abs(residual[near] * scaling[near])
    near = near[np.argpartition(sizes, -min(_NEAR, len(near)))[-_NEAR:]]
    return np.concatenate([peaks, near, np.arange(0, len(residual), 2 * width)])

"""Proving, node by node, a solution of (I − δM) x = b that came from any solver.

The inverse of I − δM is non-negative. So the error is at most z, for any z ≥ 0 with
(I − δM) z ≥ |residual|. If |residual| ≤ η b, then η times the true solution is such a z.
"""

import math

import numpy as np

from centrality_lab.kernels import Vector
from centrality_lab.solvers.forms import UNIT
from centrality_lab.solvers.linear import LinearSolver


class Certifier:
    """Gives M x, which is the sum over k ≥ 1 of δᵏ⁻¹ Mᵏ b, with a bound on its relative error."""

    def __init__(self, solver: LinearSolver, right: Vector, doubt: float) -> None:
        self._solver = solver
        self._solve = solver.solve
        self._delta = solver.delta
        self._nodes = slice(solver.operator.n_nodes)
        self._right = right
        self._rounding = (solver.operator.roundings + 4) * UNIT + doubt

    def certify(self, x: Vector | None, tol: float) -> tuple[Vector, Vector | float] | None:
        """The bound is inf if nothing could be proven. None if x is not even positive."""
        if x is None or not self._positive(x):
            return None
        gain, residual = self._residual(x)
        slack = self._slack(x, residual)
        plain = float((slack / self._right[self._nodes]).max()) + self._rounding
        if plain <= tol:
            return gain, plain
        if abs(residual[self._nodes] / slack).max() > 0.75:
            # More than rounding is left, so a step of refinement will help.
            correction = self._solve(residual, self._gauge(self._rounding * x), 0.25)
            if correction is not None and self._positive(x + correction):
                x = x + correction
                gain, residual = self._residual(x)
                slack = self._slack(x, residual)
                plain = float((slack / self._right[self._nodes]).max()) + self._rounding
        plain = plain if plain < 1 else math.inf
        return gain, plain if plain <= tol else np.minimum(self._second_order(gain, slack), plain)

    def _second_order(self, gain: Vector, slack: Vector) -> Vector | float:
        """At a hub, x is so large that its rounding alone exceeds tol × b. Then solve for z."""
        padded = np.zeros(len(gain))
        padded[self._nodes] = slack
        z = self._solve(padded, self._gauge(padded), 0.125)
        if z is None or not self._positive(z):
            return math.inf
        spread = self._multiply(z)
        margin = (z - self._delta * spread - self._rounding * z)[self._nodes]
        if not margin.min() > 0:
            return math.inf
        error = np.divide(spread, gain, out=np.zeros(len(gain)), where=gain > 0)
        error = error * (slack / margin).max() + self._rounding
        # So far it is relative to the computed score, and the true one may be smaller.
        return error / (1 - error) if error.max() < 0.5 else math.inf

    def _residual(self, x: Vector) -> tuple[Vector, Vector]:
        gain = self._multiply(x)
        return gain, self._right - x + self._delta * gain

    def _slack(self, x: Vector, residual: Vector) -> Vector:
        """A bound on the exact residual."""
        return (abs(residual) * (1 + self._rounding) + self._rounding * x)[self._nodes]

    def _gauge(self, scale: Vector) -> Vector:
        return np.divide(1, scale, out=np.zeros(len(scale)), where=scale > 0)

    def _positive(self, x: Vector) -> bool:
        return bool(x[self._nodes].min() > 0 and x.max() < 1e150)

    def _multiply(self, x: Vector) -> Vector:
        self._solver.matvecs += 1
        return self._solver.operator.multiply(x)

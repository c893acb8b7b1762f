"""A geometric φ on random walks: a few terms show the scores' sizes, and a linear solver goes on.

These walks mix slowly, so their counts seldom take the shape that the method hybrid waits for.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from centrality_lab.kernels import Wide, extremes, plain_floats, ratios
from centrality_lab.runtime import clock
from centrality_lab.solvers.linear.certificate import Residual
from centrality_lab.solvers.linear.geometric import solution_of
from centrality_lab.solvers.linear.gmres import Gmres
from centrality_lab.solvers.linear.solver import LinearSolver
from centrality_lab.solvers.linear.systems import ConjugateGradients
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.rounding import UNIT
from centrality_lab.solvers.series import neumann
from centrality_lab.solvers.series.counts import Walks, WalkSum

LONG_SERIES = 400
"""From so many terms on, sparse factors or deep cycles pay."""
_WORTHWHILE = 64


def suits(problem: Problem) -> bool:
    linear = problem.series.ratio and problem.random_walk and problem.walk.on_nodes
    return bool(linear) and problem.terms_needed() >= _WORTHWHILE


def solve_all(problems: Sequence[Problem]) -> list[Solution]:
    """Where the proof fails, the series goes on from where it was left."""
    sums = {problem: _LinearSum(problem) for problem in problems}

    def shortcut(walks: Walks, heads: Mapping[Problem, WalkSum]) -> dict[Problem, Solution]:
        with np.errstate(all="ignore"):  # Whatever goes wrong here fails the proof.
            found = {each: sums[each].look(walks, heads[each].catch_up()) for each in heads}
        return {problem: solution for problem, solution in found.items() if solution}

    return [
        replace(solution, matvecs=solution.matvecs + sums[problem].solver.matvecs)
        for problem, solution in zip(problems, neumann.sum_series(problems, shortcut), strict=True)
    ]


class _LinearSum:
    """One sum's one try. If too few terms were in to prove its x, later ones may still do so."""

    def __init__(self, problem: Problem) -> None:
        operator, form = problem.operator, problem.series.form
        assert form
        self._problem, self._began = problem, clock.now()
        terms = int(problem.terms_needed())
        self.solver: LinearSolver = (
            ConjugateGradients(operator, form.rate)
            if operator.symmetric
            else Gmres(operator, form.rate, terms > LONG_SERIES, expected=terms, trial=terms / 5)
        )
        self._right = operator.enter(problem.sources)
        self._target = 0.49 * problem.tol  # Half of tol is left for normalising.
        self._rounding = (operator.roundings + 4) * UNIT + form.doubt
        self._residual: Residual | None = None
        self._due: float = 0

    def look(self, walks: Walks, head: Wide) -> Solution | None:
        k, solver = walks.k, self.solver
        if k < self._due or not (self._residual or self._is_ready(walks, head)):
            return None
        self._due = math.inf
        if (x := plain_floats(head)) is None:
            return None
        x *= solver.delta
        x += self._right
        # The series does better where digits are short, or scores too far apart for float64.
        least, most = extremes(x)
        if not (8 * (k + 1) * self._rounding < self._target and least > 1e-150 and most < 1e150):
            return None
        scaling = 1 / x
        scaling[x == 0] = 0
        if not self._residual:
            solved = solver.improve(x, self._right, scaling, 0.7 * self._target / (k + 1))
            if solved is None:
                return None
            self._residual = Residual(solver, solved, self._right, self._rounding)
        bound = self._residual.bound(scaling, k + 1)
        if not bound <= self._target:
            self._due = 1.25 * k
            return None
        solution = solution_of(self._problem, solver, self._residual.gain, bound, self._began)
        return replace(solution, matvecs=k)

    def _is_ready(self, walks: Walks, head: Wide) -> bool:
        k = walks.k
        before, alive = (int(np.count_nonzero(walks[j].values != 0)) for j in (k - 2, k))
        # Where the walks are running out, as on an acyclic graph, the series will soon end.
        if (before - alive) * _WORTHWHILE > 2 * alive:
            return False
        if self._problem.sources is None:
            return True
        # Far nodes have their size once a term adds little to them.
        little, weight = 0.3 * math.sqrt(1 - self.solver.delta), self._problem.series.log_weight
        return all(ratios(walks[j], head, weight(j)).max() <= little for j in (k, k - 1))

"""The method: the series runs, and each sum leaves it for a basis as soon as that looks good.

A sum whose proof fails goes on with the series from where it left. What a sum does depends on
nothing but its own φ, so it has the same bits alone as among others.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from centrality_lab.kernels import Operator
from centrality_lab.runtime import clock
from centrality_lab.solvers.hybrid.attempt import Attempt, KrylovSum, most_steps
from centrality_lab.solvers.hybrid.forecast import WORTHWHILE, Forecast
from centrality_lab.solvers.hybrid.shape import LOOK_BACK, Shape
from centrality_lab.solvers.hybrid.steady import steady_growth, steady_sum
from centrality_lab.solvers.krylov.lanczos import basis_capacity
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.series import neumann
from centrality_lab.solvers.series.counts import Walks, WalkSum

_WASTE = 0.25
"""The products that may go to attempts with no end in sight, as a share of the series'."""
_LEAST_STEPS = 10
# A sum waits for one of just two losses, so that the sums of a call start together.
_LOSSES = (32.0, 3.0)
_SPARE = 2.5
"""The bound comes to about so many times the loss."""


def solve_all(problems: Sequence[Problem], wasted: Sequence[int] = ()) -> list[Solution]:
    """Problems with one matrix and one start. Each may have `wasted` products already."""
    route = _Route()
    watched = [
        route.add(*each) for each in zip(problems, wasted or [0] * len(problems), strict=True)
    ]
    solutions = neumann.sum_series(
        watched, route.shortcut if _in_range(watched[0].operator) else None
    )
    return [
        replace(solution, matvecs=solution.matvecs + route.spent[problem])
        for problem, solution in zip(watched, solutions, strict=True)
    ]


def _in_range(operator: Operator) -> bool:
    """Whether the factors of a Krylov step can neither overflow nor underflow."""
    sizes = (operator.norm, operator.mass.min(initial=1), operator.mass.max(initial=1))
    return all(1e-100 < size < 1e100 for size in sizes)


def _has_room(operator: Operator) -> bool:
    """Whether memory holds a basis that is long enough to be of use."""
    return basis_capacity(operator, _LEAST_STEPS + 1) > _LEAST_STEPS


class _Route:
    def __init__(self) -> None:
        self.spent: dict[Problem, int] = {}
        """Each sum's products beside those of the series."""
        self._wasted: dict[Problem, int] = {}
        self._next: dict[Problem, int] = {}
        """The length at which a sum may next leave."""
        self._before: Shape | None = None
        self._began = clock.now()

    def add(self, given: Problem, wasted: int) -> Problem:
        """The problem, with a watcher whose steps count the products of failed attempts too."""

        def watcher(step: int, make: Callable[[], Solution]) -> None:
            step += self.spent[problem]
            given.report(step, lambda: replace(make(), matvecs=step))

        problem = replace(given, watcher=given.watcher and watcher)
        self.spent[problem], self._next[problem], self._wasted[problem] = 0, 0, wasted
        return problem

    def shortcut(self, walks: Walks, heads: Mapping[Problem, WalkSum]) -> dict[Problem, Solution]:
        k = walks.k
        waiting = [problem for problem in heads if self._next[problem] <= k + LOOK_BACK]
        if not (waiting and (_is_due(k) or _is_due(k + LOOK_BACK))):
            return {}
        shape, sums = Shape(waiting[0], walks, self._before), []
        if not (_has_room(walks.operator) or waiting[0].graph.directed):
            self._before = shape
            return self._without_basis(shape, walks, heads) if _is_due(k) else {}
        for problem in waiting:
            forecast = Forecast(problem, k, shape.growth)
            if self._budget(problem, forecast.terms) < _LEAST_STEPS:
                self._next[problem] = 2 * k + LOOK_BACK  # The counts may yet grow faster.
            elif shape.looks_back and _is_due(k) and self._next[problem] <= k:
                steps = self._steps(problem, shape, forecast)
                sums += (
                    [KrylovSum(problem, k, heads[problem].catch_up(), forecast, *steps)]
                    if steps
                    else []
                )
        solutions = self._attempt(shape, sums) if sums else {}
        if any(self._next[problem] <= k + LOOK_BACK for problem in waiting):
            shape.keep(walks)
            self._before = shape
        return solutions

    def _budget(self, problem: Problem, terms: int) -> int:
        return int(_WASTE * terms) - self.spent[problem] - self._wasted[problem]

    def _steps(self, problem: Problem, shape: Shape, forecast: Forecast) -> tuple[int, int] | None:
        """The budget and the limit of a basis that begins now, unless it is better to wait."""
        k, allowed = shape.k, forecast.allowed_loss / _SPARE
        loss = _LOSSES[allowed < _LOSSES[0]]
        # Where the shape is slow to form, a gentle φ need not wait for it.
        overdue = k >= 32 and k & (k - 1) == 0
        if not (overdue or shape.may_have_loss_under(loss)):
            return None
        losses = shape.losses
        if losses.largest > loss and not (
            overdue and min(losses.largest, forecast.loss_at_most(losses.slowest)) <= allowed
        ):
            return None
        budget = self._budget(problem, k if losses.dying else forecast.terms)
        gain = forecast.terms - k
        if losses.remainder:
            slower = problem.series.terms_needed(min(losses.remainder, shape.growth), problem.tol)
            gain -= int(shape.split.share * min(slower, forecast.terms))
        if budget < _LEAST_STEPS or gain < WORTHWHILE:
            return None
        limit = most_steps(problem, shape, gain)
        return min(budget, limit), limit

    def _attempt(self, shape: Shape, sums: list[KrylovSum]) -> dict[Problem, Solution]:
        start, matvecs = shape.start()
        begun = start is not None
        if start:
            Attempt(sums[0].problem, shape, start, max(each.limit for each in sums)).run(sums)
        del start  # The solutions are made in the room that this and the basis leave.
        for each in sums:
            self.spent[each.problem] += matvecs + each.matvecs
            self._next[each.problem] = shape.k + max(shape.k // 2 if begun else 0, 2 * LOOK_BACK)
        found = {each.problem: each.solution(*each.proven) for each in sums if each.proven}
        return self._completed(shape, found, bool(found and shape.losses.remainder))

    def _without_basis(
        self, shape: Shape, walks: Walks, heads: Mapping[Problem, WalkSum]
    ) -> dict[Problem, Solution]:
        limits = shape.growth and steady_growth(walks, shape.split, shape.growth)
        if not limits:
            return {}
        found = {}
        for problem, head in heads.items():
            forecast = Forecast(problem, shape.k, shape.growth)
            if forecast.terms and (
                solution := steady_sum(problem, walks, head, *limits, forecast.target)
            ):
                found[problem] = solution
        outside = walks[shape.k - 1].values[shape.split.outside]
        return self._completed(shape, found, bool(outside.any()))

    def _completed(
        self, shape: Shape, found: dict[Problem, Solution], has_remainder: bool
    ) -> dict[Problem, Solution]:
        """With the scores of the nodes that were split off, if walks go on there."""
        if found and has_remainder:
            split = shape.split
            # Where little is split off each time, the doubling soon leaves the rest to the series.
            wasted = [2 * self._wasted[each] + shape.k + self.spent[each] for each in found]
            remainders = solve_all(
                [split.remainder(problem) for problem in found], wasted if split.share > 0.5 else ()
            )
            for (problem, solution), remainder in zip(found.items(), remainders, strict=True):
                found[problem] = split.filled_in(solution, remainder)
                self.spent[problem] += math.ceil(split.share * remainder.matvecs)
        seconds = clock.now() - self._began
        return {each: replace(found[each], matvecs=shape.k, seconds=seconds) for each in found}


def _is_due(k: int) -> bool:
    """Every fourth length, and later eight for each doubling."""
    return k > 0 and k % max(LOOK_BACK, 1 << max(k.bit_length() - 4, 0)) == 0

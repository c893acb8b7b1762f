"""A series whose terms fall only as a power of k, such as TotalRank's.

No number of terms would do. But the scaled counts y_k = x_k / λᵏ settle into a cycle, so the rest
of the series is the last cycle times sums over φ alone. Write Δ for what a cycle still changes.
If |Δ| ≤ δ v and M v ≤ (1 + ε) λ v, then after m more cycles, or j steps, the counts have moved by
at most m δ (1 + ε)ʲ v. A norm that M does not increase caps that.
"""

import math
from dataclasses import replace

import numpy as np

from centrality_lab.base import progress
from centrality_lab.base.types import Vector
from centrality_lab.errors import TooManyTerms
from centrality_lab.kernels import Wide, add_terms, ratios
from centrality_lab.runtime import clock
from centrality_lab.solvers.phi.far_terms import Terms, far_terms, period_of
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.rounding import UNIT, log_sum
from centrality_lab.solvers.series.counts import KEPT, Walks, WalkSum

WORK = 4e9
"""About how many arcs may be crossed before the error reached has to do."""
MOST_PRODUCTS = 1 << 15
_LONGEST_CYCLE = 420
_STEADY = 1e-12
"""Counts that grow by less in a step are taken to grow by the rounding of λ₁ alone."""


def sum_slowly(problem: Problem) -> Solution:
    """The sum within `tol`, or as near as a few seconds' products bring it."""
    began = clock.now()
    size = len(problem.graph.indices) + 4 * problem.operator.size
    most = min(max(WORK / size, 512), MOST_PRODUCTS)
    with progress.task("Walks", unit="products") as advance:
        run = _Run(problem, advance)
        length = 32
        while True:
            while run.walks.k < length:
                run.step()
            solution, settled = run.attempt()
            worst = float(np.max(solution.error_bound))  # type: ignore[arg-type]
            length = max(2 * length, run.walks.k + 1)
            if worst <= problem.tol or settled or length > most:
                break
    if not worst < math.inf:
        raise TooManyTerms(
            f"The terms fall only as a power of k on this graph, and after {run.walks.k:,} of "
            "them nothing shows that the series converges.",
            "Use a φ that falls faster, or end it at some length.",
            subject=problem.series.name,
        )
    return replace(solution, seconds=clock.now() - began)


class _Run:
    def __init__(self, problem: Problem, advance: progress.Advance) -> None:
        self._problem = problem
        self._advance = advance
        self._operator = operator = problem.operator
        self._log_radius = math.log(problem.radius)
        self.walks = Walks(operator, operator.enter(problem.sources))
        self._head = WalkSum(self.walks, problem.series.log_weight)
        self._seen = WalkSum(self.walks, lambda k: -k * self._log_radius, whole=True)
        self._stride = period_of(problem.series)

    def step(self) -> Wide:
        walks = self.walks
        walks.advance()
        self._advance(1)
        if walks.k % KEPT == 0:
            self._head.catch_up()
            self._seen.catch_up()
        self._problem.report(walks.k, lambda: self._solution(self._head.catch_up(), None))
        return walks[walks.k]

    def attempt(self) -> tuple[Solution, bool]:
        """The sum if the next cycle went on for ever, and whether more products cannot help."""
        period = math.lcm(self._period(), self._stride or 1)
        k, log_radius = self.walks.k, self._log_radius
        total, cycle = self._head.catch_up().widened(), Wide.zeros(self._operator.size)
        tails = [
            far_terms(self._problem.series, log_radius, k + r + 1, period) for r in range(period)
        ]
        for tail in tails:
            x, scale = self.step(), -self.walks.k * log_radius
            if self.walks.k == k + 1:
                first = x.widened()
            add_terms(total, [(log_sum(tail.logs) + scale, x)])
            add_terms(cycle, [(scale, x)])
        # All is held relative to the sum of the counts so far, which is 0 only where they all are.
        seen = self._seen.catch_up().widened()
        old, new = (ratios(x, seen, -(k + 1) * log_radius) for x in (first, self.step()))
        new *= math.exp(-period * log_radius)
        # With a trace of that sum in v, counts that are dying away need not settle.
        v = ratios(cycle, seen) + UNIT
        change = (new - old) / v
        rounding = UNIT * (self._operator.roundings + 4 + 4 * abs(log_radius))
        moved = float(abs(change).max()) + rounding
        growth = max(float(change.max()), 0.0) + rounding

        top = max(log_sum(tail.logs) for tail in tails)
        with np.errstate(all="ignore"):
            reached = ratios(seen, total, top)
            unit = v[: len(reached)] * reached
            cap = 2 * unit
            if growth > _STEADY:
                unreached = (reached == 0) & (moved < math.inf)
                cap = np.where(unreached, 0, np.maximum(unit, self._cap(total, top)))
            error = self._drift(tails, top, k, period, (moved, growth), unit, cap)
            if growth <= _STEADY:
                error[total.values == 0] = 0
        error = np.nan_to_num(error, nan=math.inf, posinf=math.inf)
        logs = self._problem.series.log_weights(self.walks.k)
        error += rounding * self.walks.k + UNIT * (
            64 + 8 * abs(logs[logs > -math.inf]).max(initial=0)
        )
        return self._solution(total, error), moved <= 2 * rounding

    def _drift(
        self,
        tails: list[Terms],
        top: float,
        k: int,
        period: int,
        rates: tuple[float, float],
        unit: Vector,
        cap: Vector,
    ) -> Vector:
        """Each node's error, if its counts drift by `unit` times the rates, up to `cap`."""
        moved, growth = rates
        steps = np.concatenate([tail.lengths for tail in tails]) - k
        masses = np.exp(np.concatenate([tail.logs for tail in tails]) - top)
        drift = moved * (steps / period) * np.exp(growth * steps)
        doubt = sum(np.exp(tail.log_doubt - top) for tail in tails)
        if self._stride is None:  # Samples say little of a φ that is not smooth.
            doubt += 4 * masses[steps > 4096].sum()
        error = np.full(len(unit), math.inf)
        for limit in (2, 1e2, 1e4, 1e6):
            near = drift <= limit
            each = unit * (masses[near] @ drift[near] + doubt)
            error = np.fmin(error, each + cap * masses[~near].sum() if not near.all() else each)
        return error

    def _cap(self, total: Wide, top: float) -> Vector:
        """exp(top) × a bound on all later scaled counts, relative to `total`."""
        problem, operator, k = self._problem, self._operator, self.walks.k
        mass = operator.mass if len(operator.mass) else np.ones(operator.size)
        if operator.symmetric:
            x = self.walks[k].widened()
            logs = np.log(x.values) + x.exponents * math.log(2) - k * self._log_radius
            log_norm = logs.max() if problem.random_walk else log_sum(2 * logs) / 2
            return ratios(Wide(np.ones(operator.size)), total, log_norm + top)
        if problem.random_walk:
            return ratios(Wide(1 / mass), total, math.log(problem.start.sum()) + top)
        return np.full(len(total.values), math.inf)

    def _period(self) -> int:
        """The number of steps after which the counts come nearest to where they are now."""
        if self._operator.symmetric:
            return 2
        walks, seen = self.walks, self._seen.catch_up().widened()
        start = ratios(walks[walks.k], seen, -walks.k * self._log_radius)
        distances = []
        for _ in range(min(walks.k // 2, _LONGEST_CYCLE)):
            x = self.step()
            distances.append(abs(ratios(x, seen, -walks.k * self._log_radius) - start).max())
        enough = 4 * min(distances) + 1e-12 * start.max()
        return int(np.argmax(np.array(distances) <= enough)) + 1

    def _solution(self, total: Wide, error: Vector | None) -> Solution:
        operator = self._operator
        return Solution(
            operator.leave(total.values),
            self.walks.k,
            log_scale=self._problem.series.log_scale,
            exponents=operator.restored(total.exponents),
            error_bound=None if error is None else operator.restored(error),
            method="neumann",
        )

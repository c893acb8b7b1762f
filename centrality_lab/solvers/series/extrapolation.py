"""An exponential φ with a huge λ₁, which would need about λ₁ terms.

Long before that, the counts at each node settle to a steady growth, and the rest of the series
can be summed for each growth rate rather than for each node.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from centrality_lab.base import progress
from centrality_lab.base.types import Vector
from centrality_lab.kernels import Wide, add_terms, ratios
from centrality_lab.solvers.phi.series import MAX_TERMS
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.rounding import UNIT, log_sum
from centrality_lab.solvers.series.counts import KEPT, Walks, WalkSum
from centrality_lab.solvers.series.neumann import rounding_allowance

WORTHWHILE = 5000
"""βλ₁ from which this is tried."""
LARGEST = 1e14
"""βλ₁ past which log scores could not tell nodes apart."""
_LOG_2 = math.log(2)


@dataclass(frozen=True)
class _Groups:
    """Nodes by growth rate, rising. Group 0 has those whose terms are already dying away."""

    of_node: NDArray[np.intp]
    log_rates: Vector
    spreads: Vector


def extrapolate(problem: Problem) -> Solution | None:
    """The sum, or None if the counts do not settle well before the series itself would end."""
    operator, series = problem.operator, problem.series
    assert series.exponential
    period = 2 if operator.symmetric else 60
    walks = Walks(operator, operator.enter(problem.sources))
    head = WalkSum(walks, series.log_weight)

    def step() -> Wide:
        walks.advance()
        advance(1)
        if walks.k % KEPT == 0:
            head.catch_up()
        return walks[walks.k]

    length = 128
    with progress.task("Walks", unit="products") as advance:
        while length <= min(series.exponential[0] * problem.radius / 8, MAX_TERMS / 4):
            while walks.k < length - period:
                step()
            earlier = walks[walks.k].widened()
            for _ in range(period):
                step()
            groups = _settled(problem, earlier, walks[length].widened(), length, period)
            if groups is not None:
                total, tail = head.catch_up().widened(), Wide.zeros(operator.size)
                for _ in range(period):
                    x = step()
                    add_terms(tail, [(0.0, _rest(problem, groups, x, walks.k, period))])
                add_terms(total, [(0.0, tail)])
                share = ratios(tail, total)
                if share[groups.of_node == 0].max() <= problem.tol / 2:
                    return _solution(problem, groups, total, share, walks.k)
            length *= 2
    return None


def _settled(problem: Problem, earlier: Wide, later: Wide, k: int, period: int) -> _Groups | None:
    """The groups, if each grows at one rate and takes next to nothing from the others."""
    operator, series = problem.operator, problem.series
    assert series.exponential
    beta = series.exponential[0]
    with np.errstate(all="ignore"):
        logs = np.log(later.values / earlier.values)
        logs = (logs + (later.exponents - earlier.exponents) * _LOG_2) / period
    slow = math.log(k / 4 / beta)
    fast = np.flatnonzero(logs > slow)
    fast = fast[np.argsort(logs[fast])]
    rates = logs[fast]
    if not len(fast) or rates[-1] == math.inf:
        return None
    rounding = UNIT * (operator.roundings + 4 * abs(rates[-1]))
    starts = np.append(True, np.diff(rates) > 4 * rounding)
    low, high = rates[starts], rates[np.append(starts[1:], True)]
    if (high - low > 4 * rounding).any():
        return None
    of_node = np.zeros(operator.size, np.intp)
    of_node[fast] = np.cumsum(starts)
    groups = _Groups(of_node, np.append(slow, (low + high) / 2), np.append(0, high - low))

    arcs = problem.matrix().tocoo()
    group = operator.restored(of_node)
    with np.errstate(divide="ignore"):
        counts = np.log(operator.leave(later.values)) + operator.restored(later.exponents) * _LOG_2
    across = (group[arcs.row] != group[arcs.col]) & (counts[arcs.col] > -math.inf)
    to, origin, weight = arcs.row[across], arcs.col[across], arcs.data[across]
    given = np.log(weight) + counts[origin] - counts[to] - groups.log_rates[group[to]]
    return groups if ((group[origin] < group[to]) & (given < -80)).all() else None


def _rest(problem: Problem, groups: _Groups, x: Wide, k: int, period: int) -> Wide:
    """The terms of lengths k, k + period, k + 2 period, …, given the counts x of length k."""
    assert problem.series.exponential
    beta, lag = problem.series.exponential
    # Beyond this, the terms before k are nothing, and every residue has an equal share of exp.
    closed = max(4 * k + 400, 50 / (1 - math.cos(2 * math.pi / period)))
    lengths = np.arange(k, 2 * closed, period)
    weights = (lengths - 1) * math.log(beta) - gammaln(lengths + 1 - lag)
    large, small = np.zeros((2, len(groups.log_rates)))
    for group, log_rate in enumerate(groups.log_rates.tolist()):
        growth = beta * math.exp(log_rate)
        if growth >= closed:
            large[group] = growth
            small[group] = (lag - 1) * math.log(beta) + (lag - k) * log_rate - math.log(period)
        else:
            small[group] = log_sum(weights + (lengths - k) * log_rate)
    # The large part is split alone, so that its rounding is the same for every residue.
    whole, fraction = np.divmod(large / _LOG_2, 1)
    more, fraction = np.divmod(fraction + small / _LOG_2, 1)
    x, group_of = x.widened(), groups.of_node
    exponents = (whole + more).astype(np.int64)
    return Wide(x.values * np.exp2(fraction)[group_of], x.exponents + exponents[group_of])


def _solution(problem: Problem, groups: _Groups, total: Wide, share: Vector, k: int) -> Solution:
    operator, series = problem.operator, problem.series
    assert series.form
    doubt = groups.spreads + UNIT * (operator.roundings + 8 + 4 * abs(groups.log_rates))
    growth = series.form.rate * np.exp(groups.log_rates)
    uncertain = np.expm1((doubt + series.form.doubt) * (growth + 8 * k))
    uncertain[0] = 1
    rounding = rounding_allowance(problem, k, total) + 4 * UNIT * k * abs(groups.log_rates).max()
    return Solution(
        operator.leave(total.values),
        k,
        log_scale=series.log_scale,
        exponents=operator.restored(total.exponents),
        error_bound=operator.restored(share * uncertain[groups.of_node]) + rounding,
        # The doubt about a rate is common to all its nodes, and so blurs no order among them.
        resolution=rounding,
        method="neumann",
    )

"""The rest of a series in closed form, for a graph so large that no Krylov basis fits in memory.

If the counts grew by a factor between `low` and `high` over the last two steps at every node, then
they do so over any two later steps, since M has no negative entry. That encloses the rest from both
sides, and the two sides meet as fast as power iteration converges. It needs no vector of its own.
"""

import math
from typing import Any

import numpy as np

from centrality_lab.kernels import add_terms, ratios
from centrality_lab.solvers.hybrid.proof import weights_after
from centrality_lab.solvers.hybrid.shape import picked
from centrality_lab.solvers.hybrid.split import Split
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.rounding import UNIT
from centrality_lab.solvers.series.counts import Walks, WalkSum
from centrality_lab.solvers.series.neumann import rounding_allowance

_PIECE = 1 << 18
_NEARLY = 1e-6
"""A look at the growth ends as soon as it differs by more than this among the nodes."""


def steady_growth(walks: Walks, split: Split, growth: float) -> tuple[float, float] | None:
    """Limits on the growth of a step inside `split`, given an estimate; None if they lie apart."""
    power, size = math.frexp(growth)[1], walks.operator.n_states
    new, old = walks[walks.k], walks[walks.k - 2]
    new = new._replace(power=new.power - 2 * power)
    low, high = math.inf, 0.0
    pieces: list[Any] = [slice(at, min(at + _PIECE, size)) for at in range(0, size, _PIECE)]
    for some in [np.arange(0, size, size // 256 + 1), *pieces]:
        top, bottom = picked(new, some), picked(old, some)
        watched = split.inside[some] & ((top.values > 0) | (bottom.values > 0))
        found = ratios(top, bottom)[watched]
        low, high = min(low, found.min(initial=math.inf)), max(high, found.max(initial=0.0))
        if not high <= low * (1 + _NEARLY):
            return None
    if not 0 < low <= high < math.inf:
        return None
    doubt = (walks.operator.roundings + 4) * UNIT
    return math.ldexp(math.sqrt(low) * (1 - doubt), power), math.ldexp(
        math.sqrt(high) * (1 + doubt), power
    )


def steady_sum(
    problem: Problem, walks: Walks, head: WalkSum, low: float, high: float, target: float
) -> Solution | None:
    """The sum, if these limits on the growth prove it to `target`. Then `head` is used up."""
    k, operator, series = walks.k, walks.operator, problem.series
    weights = weights_after(series, k, high, target)
    if not weights:
        return None
    total, log_growth = head.catch_up(), math.log(high)
    terms, worst, left_out = [], 0.0, 0.0
    # A term of odd j comes from the counts before the last, and so grows for one step more.
    for odd in (0, 1):
        values, j = weights.values[odd::2], np.arange(odd, len(weights.values), 2)
        whole = float(values.sum())
        if whole < 1e-100:  # φ skips these lengths, or nearly so, and they are left out.
            tail = series.log_tail(k - odd, 2 * log_growth, 2)
            left_out += float(ratios(walks[k - odd], total, tail).max())
            continue
        lacking = -(values * np.expm1((j + odd) * math.log1p((low - high) / high))).sum()
        tail = series.log_tail(k + int(j[-1]), 2 * log_growth, 2) + j[-1] * log_growth
        worst = max(worst, (lacking + math.exp(min(tail - weights.log_scale, 0))) / whole)
        terms.append((weights.log_scale + math.log(whole) + odd * log_growth, walks[k - odd]))
    worst += left_out
    rounding = weights.rounding + rounding_allowance(problem, k, total)
    rounding += UNIT * (1000 + 4 * abs(log_growth) + 4 * abs(weights.log_scale))
    bound = float(worst + rounding) * (1 + 1e-6) / (1 - min(worst, 0.5))
    if not (bound <= target and worst < 0.5):
        return None
    add_terms(total, terms)
    return Solution(
        operator.leave(total.values),
        log_scale=problem.series.log_scale,
        exponents=operator.restored(total.exponents),
        error_bound=bound,
        method="hybrid",
    )

"""The arrays behind a result."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.kernels import times_two_to
from centrality_lab.measures.ties import tied_ranks
from centrality_lab.solvers import Solution


class Scores(Protocol):
    """One value for each node. Reading them gives no notice."""

    @property
    def scores(self) -> Vector: ...

    @property
    def log_scores(self) -> Vector: ...

    @property
    def ranks(self) -> Vector: ...

    @property
    def error_bound(self) -> Vector | None: ...

    @property
    def standard_error(self) -> Vector | None: ...


@dataclass(frozen=True, eq=False)
class SolvedScores:
    """A solver's solution as scores. Each array is worked out when it is first read."""

    solution: Solution
    resolution: float
    """The relative error that decides ties, where the solution states none."""
    log_offset: float = -math.inf
    """The logarithm of what is added to every score: the walk of length 0."""
    log_total: float = 0.0
    """The logarithm of what every score is then divided by."""
    added_error: float = 0.0
    small_is_central: bool = False

    @cached_property
    def scores(self) -> Vector:
        solution = self.solution
        with np.errstate(over="ignore"):
            scores = scaled(
                solution.values, solution.exponents, solution.log_scale - self.log_total
            )
            if self.log_offset > -math.inf:
                scores = scores + np.exp(self.log_offset - self.log_total)
        return scores

    @cached_property
    def log_scores(self) -> Vector:
        solution = self.solution
        with np.errstate(divide="ignore", invalid="ignore"):
            logs = np.log(solution.values) + solution.log_scale
            if solution.exponents is not None:
                logs += solution.exponents * math.log(2)
            if self.log_offset > -math.inf:
                logs = np.logaddexp(logs, self.log_offset)
                noisy = np.flatnonzero(solution.values < 0)
                if len(noisy):
                    logs[noisy] = np.log(self.scores[noisy]) + self.log_total
        return logs - self.log_total

    @property
    def ranks(self) -> Vector:
        # Before Python 3.12, cached_property would let only one result be ranked at a time.
        if "_ranks" not in vars(self):
            vars(self)["_ranks"] = self._rank()
        return vars(self)["_ranks"]

    def _rank(self) -> Vector:
        # From the solution, since an offset keeps the order but may swamp the digits that show it.
        solution = self.solution
        stated = (solution.resolution, solution.error_bound, self.resolution)
        error = next(each for each in stated if each is not None)
        values, exponents = solution.values, solution.exponents
        if exponents is not None:
            present = exponents[values != 0]
            if not len(present) or np.ptp(present) < 600:
                values, exponents = (
                    np.ldexp(values, exponents - present.max(initial=-(2**60))),
                    None,
                )
        ranks = tied_ranks(values, exponents, error)
        return len(ranks) + 1 - ranks if self.small_is_central else ranks

    @property
    def error_bound(self) -> Vector | None:
        bound = self.solution.error_bound
        return (
            None if bound is None else bound + np.full(len(self.solution.values), self.added_error)
        )

    @property
    def standard_error(self) -> Vector | None:
        """In the scores' own unit."""
        solution = self.solution
        if solution.standard_error is None:
            return None
        spread = abs(solution.values) * solution.standard_error
        with np.errstate(over="ignore"):
            return scaled(spread, solution.exponents, solution.log_scale - self.log_total)


def scaled(values: Vector, exponents: NDArray[np.int64] | None, log_factor: float) -> Vector:
    """values × 2^exponents × exp(log_factor), with no overflow on the way."""
    if exponents is None and abs(log_factor) < 700:
        return values * math.exp(log_factor) if log_factor else values
    power = round(log_factor / math.log(2))
    powers = power + (0 if exponents is None else exponents)
    return times_two_to(values * math.exp(log_factor - power * math.log(2)), powers)

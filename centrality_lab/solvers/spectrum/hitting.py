"""The Perron vector and its proof from products alone, for any non-negative operator M.

Take x > 0 on the entries that walks from an anchor reach, and let (M x)ᵢ / xᵢ vary there by a
relative s. Then Pᵢⱼ = Mᵢⱼ xⱼ / (λ₁ xᵢ) is within s of a Markov chain, and it fixes f = truth / x.
If that chain hits the anchor within K steps with a chance of p or more, from wherever it starts,
then f varies by at most ((1 + s)ᴷ − 1) / p. All other entries are 0 if their walks grow slower.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from centrality_lab.base.types import Integers, Mask, Vector
from centrality_lab.kernels import Operator, Wide, ratios
from centrality_lab.kernels.arcs import arcs_of
from centrality_lab.solvers.rounding import UNIT
from centrality_lab.solvers.series.counts import KEPT, Walks, WalkSum
from centrality_lab.solvers.spectrum.correction import correct
from centrality_lab.solvers.spectrum.cycles import cycle_upstream
from centrality_lab.solvers.spectrum.enclosure import Enclosure, bound_from
from centrality_lab.solvers.spectrum.power import (
    NEARLY_CONVERGED,
    growth_after,
    places_of,
    power_iteration,
)
from centrality_lab.solvers.spectrum.starts import (
    QUICK_STEPS,
    by_arnoldi,
    by_lanczos,
    is_thin,
    most_steps,
    patience_on,
)
from centrality_lab.solvers.walks.all_walks import Walk

_ANCHORS_TRIED = 32
_NOISE = 1e-8
"""Beside the largest entry of a Krylov vector, smaller ones may be true zeros."""


class _Visits:
    """The walks from an anchor, which show what it reaches, and their sum with weights λ₁⁻ᵏ."""

    def __init__(self, operator: Operator, anchor: Integers, radius: float) -> None:
        start = np.zeros(operator.size)
        start[anchor] = 1
        self.anchor = anchor
        self.walks = Walks(operator, start)
        self.total = WalkSum(self.walks, lambda k: -k * math.log(radius), whole=True)


@dataclass(frozen=True)
class _Hit:
    """From any entry, the chain hits the anchor within so many steps with at least this chance."""

    steps: int
    chance: float
    together: float
    """How nearly the anchor's entries have one value of f: 1 for a single entry."""

    def bound(self, spread: float) -> float:
        if not self.chance:
            return math.inf
        drift = math.expm1(self.steps * spread)
        return bound_from((drift / self.chance + 8 * spread) / self.together)


@dataclass
class _Search:
    """The products of one attempt, each kind of which ends after `patience` steps."""

    walk: Walk
    operator: Operator
    radius: float
    patience: int
    matvecs: int = 0

    def find_support(self, x: Vector) -> tuple[_Visits, Mask, bool]:
        """An anchor, the entries that hold x, and whether they are just what the anchor reaches."""
        left, covered = x.copy(), np.zeros(len(x), bool)
        for turn in range(_ANCHORS_TRIED):
            # On a directed graph the largest entry may only lie downstream of what feeds it.
            place = int(left.argmax())
            feeder = self._feeder_of(left, x) if turn else place
            chosen = feeder if left[feeder] else place
            visits = _Visits(self.operator, self._anchor_at(chosen, x), self.radius)
            reached = self._reached_from(visits)
            if reached is None:
                break
            covered |= reached
            left[covered], left[chosen] = 0, 0
            if left.max() <= _NOISE * x.max():
                return visits, covered, bool(np.array_equal(covered, reached))
        return visits, covered | (x > _NOISE * x.max()), False

    def _feeder_of(self, left: Vector, x: Vector) -> int:
        """The place of a node on the cycle that feeds the largest node of `left`."""
        operator, walk = self.operator, self.walk
        if operator.symmetric:
            return int(left.argmax())
        node = int(operator.restored(left).argmax())
        node = cycle_upstream(walk.graph, operator.restored(x), node, walk.on_nodes)
        return int(operator.arranged(np.arange(operator.n_nodes) == node).argmax())

    def _anchor_at(self, place: int, x: Vector) -> Integers:
        """Non-backtracking walks are spread over so many states that one would be hit too seldom.

        So a node's states serve together, if each has nearly the whole of the node's row.
        """
        n = self.operator.n_nodes
        if self.walk.on_nodes or place >= n:
            return np.array([place])
        arcs = arcs_of(self.walk.graph)
        states = n + np.arange(arcs.indptr[place], arcs.indptr[place + 1], dtype=np.intp)
        if not len(states) or x[states].min() >= 0.75 * x[place]:
            return np.append(place, states)
        back = states[x[states].argmin()]  # It leads to where most of the node's walks come from.
        return np.array([back if x[back] > 0 and arcs.sources[back - n] >= n else place])

    def _reached_from(self, visits: _Visits) -> Mask | None:
        operator = self.operator
        if self.walk.has_symmetric_matrix:
            reached = operator.components == operator.components[visits.anchor[0]]
            reached[operator.n_states :] = False
            return reached
        reached, count = visits.walks[0].values > 0, 0
        while count < (count := int(np.count_nonzero(reached))):
            if visits.walks.k == self.patience:
                return None
            self._advance(visits, 1)
            reached |= visits.walks[visits.walks.k].values > 0
        return reached

    def _advance(self, visits: _Visits, steps: int) -> None:
        for _ in range(steps):
            visits.walks.advance()
            if visits.walks.k % KEPT == 0:
                visits.total.catch_up()
        self.matvecs += steps

    def outgrows(self, support: Mask, low: float) -> bool:
        """Whether the spectral radius of all that lies outside `support` is under `low`."""
        start = self.operator.ones() * ~support
        others = np.flatnonzero(start)
        walks = Walks(self.operator, start)
        while len(others) and walks.k < self.patience:
            self.matvecs += (steps := 1 + walks.k // 4)
            if growth_after(walks, steps, low / 4)[others].max() < 1.25 * low * (1 - 1e-13):
                return True
        return not len(others)

    def prove(
        self,
        x: Wide,
        visits: _Visits,
        support: Mask,
        low: float,
        high: float,
        tol: float,
        slack: float,
    ) -> tuple[Wide, float]:
        """x, perhaps with better digits, and a bound on its error. Work ends once that is `tol`."""
        watched, spread = places_of(self.operator, support), high / low - 1 + 2 * UNIT
        best, hit = math.inf, None
        for latest in self._hits(x, visits, watched, spread + abs(math.log(self.radius / high))):
            before, bound = best, latest.bound(spread)
            if bound < best:
                best, hit = bound, latest
            # Far from tol, a correction gains more from a product than the walks do.
            enough = 0.5 if bound > 4 * tol and not len(x.exponents) else 0.95
            if best <= tol or enough * before < bound < math.inf:
                break
        if hit is None or best <= tol or len(x.exponents):
            return x, best
        target, stall = 0.8 * spread * tol / best, max(16, hit.steps)
        radius = (low + high) / 2
        better = correct(self.operator, x.values, watched, radius, target, stall, self.patience)
        if better is None:
            return x, best
        self.matvecs += better.matvecs
        bound = hit.bound(better.spread + 3 * slack) + 2 * UNIT
        return (Wide(x.values + better.correction), bound) if bound < best else (x, best)

    def _hits(
        self, x: Wide, visits: _Visits, watched: slice | Integers, doubt: float
    ) -> Iterator[_Hit]:
        """For ever more steps. `doubt` is that of the radius with which visits are weighted."""
        anchor, walks = visits.anchor, visits.walks
        logs = [x.log_at(place) for place in anchor]
        share = math.exp(min(logs) - max(logs))
        # A state's row is that share of its node's or more, so their values of f are close.
        together = 1 - 2 * (1 - share) - 1e-6
        if len(x.exponents):
            x = Wide(x.values, x.exponents - x.exponents[anchor[0]])
        while together > 0 and walks.k < self.patience:
            self._advance(visits, KEPT * (1 + walks.k // 24) - walks.k % KEPT)
            if walks.k * doubt > 1e-3:
                return  # Beyond this, 0.99 would not cover the error of the radius in the visits.
            # The visits that are expected from an entry, over the most that one can expect from
            # the anchor itself, are at most the chance of a hit.
            expected = ratios(visits.total.catch_up(), x)
            most = float(expected[anchor].max()) + 1 / (share * float(x.values[anchor[0]]))
            yield _Hit(walks.k, 0.99 * float(expected[watched].min()) / most, together)


def limit_by_products(
    walk: Walk, start: Vector | None, tol: float | None, slack: float = 0.0, last: bool = False
) -> Enclosure | None:
    """The limit from `start`, by default **1**; with no `tol`, only the radius is proven.

    It is None where components rival or factors would be quicker, unless this is the `last` way
    that is left. `slack` is the relative error that the entries of M already have.
    """
    graph, operator, first = walk.graph, walk.operator, walk.operator.enter(start)
    most = most_steps(graph)
    patience = patience_on(graph, most) if last else patience_on(graph)
    if operator.symmetric:
        rough = by_lanczos(operator, first, patience)
    else:
        brief = operator.size < 2000 and not last
        rough = by_arnoldi(operator, first, patience_on(graph, QUICK_STEPS) if brief else patience)
    if not (rough.converged or last or not is_thin(graph)) or not 0 < rough.radius < math.inf:
        return None
    search = _Search(walk, operator, rough.radius, most if last else QUICK_STEPS, rough.matvecs)
    visits, support, alone = search.find_support(rough.x)
    if not (alone or last):
        return None
    target = 0.0 if tol is None else min(tol * 1e-5, NEARLY_CONVERGED / 8)
    found = power_iteration(operator, rough.x * support, support, rough.radius, target, patience)
    unfinished = not found.spread <= NEARLY_CONVERGED
    if unfinished and not last and is_thin(graph):
        return None
    allowance = (operator.roundings + 3) * UNIT + slack
    x, low, high = found.x, found.least * (1 - allowance), found.most * (1 + allowance)
    certain = alone and 0 < low < high < math.inf and search.outgrows(support, low * (1 - slack))
    if not (certain or last or unfinished):
        return None
    bound = math.inf
    if certain and tol:
        x, bound = search.prove(x, visits, support, low, high, tol, slack)
    in_order = operator.restored if walk.on_nodes else np.asarray
    return Enclosure(
        in_order(x.values * support),
        in_order(x.exponents) if len(x.exponents) else None,
        low,
        high if certain else operator.growth * (1 + allowance),
        found.spread + 2 * allowance,
        "lanczos" if operator.symmetric else "arnoldi",
        search.matvecs + found.matvecs,
        certain,
        bound,
        (found.least + found.most) / 2 if found.spread <= 1e-13 else rough.radius,
    )

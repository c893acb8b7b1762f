"""Whether the walk counts have taken the shape of all later ones. These are estimates: they
choose when to begin a basis, and no bound rests on them.

A basis from x makes errors in proportion to x at each node, and they grow as λ₁ does. A node's
*loss* is how many times its count exceeds the part of it that will grow so fast. Its relative
error is that many times the least possible.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from centrality_lab.base.types import Integers, Vector
from centrality_lab.kernels import Wide, extremes, new_vectors, peak, ratios, times_two_to
from centrality_lab.solvers.hybrid.split import Split, anchor_of
from centrality_lab.solvers.problem import Problem
from centrality_lab.solvers.series.counts import Walks

LOOK_BACK = 4
_NEARLY = 0.9
"""A node whose growth over two steps is this near to the whole's has no loss to speak of."""
_FRONT = 4.0
"""One whose growth is this many times the whole's is only now being reached."""
_LIFT = 1024
_WATCHED = 256


@dataclass(frozen=True)
class BasisStart:
    """What a basis starts from: the latest counts, over 2^power."""

    vector: Vector
    power: int
    scaling: Vector
    """One over the size that each entry should be judged against, or 0."""
    lift: Vector | None
    """A large vector on the remainder, where that feeds the rest. Added to w, it keeps the
    remainder's errors from counting as those of other nodes."""


@dataclass(frozen=True)
class Losses:
    largest: float
    """The largest loss, where the fastest walks reach."""
    slowest: float
    """The least growth there, over the whole's."""
    remainder: float
    """The largest growth elsewhere, or 0 if no walks are left there."""
    dying: bool
    """Whether the walks to some node have just run out, as soon all may."""


class Shape:
    """The counts at one length. `before` is the last shape that was kept."""

    def __init__(self, problem: Problem, walks: Walks, before: "Shape | None") -> None:
        self._problem, self._operator = problem, walks.operator
        self.k = walks.k
        self._new, self._last, self._old = (walks[walks.k - back] for back in range(3))
        self.looks_back = bool(before and before.k == self.k - LOOK_BACK)
        """Whether losses can be estimated."""
        self._older: Wide = before._new if before else self._old
        self._owns_older = before is not None
        self._split: Split | None = before._split if before else None
        size = self._operator.n_states
        self.watched: Integers = (
            before.watched if before else np.arange(0, size, size // _WATCHED + 1)
        )
        """Where the loss was last the largest; at first, a sample."""
        self._power = self._new.power
        if len(self._new.exponents):
            self._power += int(
                self._new.exponents.max(where=self._new.values > 0, initial=-(2**60))
            )
        self._counts = self._plain(self._new)

    def keep(self, walks: Walks) -> None:
        """Hold on to what the next shape needs, since the walks reuse their vectors."""
        self._new = walks.saved(self._older if self._owns_older else None)
        self._older = self._counts = None  # type: ignore[assignment]

    @cached_property
    def growth(self) -> float:
        """An estimate of λ₁, or 0."""
        old = self._plain(self._old, self._old.power - self._new.power)
        top, bottom = (float(np.einsum("i,i", self._counts, each)) for each in (self._counts, old))
        if not 1e-200 < top < 1e200:
            counts = self._counts / (extremes(self._counts)[1] or 1.0)
            top, bottom = (float(np.einsum("i,i", counts, each)) for each in (self._counts, old))
        if not (0 < bottom < math.inf and top < math.inf):
            return 0.0
        return math.sqrt(top / bottom) * 2.0 ** ((self._new.power - self._old.power) / 2)

    @cached_property
    def split(self) -> Split:
        problem, split = self._problem, self._split
        if split and split.anchor is None:
            return split
        # Random walks grow alike in every part that they cannot leave, so none is the fastest.
        if problem.random_walk and not problem.graph.directed:
            self._split = Split(problem, None)
            return self._split
        anchor = anchor_of(problem, self._counts)
        if not split or split.anchor != anchor:
            split = Split(problem, anchor)
        self._split = Split(problem, None) if problem.random_walk and split.share > 0.5 else split
        return self._split

    def may_have_loss_under(self, limit: float) -> bool:
        """A look at the watched nodes, which spares a survey of all."""
        places = self.watched[(self._split or self.split).inside[self.watched]]
        losses = self._losses_at(places, self._growths(self._new, self._old, places))
        return bool(losses.max(initial=1.0) <= limit)

    @cached_property
    def losses(self) -> Losses:
        growths, outside = self._growths(self._new, self._old, slice(None)), self.split.outside
        elsewhere = growths[outside]
        remainder = math.sqrt(elsewhere.max(initial=0.0, where=elsewhere < math.inf)) * self.growth
        if self._new.values[outside].any():
            remainder = remainder or self.growth
        ended = np.flatnonzero(growths == 0)
        dying = bool(self._old.values[ended].any())
        growths[outside] = 1.0
        growths[ended] = 1.0
        places = np.flatnonzero((growths < _NEARLY) | (growths > _FRONT))
        if not len(places):
            return Losses(1.0, math.sqrt(_NEARLY), remainder, dying)
        growths = growths.take(places)
        losses = self._losses_at(places, growths)
        self.watched = places[np.argpartition(losses, -min(len(places), _WATCHED))[-_WATCHED:]]
        slowest = math.sqrt(growths.min()) if growths.max() <= _FRONT else 0.0
        return Losses(float(losses.max()), slowest, remainder, dying)

    def _losses_at(self, places: Any, growths: Vector) -> Vector:
        """As if each count were the sum of two powers, of which one is λ₁'s."""
        earlier = self._growths(self._old, self._older, places)
        with np.errstate(all="ignore"):
            losses = growths * (earlier + (1 - earlier) ** 2 / (growths - earlier))
        losses[~(growths > earlier) | (earlier == 0)] = math.inf
        losses[(growths >= _NEARLY) | (growths == 0)] = 1.0
        losses[growths > _FRONT] = math.inf
        return losses

    def _growths(self, top: Wide, bottom: Wide, places: Any) -> Vector:
        """Over two steps, and over the whole's."""
        return ratios(picked(top, places), picked(bottom, places), -2 * math.log(self.growth))

    def _plain(self, x: Wide, shift: int = 0) -> Vector:
        """x over 2^(power + shift), in which small entries may be lost."""
        powers = x.power - self._power - shift
        if len(x.exponents):
            return times_two_to(x.values, x.exponents + powers)
        return np.ldexp(x.values, powers) if powers else x.values

    def start(self) -> tuple[BasisStart | None, int]:
        """None if float64 cannot hold it, or the remainder still counts; and the products used."""
        outside, counts = self.split.outside, self._counts
        feeds = self._problem.graph.directed and self.losses.remainder > 0
        shift = math.frexp(extremes(counts)[1])[1]
        vector, sizes = new_vectors(2, len(counts))
        np.ldexp(counts, -shift, out=vector)
        exact = (vector if shift > 0 else counts) > 2.0**-900
        if not feeds:
            vector[outside], exact[outside] = 0.0, True
        if (~exact & (self._new.values > 0)).any():
            return None, 0
        # From chosen nodes of a bipartite graph, every other count is 0.
        steps = self._new.power - self._last.power
        factor = math.ldexp(self.growth, -steps - shift)
        np.multiply(self._plain(self._last, -steps), factor, out=sizes)
        sizes += vector
        lift = None
        if feeds:
            lift = np.zeros(len(sizes))
            lift[outside], sizes[outside] = sizes[outside], 0.0
            inflow = peak(self._operator.multiply(lift), _inverted(sizes.copy())) / self.growth
            if not inflow < 1 / 4:
                return None, 1
            lift *= 1 / 4 / max(inflow, 1e-30)
            sizes[outside] = lift[outside] * max(1 / _LIFT, 4 * inflow)
        else:
            sizes[outside] = 0.0
        return BasisStart(vector, self._power + shift, _inverted(sizes), lift), int(feeds)


def picked(x: Wide, places: Any) -> Wide:
    return Wide(x.values[places], x.exponents[places] if len(x.exponents) else x.exponents, x.power)


def _inverted(sizes: Vector) -> Vector:
    """One over each size, or 0 for 0, in its place."""
    sizes[sizes <= 2.0**-1000] = math.inf
    return np.divide(1, sizes, out=sizes)

"""The walk counts x_k = Mᵏ start, one length after another, at any size; and sums of them."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from centrality_lab.base.types import Vector
from centrality_lab.kernels import Operator, Wide, add_terms, extremes, new_vectors, times_two_to

KEPT = 4
_FLOOR = 2.0**-960


class Walks:
    """The last few counts.

    They share one power of two for as long as float64's range allows. Then each component has its
    own, which the plain product still serves, and at last each node.
    """

    def __init__(self, operator: Operator, start: Vector, shift: float = 0.0) -> None:
        self.operator = operator
        self.shift = shift
        """Each step multiplies by M + shift × I."""
        self.k = 0
        self._room = list(new_vectors(KEPT, operator.size))
        self._room[0][:] = start
        self._kept: dict[int, Wide] = {0: Wide(self._room[0])}
        self._least = 0.0
        """No positive entry of the latest vector is smaller, and none is above 1."""
        self._wide_from = math.inf

    def __getitem__(self, k: int) -> Wide:
        return self._kept[k % KEPT]

    def saved(self, unused: Wide | None) -> Wide:
        """The latest counts, which later steps leave alone. They may overwrite `unused` instead."""
        x = self[self.k]
        if self._wide_from <= self.k:
            return Wide(x.values.copy(), x.exponents.copy(), x.power)
        self._room[self.k % KEPT] = unused.values if unused else new_vectors(1, len(x.values))[0]
        return x

    def release(self) -> None:
        """Free the counts, once every sum has caught up and no more are wanted."""
        self._kept.clear()
        self._room.clear()

    def advance(self) -> None:
        operator = self.operator
        power = min(max(math.frexp(operator.norm + self.shift)[1], -1000), 1000)
        factor = 2.0**-power
        shrinks = operator.least * min(factor, 1.0)
        if self.shift:
            shrinks = min(shrinks, self.shift * factor)
        if self._wide_from > self.k and self._least * shrinks < _FLOOR:
            self._rescale(shrinks)
        x, old = self[self.k], self._kept.get((self.k + 1) % KEPT)
        if self._wide_from <= self.k:
            reusable = self._wide_from <= self.k + 1 - KEPT
            y = old if old and reusable else Wide.zeros(operator.size)
            operator.multiply_wide(x, y, self.shift)
        else:
            out = self._room[(self.k + 1) % KEPT]
            values = operator.multiply(x.values, out, factor, self.shift * factor)
            y = Wide(values, x.exponents, x.power + power)
            self._least *= shrinks
        self.k += 1
        self._kept[self.k % KEPT] = y

    def _rescale(self, shrinks: float) -> None:
        """Bring the largest entry just under 1, or widen if the smallest could then underflow."""
        x, room = self[self.k], self._room[self.k % KEPT]
        least, most = extremes(x.values)
        power = math.frexp(most)[1]
        self._least = min(math.ldexp(least, -power), 1.0)
        if self._least * shrinks >= _FLOOR:
            x = Wide(np.ldexp(x.values, -power, out=room), x.exponents, x.power + power)
        else:
            powers = self._powers_by_component(x.values)
            values = times_two_to(x.values, -powers)
            self._least = float(values.min(where=x.values > 0, initial=1.0))
            if self._least * shrinks >= _FLOOR:
                room[:] = values
                x = Wide(room, powers + (x.exponents if len(x.exponents) else 0), x.power)
            else:
                x, self._wide_from = x.widened(), self.k
                self._room.clear()
        self._kept[self.k % KEPT] = x

    def _powers_by_component(self, values: Vector) -> NDArray[np.int64]:
        component, largest = self.operator.components, np.zeros(len(values))
        np.maximum.at(largest, component, values)
        return np.frexp(largest[component])[1].astype(np.int64)


class WalkSum:
    """Σ weight(k) x_k over the lengths from 1 that the walks have reached."""

    def __init__(
        self, walks: Walks, log_weight: Callable[[int], float], whole: bool = False
    ) -> None:
        """Unless `whole`, only the entries that give the nodes' scores are summed."""
        self._walks = walks
        self._log_weight = log_weight
        self._total = Wide.zeros(walks.operator.size if whole else walks.operator.scored)
        self._k = 0

    def catch_up(self) -> Wide:
        """The sum so far. Call it at least every KEPT steps."""
        lengths = range(self._k + 1, self._walks.k + 1)
        add_terms(self._total, [(self._log_weight(k), self._walks[k]) for k in lengths])
        self._k = self._walks.k
        return self._total

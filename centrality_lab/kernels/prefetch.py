"""Asking for a vector's entries ahead of their use, and finding out whether that pays."""

from collections.abc import Callable
from time import perf_counter

from centrality_lab.runtime.jit import intrinsic

prefetch = intrinsic("prefetch")

# A smaller vector stays in a core's own cache.
_LEAST_ENTRIES = 1 << 17
_TRIAL_EVERY = 16


class PrefetchSwitch:
    """Runs a product with or without prefetching, whichever has lately been the quicker.

    Prefetching halves the time where the vector comes from memory, and adds half where it is in
    the cache. Which it is depends on the machine and on its other users. No result depends on it.
    """

    def __init__(self, entries: int) -> None:
        self._large = entries >= _LEAST_ENTRIES
        self._calls = 0
        self._seconds = {False: (0.0, 0.0), True: (0.0, 0.0)}
        """The last two times of each way."""

    @property
    def pays(self) -> bool:
        return min(self._seconds[True]) < min(self._seconds[False])

    def run(self, product: Callable[[bool], object]) -> None:
        if not self._large:
            product(False)
            return
        self._calls += 1
        ahead = self.pays ^ (self._calls % _TRIAL_EVERY == 0)
        began = perf_counter()
        product(ahead)
        self._seconds[ahead] = (self._seconds[ahead][1], perf_counter() - began)

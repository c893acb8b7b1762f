"""Asking for a vector's entries ahead of their use, and finding out whether that pays."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# A smaller vector stays in a core's own cache.
_LEAST_ENTRIES = 1 << 17
_TRIAL_EVERY = 16


@intrinsic
def prefetch(typing: Any, array: Any, at: Any = None) -> Any:
    """Start loading array[at] into the second-level cache. It cannot fault, whatever `at` is."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        whole = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, whole, whole, whole])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, whole(0), whole(2), whole(1)])
        return context.get_dummy_value()

    return types.none(array, types.uint64), build


class Pacer:
    """Runs a product with or without prefetching, whichever has lately been the quicker.

    Prefetching halves the time where the vector comes from memory, and adds half where it is in
    the cache. Which it is depends on the machine and on its other users. No result depends on it.
    """

    def __init__(self, entries: int) -> None:
        self._large = entries >= _LEAST_ENTRIES
        self._calls = 0
        self._seconds = {False: (0.0, 0.0), True: (0.0, 0.0)}
        """The last two times of each way."""

    def run(self, product: Callable[[bool], object]) -> None:
        if not self._large:
            product(False)
            return
        self._calls += 1
        ahead = min(self._seconds[True]) < min(self._seconds[False])
        ahead ^= self._calls % _TRIAL_EVERY == 0
        began = perf_counter()
        product(ahead)
        self._seconds[ahead] = (self._seconds[ahead][1], perf_counter() - began)

"""Compiling with Numba: cached, free of the interpreter lock, announced and timed."""

import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from centrality_lab import progress
from centrality_lab.runtime import clock

F = TypeVar("F", bound=Callable[..., Any])


def jit(function: F, **options: Any) -> F:
    """Compile on first use. No fastmath: the error bounds rely on the order of additions."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        # Numba caches beside the source or, where that is read-only, in the user's cache folder.
        # It watches only the kernel's own file: after changing a part that kernels in other files
        # call, change those files too, or an updated clone will run the old code.
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Neither can be written.
        return cast(F, numba.njit(**options)(function))


def kernel(function: F) -> F:
    """`jit` for code that makes no array: it counts no references, which threads fight over."""
    return jit(function, _nrt=False)


def inner(function: F, **options: Any) -> F:
    """A part of a kernel. Only compiled code can call it, which makes it quick to compile."""
    options |= {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(error_model="numpy", forceinline=True, **options)(function))


def reordering(function: F) -> F:
    """An `inner` part whose sums may be taken in any fixed order, so that they vectorise."""
    return inner(function, fastmath={"reassoc"})


class _CompilerTime(event.Listener):
    """Keeps the time spent compiling, or loading from the cache, out of timings."""

    def __init__(self) -> None:
        self._local = threading.local()

    def on_start(self, _: object) -> None:
        self._local.__dict__.setdefault("starts", []).append(perf_counter())

    def on_end(self, _: object) -> None:
        starts = self._local.starts
        start = starts.pop()
        if not starts:
            clock.leave_out(perf_counter() - start)


class _Announcer(event.Listener):
    announced = False

    def on_start(self, _: object) -> None:
        if not self.announced:
            self.announced = True
            progress.announce("Compiling kernels for this machine; later runs reuse them.")

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compiler_lock", _CompilerTime())
event.register("numba:compile", _Announcer())

"""A stopwatch that leaves out one-off costs, such as compilation."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

_local = threading.local()


def now() -> float:
    """Seconds on this thread's clock, which stands still during what is left out."""
    stopped_at: float | None = getattr(_local, "stopped_at", None)
    return perf_counter() - getattr(_local, "left_out", 0.0) if stopped_at is None else stopped_at


def leave_out(seconds: float) -> None:
    """Take time that has just passed off this thread's clock."""
    _local.left_out = getattr(_local, "left_out", 0.0) + seconds


@contextmanager
def paused() -> Iterator[None]:
    """Stop this thread's clock."""
    outer = getattr(_local, "stopped_at", None)
    start = _local.stopped_at = now()
    try:
        yield
    finally:
        _local.stopped_at, _local.left_out = outer, perf_counter() - start

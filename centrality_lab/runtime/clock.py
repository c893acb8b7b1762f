"""A stopwatch that leaves out one-off costs, such as compilation."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter

_local = threading.local()


def now() -> float:
    """Seconds on this thread's clock, which stands still during what is left out."""
    return perf_counter() - getattr(_local, "left_out", 0.0)


def leave_out(seconds: float) -> None:
    """Take time that has just passed off this thread's clock."""
    _local.left_out = getattr(_local, "left_out", 0.0) + seconds


@contextmanager
def paused() -> Iterator[None]:
    """Stop this thread's clock."""
    start = now()
    try:
        yield
    finally:
        leave_out(now() - start)

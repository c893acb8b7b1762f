"""Large pieces of working memory, of which a little is kept from one use to the next.

The C allocator reuses small pieces, but returns large ones to the system. A virtual machine soon
hands them to its host, and getting them again can take longer than the work that is done in them.
"""

import mmap
import sys
import weakref
from collections import deque
from contextlib import suppress

import numpy as np

from centrality_lab.base.types import Vector

LARGE_BYTES = 1 << 22
"""Smaller pieces are left to the allocator."""
KEPT_BYTES = 1 << 26
"""The most that is held while no one uses it."""

_spare: deque[mmap.mmap] = deque(maxlen=1)


def working_memory(entries: int) -> Vector:
    """Like `np.empty`. The memory may be lent again once the array and all its views are gone."""
    if sys.platform == "linux" and 8 * entries > LARGE_BYTES:
        with suppress(OSError):  # If memory has run out, NumPy says so below.
            piece = _piece(8 * entries)
            array = np.frombuffer(piece, count=entries)
            weakref.finalize(array, _take_back, piece).atexit = False
            return array
    return np.empty(entries)


if sys.platform == "linux":

    def _piece(size: int) -> mmap.mmap:
        with suppress(IndexError):
            if len(spare := _spare.pop()) >= size:
                return spare
        piece = mmap.mmap(-1, size, mmap.MAP_PRIVATE)
        with suppress(OSError):  # Not every system has huge pages.
            piece.madvise(mmap.MADV_HUGEPAGE)
        return piece

    def _take_back(piece: mmap.mmap) -> None:
        with suppress(OSError):  # A process that has locked its memory cannot give up a part.
            if len(piece) > KEPT_BYTES:
                piece.madvise(mmap.MADV_DONTNEED, KEPT_BYTES)
            _spare.append(piece)

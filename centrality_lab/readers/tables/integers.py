"""The fast path for large edge lists whose labels are integers.

It takes the layout that the general path found, and gives up on any line that is not plainly
regular. So all judgement, and every message, stays with the general path.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from centrality_lab.graph import Edges
from centrality_lab.readers.decoding import line_offset
from centrality_lab.readers.tables.table import Layout, Table
from centrality_lab.runtime.threads import thread_map

MIN_BYTES = 2 << 20
"""A smaller file is read before the compiler has loaded."""

_PIECE = 1 << 20
_SEPARATORS = tuple(" \t,;|")


class _Piece(NamedTuple):
    """What was found in a piece of the text, whose edges were stored from `start` on."""

    start: int
    size: int
    largest: int
    unread: bool


def read_integers(table: Table, layout: Layout, weighted: bool) -> Edges | None:
    """The edges exactly as the general path gives them, or None if it must read them itself."""
    file, cells = table.file, layout.first[1]
    if file is None or len(file.utf8) < MIN_BYTES or table.separator not in _SEPARATORS:
        return None
    source, target, weight = layout.columns
    if layout.direction is not None or len(cells) != layout.width:
        return None
    if not (cells[source].isdigit() and cells[target].isdigit()):
        return None
    from centrality_lab.readers.tables import scanner

    texts = _pieces(file.utf8, line_offset(file.utf8, layout.first[0]))
    starts = np.cumsum([0, *thread_map(scanner.count_lines, texts)]).tolist()
    weights = np.empty(starts[-1]) if weighted and weight is not None else None
    for kind in (np.int32, np.int64):
        ends: NDArray[Any] = np.empty((2, starts[-1]), kind)
        pieces = _scan(texts, starts, ord(table.separator), layout, ends, weights)
        if all(piece.size != scanner.TOO_WIDE for piece in pieces):
            break
    if any(piece.size < 0 for piece in pieces):
        return None
    count = _close_gaps(pieces, [*ends, *([] if weights is None else [weights])])
    labels, sources, targets = _number(ends[:, :count], max(piece.largest for piece in pieces))
    if weights is not None:
        return Edges(labels, sources, targets, weights[:count])
    unread = any(piece.unread for piece in pieces)
    return Edges(labels, sources, targets, unread_weights=count * unread)


def _pieces(data: bytes, start: int) -> list[NDArray[np.uint8]]:
    """Views of whole lines, each ending with a line feed."""
    whole = np.frombuffer(data, np.uint8)
    pieces = []
    while stop := data.find(b"\n", min(start + _PIECE, len(data) - 1)) + 1:
        pieces.append(whole[start:stop])
        start = stop
        if stop == len(data):
            return pieces
    return [*pieces, np.frombuffer(data[start:] + b"\n", np.uint8)]


def _scan(
    texts: list[NDArray[np.uint8]],
    starts: list[int],
    separator: int,
    layout: Layout,
    ends: NDArray[np.integer],
    weights: NDArray[np.float64] | None,
) -> list[_Piece]:
    from centrality_lab.readers.tables import scanner

    source, target, weight = layout.columns
    shape = (separator, layout.width, (source, target, -1 if weight is None else weight))
    most = int(np.iinfo(ends.dtype).max)

    def scan(index: int) -> _Piece:
        text, start, stop = texts[index], starts[index], starts[index + 1]
        spans = np.empty((0 if weights is None else stop - start, 2), np.int32)
        found = scanner.scan(text, *shape, most, ends[0, start:], ends[1, start:], spans)
        size = found[0]
        if weights is not None and size > 0:
            if (values := _weights(text, spans[:size])) is None:
                size = scanner.IRREGULAR
            else:
                weights[start : start + size] = values
        return _Piece(start, size, *found[1:])

    return thread_map(scan, range(len(texts)))


def _weights(text: NDArray[np.uint8], spans: NDArray[np.int32]) -> NDArray[np.float64] | None:
    """Converted by NumPy, which rounds as Python does."""
    from centrality_lab.readers.tables import scanner

    cells = np.zeros((len(spans), int(np.diff(spans).max())), np.uint8)
    if not scanner.gather(text, spans, cells):
        return None
    try:
        with np.errstate(all="ignore"):
            values = cells.view(f"S{cells.shape[1]}").ravel().astype(np.float64)
    except ValueError:
        return None
    return values if ((values >= 0) & (values < np.inf)).all() else None


def _close_gaps(pieces: list[_Piece], arrays: list[NDArray[Any]]) -> int:
    """Empty lines and comments leave room unused at the end of their piece."""
    count = 0
    for start, size, _, _ in pieces:
        for array in arrays if start != count else ():
            array[count : count + size] = array[start : start + size]
        count += size
    return count


def _number(ends: NDArray[np.integer], largest: int) -> tuple[Any, ...]:
    """The labels in order, and the sources and targets as positions among them."""
    from centrality_lab.readers.tables import scanner

    if largest < 4 * ends.size:
        seen = np.zeros((2, largest + 1), bool)
        thread_map(lambda side: scanner.mark(ends[side], seen[side]), range(2))
        labels = np.flatnonzero(seen[0] | seen[1]).astype(np.int64, copy=False)
        if len(labels) <= largest:
            position = np.empty(largest + 1, ends.dtype)
            position[labels] = np.arange(len(labels), dtype=ends.dtype)
            thread_map(lambda side: scanner.renumber(ends[side], position), range(2))
        return pd.Index(labels, copy=False), *ends
    index = pd.Index(np.union1d(*map(pd.unique, ends)).astype(np.int64))
    positions = np.empty(ends.shape, np.int32 if len(index) < 2**31 else np.int64)
    for start in range(0, ends.shape[1], _PIECE):
        for side in range(2):
            part = (side, slice(start, start + _PIECE))
            positions[part] = index.get_indexer(pd.Index(ends[part].astype(np.int64)))
    return index.copy(), *positions  # The copy leaves the hash table behind.

"""The compiled loops of the fast path. Importing this module loads Numba."""

import numpy as np
from numpy.typing import NDArray

from centrality_lab.runtime.jit import jit

IRREGULAR, TOO_WIDE = -1, -2
MAX_CELL = 256

_TAB, _LF, _CR, _SPACE, _HASH, _PERCENT, _PLUS, _MINUS = b"\t\n\r #%+-"
_ZERO, _ONE, _NINE, _BRACE = b"019{"
# Unsigned positions spare each access Numba's test for a negative index.
_STEP, _BASE, _TEN = np.uint64(1), np.uint64(_ZERO), np.uint64(10)

Bytes = NDArray[np.uint8]


@jit
def count_lines(text: Bytes) -> int:
    count = 0
    for i in range(len(text)):
        count += text[i] == _LF
    return count


@jit
def scan(
    text: Bytes,
    separator: int,
    width: int,
    columns: tuple[int, int, int],
    most: int,
    sources: NDArray[np.integer],
    targets: NDArray[np.integer],
    spans: NDArray[np.int32],
) -> tuple[int, int, bool]:
    """The count of edges in `text`, their largest label, and whether any weight is not "1".

    The text must end with a line feed, which stops every inner loop. The count is IRREGULAR at
    the first thing that needs judgement, and TOO_WIDE for a label above `most`. Unless `spans`
    is empty, it receives where each weight starts and stops.
    """
    source, target, weight = columns
    blanks = separator == _SPACE
    pad = _SPACE if separator == _TAB else _TAB
    i, end = np.uint64(0), np.uint64(len(text))
    count, largest, unread = 0, 0, False
    while i < end:
        start = i
        while text[i] == _SPACE or text[i] == pad:
            i += _STEP
        if text[i] == _HASH or text[i] == _PERCENT:
            if text[i + _STEP] != _SPACE:
                return IRREGULAR, 0, False
            while text[i] >= _SPACE or text[i] == _TAB:
                i += _STEP
        elif text[i] != _LF and text[i] != _CR:
            for column in range(width):
                first = i
                if column in (source, target):
                    value = np.uint64(0)
                    while np.uint64(text[i]) - _BASE < _TEN:
                        value = value * _TEN + (np.uint64(text[i]) - _BASE)
                        i += _STEP
                    digits = np.int64(i - first)
                    if digits == 0 or digits > 19 or (digits > 1 and text[first] == _ZERO):
                        return IRREGULAR, 0, False
                    if value > np.uint64(most):
                        return TOO_WIDE, 0, False
                    largest = max(largest, int(np.int64(value)))
                    if column == source:
                        sources[count] = value
                    else:
                        targets[count] = value
                else:
                    while _HASH < text[i] < _BRACE and text[i] != separator:
                        i += _STEP
                    size = np.int64(i - first)
                    if size == 0 or size > MAX_CELL:
                        return IRREGULAR, 0, False
                    if column == weight:
                        unread |= bool(size > 1 or text[first] != _ONE)
                        if len(spans):
                            spans[count, 0], spans[count, 1] = first, i
                last = i
                while text[i] == _SPACE or text[i] == pad:
                    i += _STEP
                if column == width - 1:
                    break
                if blanks:
                    if i == last:
                        return IRREGULAR, 0, False
                elif text[i] != separator:
                    return IRREGULAR, 0, False
                else:
                    i += _STEP
                    while text[i] == _SPACE or text[i] == pad:
                        i += _STEP
            count += 1
        if text[i] == _CR:
            i += _STEP
        if text[i] != _LF or np.int64(i - start) > 1 << 16:
            return IRREGULAR, 0, False
        i += _STEP
    return count, largest, unread


@jit
def gather(text: Bytes, spans: NDArray[np.int32], cells: Bytes) -> bool:
    """Copy each span to a row of `cells`. False if one has more than digits, points and signs."""
    for row in range(len(spans)):
        for i in range(spans[row, 0], spans[row, 1]):
            byte = text[i]
            if not (_MINUS <= byte <= _NINE or byte == _PLUS or byte | 32 == 101):  # 101 is "e".
                return False
            cells[row, i - spans[row, 0]] = byte
    return True


@jit
def mark(ends: NDArray[np.integer], seen: NDArray[np.bool_]) -> None:
    for i in range(len(ends)):
        seen[np.uint64(ends[i])] = True


@jit
def renumber(ends: NDArray[np.integer], position: NDArray[np.integer]) -> None:
    for i in range(len(ends)):
        ends[i] = position[np.uint64(ends[i])]

"""Labels as a file writes them, and the numbers in its cells."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from centrality_lab.errors import CentralityLabError

# Only the spelling that an integer prints as: "007" and "+7" are other labels than 7.
INTEGER = re.compile(r"0|-?[1-9][0-9]{0,18}")
_NUMBER = re.compile(r"[+\-−]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+\-−]?[0-9]{1,3}([.,' \xa0\u202f’])[0-9]{3}(\1[0-9]{3})*([.,][0-9]+)?")


def label_index(names: Sequence[str]) -> pd.Index:
    """Integers if every name is one, else text."""
    if all(map(INTEGER.fullmatch, names)):
        try:
            return pd.Index(np.fromiter(map(int, names), np.int64, len(names)))
        except OverflowError:
            pass
    return pd.Index(names)


def in_order(labels: pd.Index, *ends: NDArray[np.integer]) -> tuple[Any, ...]:
    """The labels, sorted if they are integers, and each array of positions to match."""
    if labels.dtype.kind not in "iu":
        return labels, *ends
    order = np.argsort(labels.to_numpy())
    position = np.empty(len(order), ends[0].dtype)
    position[order] = np.arange(len(order))
    return labels[order], *(position[each] for each in ends)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _GROUPED.fullmatch(cell))


def parse_count(text: str, line: int, what: str) -> int:
    """A whole number that a format requires."""
    if not (text.isascii() and text.isdecimal() and len(text) < 19):
        raise CentralityLabError(
            f"line {line} has {shown(text)} where {what} should stand. Correct that line."
        )
    return int(text)


def shown(text: object) -> str:
    """A piece of the file, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:60] + "…")

"""What the names of a table's columns mean."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from centrality_lab.errors import CentralityLabError, notice, suggest

_NODE = "(?:node|vertex)?"
_TAIL = "(?:node|vertex)?(?:id|name|label|index)?"
_ENDS = [
    (re.compile(f"{_NODE}(?:{source}){_TAIL}"), re.compile(f"{_NODE}(?:{target}){_TAIL}"))
    for source, target in [
        ("source|src", "target|tgt|trg|dst|dest|destination|sink"),
        ("from", "to"),
        ("origin|orig", "destination|dest"),
        ("sender", "receiver|recipient"),
        ("citing", "cited"),
        ("follower", "followee|followed"),
        ("quelle|von", "ziel|nach"),
        ("origen|origem", "destino"),
    ]
]
# These name the ends in a header, but are also likely labels.
_WEAK_ENDS = [("u", "v"), ("i", "j"), ("start", "end"), ("parent", "child"), ("ego", "alter")]
_WEAK_ENDS += [("head", "tail"), ("row", "col"), ("row", "column")]
_STEM = "node|nodeid|vertex|id|v|x|var|col|column|user|name|gene|protein|person|author|actor|item"
_WEAK_ENDS += [(s + a, s + b) for s in _STEM.split("|") for a, b in ("12", "ab", "uv", "ij", "01")]
_WEIGHTS = ("weight", "weights", "edgeweight", "wt", "w", "gewicht", "poids", "peso", "value")
_NO_WEIGHT = re.compile(r"|(edge)?id|key|index|unnamed\d*|label|year|date|time.*|.*timestamp")

DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}


class Columns(NamedTuple):
    """Positions from 0."""

    source: int
    target: int
    weight: int | None = None


def plain_name(name: object) -> str:
    """A column's name without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", str(name).casefold())


def named_ends(names: Sequence[Any], weak: bool = False) -> tuple[int, int] | None:
    """The source's and the target's column, if their names say so."""
    plain = [plain_name(name) for name in names[:256]]
    if all(map(str.isdigit, plain)):
        return None
    for patterns in _ENDS:
        source, target = (
            min((i for i, name in enumerate(plain) if p.fullmatch(name)), default=None)
            for p in patterns
        )
        if source is not None and target is not None:
            return source, target
    for first, second in _WEAK_ENDS if weak else ():
        if first in plain and second in plain:
            return plain.index(first), plain.index(second)
    return None


def named_weight(names: Sequence[Any]) -> int | None:
    plain = [plain_name(re.sub(r"[(\[].*", "", str(name))) for name in names]  # Without a unit.
    return next((plain.index(name) for name in _WEIGHTS if name in plain), None)


def choose_columns(
    names: Sequence[Any] | None,
    width: int,
    given: Sequence[str | int] | None,
    weighted: bool,
    numeric: Callable[[int], bool],
) -> Columns:
    """The columns `given`, else those that `names` point to, else the first ones."""
    if given:
        found = [_find(each, names, width) for each in given]
        if len(set(found)) < len(found):
            raise CentralityLabError("The option columns names one column twice. Correct it.")
        if len(found) == 3:
            return Columns(*found)
        source, target = found
    elif names and (ends := named_ends(names, weak=True)):
        source, target = ends
    else:
        # pandas and R write the row numbers first, under no name.
        source = int(bool(names and width > 2 and re.fullmatch("|Unnamed: 0", str(names[0]))))
        target = source + 1
        plain = [plain_name(name) for name in (names or ())[source : source + 2]]
        if names and ("weight" in plain or (width > source + 2 and _NO_WEIGHT.fullmatch(plain[0]))):
            raise CentralityLabError(
                f"It is not clear which of the columns {', '.join(map(str, names[:12]))} hold "
                "the ends of an edge. Name them (--columns SOURCE,TARGET)."
            )
        if names and width > source + 2:
            notice(
                f"Took the columns {names[source]!r} and {names[target]!r} as the ends of each "
                "edge; columns (--columns) chooses others."
            )
    others = [column for column in range(width) if column not in (source, target)]
    if not names:
        after = [column for column in others if column > max(source, target)]
        weight = after[0] if after and (weighted or numeric(after[0])) else None
        return Columns(source, target, weight)
    weight = named_weight([name if i in others else "" for i, name in enumerate(names[:256])])
    if weight is None and weighted:
        weight = _only_numbers(names, [column for column in others if numeric(column)])
    return Columns(source, target, weight)


def _only_numbers(names: Sequence[Any], numeric: list[int]) -> int | None:
    found = [column for column in numeric if not _NO_WEIGHT.fullmatch(plain_name(names[column]))]
    if len(found) > 1:
        raise CentralityLabError(
            f"Any of the columns {', '.join(repr(names[column]) for column in found[:12])} may be "
            "the weight. Name it (--columns SOURCE,TARGET,WEIGHT)."
        )
    if found:
        notice(f"Took the column {names[found[0]]!r} as the weight.")
    return found[0] if found else None


def _find(column: str | int, names: Sequence[Any] | None, width: int) -> int:
    if names and column in names:
        return list(names).index(column)
    text = str(column)
    if text.isdecimal():
        if not (len(text) < 9 and 1 <= int(text) <= width):
            raise CentralityLabError(
                f"The option columns asks for column {text}, but they run from 1 to {width}. "
                "Correct it, or set the separator (--separator)."
            )
        return int(text) - 1
    spelt = [str(name).strip().casefold() for name in names or ()]
    if text.casefold() not in spelt:
        remedy = suggest(text, spelt) if names else "Without a header, give positions from 1."
        raise CentralityLabError(f"There is no column {text!r}. {remedy}")
    return spelt.index(text.casefold())

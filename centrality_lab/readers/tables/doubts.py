"""Notices for an edge list that could be read, but perhaps not as it was meant."""

import re
import unicodedata

from centrality_lab.errors import notice
from centrality_lab.graph import Edges
from centrality_lab.readers.columns import named_ends
from centrality_lab.readers.labels import INTEGER, is_number, shown
from centrality_lab.readers.options import BLANKS, ReadOptions
from centrality_lab.readers.tables.cells import Row
from centrality_lab.readers.tables.table import Layout, Table
from centrality_lab.text import counted

_UNSEEN = re.compile("[\xad\u200b\u200e\u200f\u2060]")
_WHOLE = re.compile(r"(-?[0-9]+)[.,]0")


def doubt_first_row(layout: Layout, edges: Edges) -> None:
    """An unknown header over names looks like an edge between two nodes that have no other."""
    if len(edges.sources) < 2:
        return
    line, cells = layout.first
    if edges.labels.dtype.kind == "i":
        nodes, rest = str(edges.labels[-1]), len(edges.sources) - 1
        if cells in ([nodes, str(rest)], [nodes, nodes, str(rest)]) and rest > 2:
            notice(
                f"Took line {line} as an edge, though it may count the nodes and the edges. "
                "If so, say that it is a header (--header)."
            )
    elif min(edges.sources[1:].min(), edges.targets[1:].min()) > 1:
        notice(
            f"Took line {line}, {shown(' '.join(cells))}, as an edge, though its labels occur "
            "nowhere else. If it is a header, say so (--header)."
        )


def doubt_other_columns(table: Table, layout: Layout, options: ReadOptions) -> None:
    """Between blanks, a column of words may be the rest of a label."""
    used = {*layout.columns, layout.direction}
    top = (layout.header or layout.first)[1]
    if "#" in top[2:]:
        top = top[: top.index("#", 2)]
    if ignored := [c for i, c in enumerate(top) if i not in used and c not in ("", "{}")]:
        split = table.separator == BLANKS and not (layout.header or options.columns)
        words = split and any(cell[0] != "{" and not is_number(cell) for cell in ignored)
        hint = " If labels hold spaces, put them in quotes." * words
        notice(f"Ignored {counted(len(ignored), 'other column')}.{hint}")


def doubt_leading_comments(table: Table, layout: Layout, edges: Edges) -> None:
    """A first edge whose label starts with # looks like a comment above the table."""
    comments: list[Row] = []
    next(table.rows_from(layout.first[0], comments))
    numbered = edges.labels.dtype.kind == "i"

    def is_label(cell: str) -> bool:
        return bool(INTEGER.fullmatch(cell)) if numbered else cell in edges.labels

    doubt_comments(
        [
            (line, cells)
            for line, cells in comments
            if len(cells) == layout.width and not named_ends(cells) and is_label(cells[1].strip())
        ]
    )


def doubt_comments(comments: list[Row]) -> None:
    if comments:
        notice(
            f"Ignored {counted(len(comments), 'comment')} that may be meant as edges, the first on "
            f"line {comments[0][0]}. Put a label that starts with # in quotes."
        )


def doubt_labels(table: Table, layout: Layout, names: list[str]) -> None:
    """A word among integers is most likely a garbled line, and look-alikes one node."""

    def line_of(name: str) -> int:
        return next(line for line, cells in table.rows_from(layout.first[0]) if name in cells)

    strays = [name for name in names if not (name.isdigit() or INTEGER.fullmatch(name))]
    if strays and len(names) - len(strays) >= 3 and len(strays) <= max(2, len(names) // 100):
        notice(
            f"All labels but {len(strays):,} are integers: line {line_of(strays[0])} has "
            f"{shown(strays[0])}. All were kept as text; check that the line is not garbled."
        )
    if twins := _look_alikes(names):
        odd, other = twins[0]
        notice(
            f"Kept {counted(len(twins), 'label')} apart from a look-alike: line {line_of(odd)} "
            f"has {odd[:60]!a}, another has {other[:60]!a}. If they are one node, spell them alike."
        )


def _look_alikes(names: list[str]) -> list[tuple[str, str]]:
    """Pairs that differ in spacing, unseen characters, the coding of accents, or as 7.0 and 7."""
    first: dict[str, str] = {}
    twins = []
    for name in names:
        if name.isascii() and "  " not in name and not name.endswith((".0", ",0")):
            continue
        plain = " ".join(_UNSEEN.sub("", unicodedata.normalize("NFKC", name)).split())
        plain = whole.group(1) if (whole := _WHOLE.fullmatch(plain)) else plain
        if plain != name and first.setdefault(plain, name) != name:
            twins.append((name, first[plain]))
    return twins + [(first[name], name) for name in names if name in first]

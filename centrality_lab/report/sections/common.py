"""What several sections do with a table."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from centrality_lab.report.plots import Curve, Style

T = TypeVar("T")


def groups(rows: pd.DataFrame, column: str | None) -> dict[Any, pd.DataFrame]:
    """The rows for each value in a column, in the table's order; without the column, all as one."""
    if column not in rows:
        return {"": rows} if len(rows) else {}
    return dict(iter(rows.groupby(column, sort=False, dropna=False)))


def curve(label: str, x: Any, y: Any, style: Style, guide: bool = False) -> Curve:
    """The points in order of x."""
    x, y = (pd.Series(each).to_numpy(float, na_value=np.nan) for each in (x, y))
    order = np.argsort(x, kind="stable")
    return Curve(label, x[order], y[order], style, guide)


def chunks(items: Sequence[T], most: int) -> Iterator[Sequence[T]]:
    """As few runs of about equal length as have at most so many items."""
    parts = -(-len(items) // most)
    for part in range(parts):
        yield items[part * len(items) // parts : (part + 1) * len(items) // parts]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def on(graph: str) -> str:
    return f" on {graph}" if graph else ""

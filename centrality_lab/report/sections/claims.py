"""The published values, by verdict."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from centrality_lab.experiment.claims import DIFFERS, NOT_COMPARABLE, REPRODUCED
from centrality_lab.report.document import Block, Table
from centrality_lab.report.sections.common import groups, on
from centrality_lab.report.wording import as_given, cell, coefficient, count, listing, number

_TABLES = {
    REPRODUCED: ("Published results that are reproduced.", "good"),
    DIFFERS: ("Published results that differ from what was measured.", "bad"),
    NOT_COMPARABLE: ("Published results that are not comparable with this run.", ""),
}
_LONGEST = 40
"""A LaTeX float of more rows runs off the page."""


def tally(claims: pd.DataFrame) -> str:
    verdicts = list(claims["verdict"])
    return (
        f"Of {count(len(claims), 'published result')}: {verdicts.count(REPRODUCED)} reproduced, "
        f"{verdicts.count(DIFFERS)} differing, {verdicts.count(NOT_COMPARABLE)} not comparable."
    )


def verdict_lines(claims: pd.DataFrame) -> list[str]:
    """What holds, in one line, and then each claim that differs."""
    lines = []
    held = groups(claims[claims["verdict"] == REPRODUCED], "claim")
    differing = groups(claims[claims["verdict"] == DIFFERS], "claim")
    if held:
        names = [
            text + on(listing(map(cell, rows["graph"]))) * (text in differing)
            for text, rows in held.items()
        ]
        lines.append(f"Reproduced: {'; '.join(names)}.")
    for text, rows in differing.items():
        found = [
            f"{measured(row)}{on(cell(row['graph']))} (published {published(row)})"
            for row in rows.to_dict("records")
        ]
        lines.append(f"Differs: {text}. Measured {listing(found)}.")
    return lines


def claim_tables(claims: pd.DataFrame) -> Iterator[Block]:
    for verdict, (caption, tone) in _TABLES.items():
        records = claims[claims["verdict"] == verdict].to_dict("records")
        for start in range(0, len(records), _LONGEST):
            part = records[start : start + _LONGEST]
            notes = list(dict.fromkeys(filter(None, (cell(row["note"]) for row in part))))
            marks = {note: f"({place})" for place, note in enumerate(notes, 1)}
            rows = [
                [row["claim"], cell(row["graph"]), published(row), measured(row)]
                + [marks.get(cell(row["note"]), "")] * bool(notes)
                for row in part
            ]
            yield Table(
                f"claims-{verdict.replace(' ', '-')}",
                caption,
                ["Claim", "Graph", "Published", "Measured"] + ["Note"] * bool(notes),
                rows,
                "llrrl",
                [f"{mark} {note}" for note, mark in marks.items()],
                tone,
            )


def published(claim: Mapping[Any, Any]) -> str:
    sign = {"below": "< ", "above": "> "}.get(claim["relation"], "")
    slack = f" ± {as_given(claim['tolerance'])}" if claim["tolerance"] else ""
    return f"{sign}{as_given(claim['published'])}{slack}"


def measured(claim: Mapping[Any, Any]) -> str:
    """With enough digits to show the verdict."""
    value, tolerance = claim["measured"], claim["tolerance"]
    if 0 < tolerance < 1e-4 * abs(value):
        return number(value, min(15, len(f"{abs(value) / tolerance:.0f}") + 1))
    return coefficient(value) if 0.01 <= abs(value) <= 1 else number(value)

"""What SNAP and KONECT declare in the comments above an edge list."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from centrality_lab.errors import notice
from centrality_lab.graph import Edges

_KONECT = re.compile(r"%+\s*(sym|asym|bip)\b", re.IGNORECASE)
_KONECT_COUNTS = re.compile(r"%\s*([0-9]{1,18})\s+[0-9]+\s+[0-9]+")
_SNAP = re.compile(
    r"[#%]+\s*(un)?directed(\s+(\w+\s+)?(multi)?(graph|network)\b|\s*$)", re.IGNORECASE
)
_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*[0-9]+\s+Edges:\s*([0-9]{1,18})", re.IGNORECASE)


def apply_preamble(edges: Edges, comments: list[str]) -> Edges:
    for comment in comments:
        if konect := _KONECT.match(comment):
            kind = konect.group(1).lower()
            edges = _two_sided(edges) if kind == "bip" else edges
            edges = replace(edges, directed=kind == "asym")
            break
        if edges.directed is None and (snap := _SNAP.match(comment)):
            edges = replace(edges, directed=not snap.group(1))
    for comment in comments:
        if counts := _SNAP_COUNTS.match(comment) or _KONECT_COUNTS.fullmatch(comment):
            # Neither format requires the count, and some files count an edge's two lines as one.
            declared, listed = int(counts.group(1)), len(edges.sources)
            if listed not in (declared, 2 * declared):
                notice(
                    f"A comment announces {declared:,} edges, but {listed:,} are listed. "
                    "Check that the file is whole."
                )
            break
    return edges


def _two_sided(edges: Edges) -> Edges:
    """Each side numbers its nodes from 1, so the labels get an L or an R in front."""
    left, sources = np.unique(edges.sources, return_inverse=True)
    right, targets = np.unique(edges.targets, return_inverse=True)
    labels = [f"L{label}" for label in edges.labels[left]]
    labels += [f"R{label}" for label in edges.labels[right]]
    return replace(edges, labels=pd.Index(labels), sources=sources, targets=targets + len(left))

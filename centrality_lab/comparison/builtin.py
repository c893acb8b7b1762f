"""Registers the comparison that the core brings."""

from centrality_lab.hooks import hookimpl


@hookimpl
def register_statistics() -> list:
    return []

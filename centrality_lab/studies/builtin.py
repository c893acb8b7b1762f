"""Registers the studies that the core brings."""

from centrality_lab.hooks import hookimpl


@hookimpl
def register_studies() -> list:
    return []

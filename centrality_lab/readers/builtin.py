"""Registers the readers that the core brings."""

from centrality_lab.hooks import hookimpl


@hookimpl
def register_readers() -> list:
    return []

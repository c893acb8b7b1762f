"""The command line: arguments in, one library call, printing."""

from centrality_lab.cli.program import main

__all__ = ["main"]

"""The graph, and the rules that make one from a list of edges."""

from centrality_lab.graph.graph import Graph

__all__ = ["Graph"]

"""The graph, and the rules that make one from a list of edges."""

from centrality_lab.graph.build import build_graph, largest_component
from centrality_lab.graph.edges import Edges
from centrality_lab.graph.graph import Graph

__all__ = ["Edges", "Graph", "build_graph", "largest_component"]

"""The new edges that most raise the score of a group of nodes."""

from centrality_lab.studies.edge_addition.tables import STUDY

__all__ = ["STUDY"]

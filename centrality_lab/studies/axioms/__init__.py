"""Boldi and Vigna's axioms for centrality: size, density and score monotonicity."""

from centrality_lab.studies.axioms.search import STUDY

__all__ = ["STUDY"]

"""Solvers: any φ in, scores out. The names here are public, for plugins to build on."""

from centrality_lab.solvers.perron import check_has_cycle, perron_vector
from centrality_lab.solvers.problem import Method, Problem, Solution
from centrality_lab.solvers.series import Series

__all__ = ["Method", "Problem", "Series", "Solution", "check_has_cycle", "perron_vector"]

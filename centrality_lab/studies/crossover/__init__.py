"""Where the geometric potential gain meets the exponential one."""

from centrality_lab.studies.crossover.tables import STUDY

__all__ = ["STUDY"]

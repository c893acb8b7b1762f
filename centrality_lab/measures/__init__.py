"""Measures, requests to compute them, and their results."""

from centrality_lab.measures.compute import compute
from centrality_lab.measures.measure import Measure, WalkMeasure
from centrality_lab.measures.request import Request, parse_request
from centrality_lab.measures.result import Result

__all__ = ["Measure", "Request", "Result", "WalkMeasure", "compute", "parse_request"]

"""Checking φ by itself: its sign, its trend, and whether float64 can hold it."""

import math
import sys
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from centrality_lab.graph import Graph
from centrality_lab.kit.findings import Finding
from centrality_lab.measures import Request, WalkMeasure

LENGTHS = 2000
USE_LOGS = (
    "Walks of that length can still matter on a graph with a large λ₁. Give log_phi in place of "
    "phi; log k! is math.lgamma(k + 1)."
)


def check_decay(request: Request, measure: WalkMeasure, graph: Graph) -> list[Finding]:
    """Look at φ as it is on `graph`."""
    decay = partial(measure.decay, **request.arguments(graph))
    values, findings = _values(decay, plain=measure.phi is not None)
    if findings and findings[0].level == "problem":
        return findings
    with np.errstate(divide="ignore"):
        logs = np.log(values) if measure.phi else values
    findings += _trend(logs)
    if measure.phi:
        findings += _underflow(values)
    return findings or [Finding("ok", f"φ is not negative and never rises, up to k = {LENGTHS}.")]


def _values(decay: Callable[[int], float], plain: bool) -> tuple[np.ndarray, list[Finding]]:
    """φ or log φ from k = 1, up to the first value that is unsound."""
    name, values, finding = "phi" if plain else "log_phi", [], None
    for k in range(1, LENGTHS + 1):
        try:
            with np.errstate(all="ignore"):
                value = float(decay(k))
        except OverflowError:
            value = math.inf
        except (Exception, SystemExit) as error:
            hint = "" if plain else " It must return -inf where φ is 0, and φ cannot be negative."
            text = f"{name}({k}) raised {type(error).__name__}: {str(error).rstrip('.')}."
            finding = Finding("problem", text + hint * isinstance(error, ValueError))
            break
        if plain and value < 0:
            finding = Finding(
                "problem",
                f"φ is negative: φ({k}) = {value:.6g}. Every walk must count for 0 or more, "
                "since the error bounds rest on that.",
            )
        elif plain and value == math.inf:
            finding = Finding("warning", f"phi overflows float64 at k = {k}. {USE_LOGS}")
        elif math.isnan(value) or value == math.inf:
            finding = Finding("problem", f"{name}({k}) is {value}. Return a number for every k.")
        if finding:
            break
        values.append(value)
    return np.array(values), [finding] if finding else []


def _trend(logs: np.ndarray) -> Iterator[Finding]:
    lengths = np.flatnonzero(np.isfinite(logs))  # Zeros, as in a sum over odd walks, are no trend.
    if len(logs) and not len(lengths):
        yield Finding("problem", f"φ is 0 for every k up to {len(logs)}, so no walk counts.")
    rises = np.flatnonzero(np.diff(logs[lengths]) > 1e-12)
    if len(rises):
        first, last = lengths[rises[0]] + 1, lengths[rises[-1] + 1] + 1
        span = "is still rising at" if last == lengths[-1] + 1 else "last rises at"
        yield Finding(
            "warning",
            f"φ is increasing after k = {first}, and {span} k = {last}. A longer walk then counts "
            "for more than a shorter one, which is no decay.",
        )


def _underflow(values: np.ndarray) -> Iterator[Finding]:
    # A φ that ends on purpose drops to 0 from an ordinary size; one that underflows fades first.
    positive = np.flatnonzero(values)
    if len(positive) and positive[-1] + 1 < len(values) and values[positive[-1]] < 1e-250:
        lost = np.flatnonzero(values >= sys.float_info.min).max(initial=-1) + 2
        yield Finding("warning", f"φ underflows float64 at k = {lost}. {USE_LOGS}")

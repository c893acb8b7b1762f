"""The two kinds of measure: a decay φ over walks, or any function of the graph."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from centrality_lab.errors import CentralityLabError
from centrality_lab.registry import keyword_parameters
from centrality_lab.registry.parameters import Parameters

WALK_OPTIONS = ("method", "tol", "direction")
"""Options that every walk measure takes, beside its own parameters."""


@dataclass(frozen=True, eq=False)
class WalkMeasure:
    """The measure Σₖ φ(k) Aᵏ **1**, over k ≥ 1, for any φ(k) ≥ 0.

    Give `phi(k, **parameters)`, or its logarithm `log_phi`, which never underflows and returns
    `-inf` where φ is 0.
    """

    name: str
    phi: Callable[..., Any] | None = None
    log_phi: Callable[..., float] | None = None
    _: KW_ONLY
    prepare: Callable[..., Mapping[str, Any]] | None = None
    """`prepare(graph, **parameters)` gives φ's arguments, where they depend on the graph."""
    from_zero: bool = False
    """Whether the walk of length 0 counts too, with weight φ(0)."""
    random_walk: bool = False
    """Whether a walk counts as its probability: each step is divided by the degree it leaves."""
    normalize: bool = False
    """Whether the scores are scaled to sum to 1."""
    aliases: Sequence[str] = ()
    formula: str = ""

    def __post_init__(self) -> None:
        _check_names(self)
        if (self.phi is None) == (self.log_phi is None) or not callable(self.decay):
            raise CentralityLabError(
                f"WalkMeasure {self.name!r} needs one function: either phi= or log_phi=."
            )
        if taken := [name for name in WALK_OPTIONS if name in self.parameters]:
            raise CentralityLabError(
                f"WalkMeasure {self.name!r} has a parameter {taken[0]!r}, which is an option of "
                "every walk measure. Rename it."
            )

    @property
    def decay(self) -> Callable[..., Any]:
        """Whichever of `log_phi` and `phi` was given."""
        return self.log_phi or self.phi  # type: ignore[return-value]

    @property
    def parameters(self) -> Parameters:
        return keyword_parameters(self.prepare or self.decay)


@dataclass(frozen=True, eq=False)
class Measure:
    """Any `compute(graph, **parameters)` that gives a score for each of `graph.labels`."""

    name: str
    compute: Callable[..., Any]
    _: KW_ONLY
    check: Callable[..., None] | None = None
    """`check(graph, **parameters)` refuses, before any work, what `compute` cannot do."""
    small_is_central: bool = False
    """Whether rank 1 goes to the smallest score."""
    aliases: Sequence[str] = ()
    formula: str = ""

    def __post_init__(self) -> None:
        _check_names(self)
        if not callable(self.compute):
            raise CentralityLabError(f"Measure {self.name!r} needs a function compute(graph).")

    @property
    def parameters(self) -> Parameters:
        return keyword_parameters(self.compute)


def _check_names(measure: Measure | WalkMeasure) -> None:
    for name in (measure.name, *measure.aliases):
        if not isinstance(name, str) or not re.fullmatch(r"[^\s:]([^:\n]*[^\s:])?", name):
            raise CentralityLabError(
                f"{name!r} cannot name a measure. Use text without a colon, such as 'my_gain'."
            )

"""Checking the options that several studies have."""

from collections.abc import Sequence
from numbers import Integral

from centrality_lab.errors import CentralityLabError
from centrality_lab.measures import Request
from centrality_lab.studies.study import StudyContext


def whole_number(name: str, value: object, least: int, most: int | None = None) -> int:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    number = int(value) if whole else least - 1  # type: ignore[call-overload]
    if number < least or (most is not None and number > most):
        span = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise CentralityLabError(f"{name} is {value!r}. Give a whole number {span}.")
    return number


def distinct_requests(context: StudyContext, measures: Sequence[str] | None) -> list[Request]:
    """The measures that an option names, or else the spec's, each once."""
    if measures is not None and not measures:
        raise CentralityLabError("measures is empty. Name at least one, or leave the option out.")
    return list({request.label: request for request in context.requests(measures)}.values())

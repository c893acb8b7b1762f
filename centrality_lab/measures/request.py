"""A measure with its parameters and options, and the text that names it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from centrality_lab.errors import CentralityLabError, PluginFailure, collect_notices, notice
from centrality_lab.graph import Graph
from centrality_lab.measures.measure import WALK_OPTIONS, Measure, WalkMeasure
from centrality_lab.registry import Registry, check_parameters
from centrality_lab.registry.parameters import defaults_of
from centrality_lab.solvers import Method, Problem, Series

DEFAULT_TOL = 1e-10


@dataclass(frozen=True, eq=False)
class Request:
    """What to compute. Make one with `parse_request`."""

    measure: Measure | WalkMeasure
    given: Mapping[str, Any]
    """The parameters and options that the user set."""
    registry: Registry = field(repr=False)

    @property
    def label(self) -> str:
        """The text that names this request, such as "gpg:delta_star=0.85"."""
        settings = ",".join(f"{key}={value}" for key, value in self.given.items())
        return f"{self.measure.name}:{settings}" if settings else self.measure.name

    @property
    def is_walk(self) -> bool:
        return isinstance(self.measure, WalkMeasure)

    @property
    def parameters(self) -> dict[str, Any]:
        """What was given, less the options that the measure's own function does not take."""
        own = self.measure.parameters
        return {k: v for k, v in self.given.items() if k in own or k not in WALK_OPTIONS}

    @property
    def method(self) -> Method:
        return self.registry.methods[self.given.get("method", "auto")]

    @property
    def tol(self) -> float:
        return float(self.given.get("tol", DEFAULT_TOL))

    @property
    def direction(self) -> str:
        return str(self.given.get("direction", "in"))

    def replace(self, **changes: Any) -> Request:
        """This request with other settings; None takes a setting away."""
        return parse_request(self.measure, self.registry, {**self.given, **changes})

    def arguments(self, graph: Graph) -> dict[str, Any]:
        """What φ, or `compute`, is called with on this graph."""
        measure = self.measure
        if isinstance(measure, WalkMeasure) and measure.prepare:
            with self.blamed():
                return dict(measure.prepare(self.walked(graph), **self.parameters))
        return defaults_of(measure.parameters) | self.parameters

    def series(self, graph: Graph) -> Series:
        """The φ of a walk measure, with its parameters fixed for this graph."""
        measure = self.measure
        if not isinstance(measure, WalkMeasure):
            raise CentralityLabError(f"{measure.name} is not a walk measure, so it has no φ.")
        arguments = self.arguments(graph)
        return Series(measure.decay, arguments, logarithmic=measure.phi is None, name=self.label)

    def problem(self, graph: Graph, start: np.ndarray | None = None) -> Problem:
        """The sum over k ≥ 1 that a method has to find for a walk measure."""
        series = self.series(graph)
        assert isinstance(self.measure, WalkMeasure)
        # Dividing by the sum adds the sum's error to each node's own.
        tol = self.tol / 2 if self.measure.normalize else self.tol
        return Problem(self.walked(graph), series, tol, self.measure.random_walk, start)

    def walked(self, graph: Graph) -> Graph:
        """The graph on which the wanted walks end at a node."""
        return graph.reversed() if self.direction == "out" else graph

    def check(self, graph: Graph) -> None:
        """Refuse what cannot be computed on this graph, without computing it."""
        with self.blamed():
            if isinstance(self.measure, WalkMeasure):
                self.check_problem(self.problem(graph))
            elif self.measure.check:
                self.measure.check(graph, **self.arguments(graph))

    def check_problem(self, problem: Problem) -> None:
        """Refuse a series that diverges, and a method that does not suit it."""
        problem.check_convergence()
        if reason := self.method.refuses(problem):
            others = [each.name for each in self.registry.methods if not each.refuses(problem)]
            remedy = f" Use one of: {', '.join(others)}." if others else ""
            raise CentralityLabError(f"The method {self.method.name!r} {reason}.{remedy}")

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name this request in notices and refusals, and turn a plugin's exception into one."""
        prefix = f"{self.label}: "
        try:
            with collect_notices() as notices:
                yield
        except CentralityLabError as error:
            if not str(error).startswith(prefix):
                error.args = (prefix + str(error),)
            raise
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise PluginFailure(
                f"{prefix}The measure raised {type(error).__name__}: {str(error).rstrip('.')}. "
                "Check its parameters and its plugin."
            ) from error
        for message in notices:
            notice(message if message.startswith(prefix) else prefix + message)


def parse_request(
    measure: str | Measure | WalkMeasure,
    registry: Registry,
    settings: Mapping[str, Any] | None = None,
) -> Request:
    """Read `name` or `name:key=value,key=value`, and check all that needs no graph."""
    given: dict[str, Any] = {}
    if isinstance(measure, str):
        name, _, rest = measure.partition(":")
        given = _parse_settings(rest, measure)
        measure = registry.measures[name]
    elif not isinstance(measure, Measure | WalkMeasure):
        raise CentralityLabError(
            f"{measure!r} is not a measure. Give a name, a WalkMeasure or a Measure."
        )
    for key, value in (settings or {}).items():
        if value is None:
            continue
        if key in given:
            raise CentralityLabError(f"{measure.name}: {key} is given twice. Keep one.")
        given[key] = value.item() if isinstance(value, np.generic) else value

    own = measure.parameters
    spelling = {name.lower(): name for name in (*WALK_OPTIONS, *own)}
    given = {k if k in own else spelling.get(str(k).lower(), k): v for k, v in given.items()}
    order = {name: place for place, name in enumerate((*own, *WALK_OPTIONS))}
    given = dict(sorted(given.items(), key=lambda item: order.get(item[0], len(order))))
    request = Request(measure, given, registry)
    options = WALK_OPTIONS if request.is_walk else ()
    check_parameters(measure.name, own, request.parameters, also=options)
    _check_numbers(request)
    _check_options(request, given)
    return request


def _parse_settings(text: str, whole: str) -> dict[str, Any]:
    settings: dict[str, Any] = {}
    for part in filter(str.strip, text.split(",")):
        key, equals, value = (piece.strip() for piece in part.partition("="))
        if not (key and equals and value) or key in settings:
            raise CentralityLabError(
                f"Cannot read {part!r} in the measure {whole!r}. Write name:key=value,key=value "
                "with each key once and a point for decimals, as in gpg:delta_star=0.85."
            )
        settings[key] = parse_value(value)
    return settings


def parse_value(text: str) -> bool | int | float | str:
    """The number or truth value that `text` spells, or else the text."""
    for number in (int, float):
        with suppress(ValueError):
            return number(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and not math.isnan(value)


def _check_numbers(request: Request) -> None:
    own = request.measure.parameters
    for key, value in request.parameters.items():
        numeric = key in own and own[key].annotation in (float, int, "float", "int", float | None)
        if numeric and not _is_number(value):
            raise CentralityLabError(f"{request.measure.name}: {key} is {value!r}. Give a number.")


def _check_options(request: Request, given: dict[str, Any]) -> None:
    """Check method, tol and direction, and settle their spelling in `given`."""
    name, own = request.measure.name, request.measure.parameters
    if "tol" in given and not (_is_number(given["tol"]) and 0 < given["tol"] < 1):
        raise CentralityLabError(
            f"{name}: tol is {given['tol']!r}. Give a number between 0 and 1, such as 1e-10."
        )
    if "direction" in given:
        given["direction"] = str(given["direction"]).lower()
        if given["direction"] not in ("in", "out"):
            raise CentralityLabError(
                f"{name}: direction is {given['direction']!r}. Use 'in' for the walks that end "
                "at a node, or 'out' for those that start there."
            )
    if "method" in given and "method" not in own:
        given["method"] = request.method.name
        if not request.is_walk and given["method"] != "auto":
            raise CentralityLabError(
                f"The method {given['method']!r} sums a walk series, and {name} is not one. "
                "Use 'auto', or leave the method out."
            )

"""What a statistic is, the text that names one, and its table for some results."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd

from centrality_lab import progress
from centrality_lab.comparison.rankings import Ranks, Table
from centrality_lab.errors import CentralityLabError, PluginFailure, notice
from centrality_lab.measures import Result
from centrality_lab.measures.request import parse_value
from centrality_lab.registry import Registry, check_parameters, keyword_parameters
from centrality_lab.registry.parameters import Parameters, defaults_of
from centrality_lab.runtime.threads import thread_map


@dataclass(frozen=True, eq=False)
class Statistic:
    """A number `compute(a, b, **parameters)` that says how alike two rankings are.

    `a` and `b` are read-only arrays of ranks, in the order of the nodes. Rank 1 is the most
    central, tied nodes share their mean rank, and neither array is constant.
    """

    name: str
    compute: Callable[..., Any]
    description: str = ""
    _: KW_ONLY
    check: Callable[..., None] | None = None
    """`check(**parameters)` refuses, before any work, what `compute` cannot do."""
    all_pairs: bool = False
    """Whether `compute(rankings, **parameters)` takes a list, and returns its square table."""

    def __post_init__(self) -> None:
        named = isinstance(self.name, str) and self.name.strip() and ":" not in self.name
        if not (named and callable(self.compute)):
            raise CentralityLabError(
                f"Statistic {self.name!r} needs a name without a colon, and a function of two "
                "arrays of ranks."
            )

    @property
    def parameters(self) -> Parameters:
        return keyword_parameters(self.compute, skip=1 if self.all_pairs else 2)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A statistic with the parameters that the user set. Make one with `parse_statistic`."""

    statistic: Statistic
    given: Mapping[str, Any]

    @property
    def label(self) -> str:
        """The text that names this comparison, such as "top_k:k=20"."""
        settings = ",".join(f"{key}={value}" for key, value in self.given.items())
        return f"{self.statistic.name}:{settings}" if settings else self.statistic.name

    def table(self, results: Sequence[Result]) -> pd.DataFrame:
        """The statistic for every ordered pair; NaN, with a notice, for a constant ranking."""
        rankings = {}
        with progress.task("Ranking", None, "measures"):
            ranked = thread_map(lambda result: result.data.ranks.view(), results)
        for place, (result, ranks) in enumerate(zip(results, ranked, strict=True)):
            ranks.flags.writeable = False
            if len(ranks) and ranks.min() < ranks.max():
                rankings[place] = ranks
            else:
                notice(
                    f"{result.measure} gives every node the same rank, so no comparison "
                    "with it is defined."
                )
        values = np.full((len(results),) * 2, np.nan)
        if rankings:
            with self.blamed():
                values[np.ix_(list(rankings), list(rankings))] = self._of([*rankings.values()])
        names = [result.measure for result in results]
        return pd.DataFrame(values, index=names, columns=names)

    def _of(self, rankings: list[Ranks]) -> Table:
        compute, count = self.statistic.compute, len(rankings)
        if self.statistic.all_pairs:
            return np.reshape(compute(rankings, **self.given), (count, count))
        rows = []
        with progress.task(self.label, count, "measures") as advance:
            for a in rankings:
                rows.append([float(compute(a, b, **self.given)) for b in rankings])
                advance(1)
        return np.array(rows)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn an exception of the statistic's own code into a refusal that names it."""
        try:
            yield
        except (CentralityLabError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            raise PluginFailure(
                f"The statistic {self.label} raised {type(error).__name__}: "
                f"{str(error).rstrip('.')}. Check its parameters and its plugin."
            ) from error


def parse_statistic(statistic: str | Statistic, registry: Registry) -> Comparison:
    """Read `name` or `name:key=value,key=value`, and check the parameters."""
    given: dict[str, Any] = {}
    if isinstance(statistic, str):
        name, _, settings = statistic.partition(":")
        statistic = registry.statistics[name]
        for part in filter(str.strip, settings.split(",")):
            key, _, value = (piece.strip() for piece in part.partition("="))
            key = key if key in statistic.parameters else key.lower()
            if not (key and value) or key in given:
                raise CentralityLabError(
                    f"Cannot read {part!r} in the statistic {statistic.name}. Write "
                    "name:key=value with each key once, as in top_k:k=20."
                )
            given[key] = parse_value(value)
    elif not isinstance(statistic, Statistic):
        raise CentralityLabError(f"{statistic!r} is not a statistic. Give a name or a Statistic.")
    check_parameters(statistic.name, statistic.parameters, given)
    comparison = Comparison(statistic, given)
    if statistic.check:
        with comparison.blamed():
            statistic.check(**defaults_of(statistic.parameters) | given)
    return comparison

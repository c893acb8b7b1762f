"""The arrays behind a result."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]


class Scores(Protocol):
    """One value for each node. Reading them gives no notice."""

    @property
    def scores(self) -> Vector: ...

    @property
    def log_scores(self) -> Vector: ...

    @property
    def ranks(self) -> Vector: ...

    @property
    def error_bound(self) -> Vector | None: ...


@dataclass(frozen=True, eq=False)
class StoredScores:
    """Scores as plain arrays, such as those read back from a results folder."""

    scores: Vector
    log_scores: Vector
    ranks: Vector
    error_bound: Vector | None

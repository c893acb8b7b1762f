"""Arnoldi's recurrence, for an operator that is not self-adjoint."""

import math
from collections.abc import Callable

import numpy as np

from centrality_lab.base.types import Vector
from centrality_lab.kernels import combine, new_vectors


def orthogonalise(x: Vector, basis: Vector, passes: int = 2) -> Vector:
    """Take the orthonormal rows of `basis` out of x in place, and give their parts in it."""
    parts = np.zeros(len(basis))
    for _ in range(passes):  # A second takes out what rounding has left.
        more = np.einsum("ij,j", basis, x)
        combine(x, 1.0, -more, basis)
        parts += more
    return parts


def norm(x: Vector) -> float:
    """The 2-norm, with no square that could overflow, and without the threads of BLAS."""
    square = float(np.einsum("i,i", x, x))
    if 1e-200 < square < 1e200:
        return math.sqrt(square)
    size = float(abs(x).max(initial=0))
    return size * norm(x / size) if 0 < size < math.inf else size


class Arnoldi:
    """M V = V H + a last term, with V orthonormal and H upper Hessenberg.

    `multiply(x, y)` puts M x into y. There is room for `capacity` − 1 steps.
    """

    def __init__(
        self, multiply: Callable[[Vector, Vector], object], start: Vector, capacity: int
    ) -> None:
        self._multiply = multiply
        self.vectors = new_vectors(capacity, len(start))
        self.restart(start)

    def restart(self, start: Vector) -> None:
        """Begin a new basis, from a vector of length 1."""
        self.vectors[0] = start
        self.lengths = [1.0]
        """The length with which each vector came out. From the second on, H's subdiagonal."""
        self._columns: list[Vector] = []

    @property
    def steps(self) -> int:
        return len(self._columns)

    def step(self) -> Vector:
        """Add a vector. Gives H's new column down to the diagonal."""
        x, y = self.vectors[self.steps : self.steps + 2]
        self._product(x, y)
        column, length = self._orthogonalise(y)
        self.lengths.append(length)
        self._columns.append(column)
        return column

    def _product(self, x: Vector, y: Vector) -> None:
        self._multiply(x, y)

    def _orthogonalise(self, y: Vector) -> tuple[Vector, float]:
        column = orthogonalise(y, self.vectors[: self.steps + 1])
        length = norm(y)
        y /= length or 1.0
        return column, length

    def matrix(self) -> Vector:
        """H."""
        matrix = np.diag(self.lengths[1:-1], -1)
        for place, column in enumerate(self._columns):
            matrix[: place + 1, place] = column
        return matrix

    def radius(self) -> float:
        """The largest size of an eigenvalue of H."""
        matrix = self.matrix()
        return (
            float(abs(np.linalg.eigvals(matrix)).max()) if np.isfinite(matrix).all() else math.inf
        )

"""Arnoldi's recurrence, for an operator that is not self-adjoint."""

import math
from collections.abc import Callable

import numpy as np

from centrality_lab.base.types import Vector
from centrality_lab.kernels import Operator, combine, new_vectors
from centrality_lab.solvers.krylov.lanczos import unit_of

_SAMPLE = 4096


def orthogonalise(x: Vector, basis: Vector) -> Vector:
    """Take the orthonormal rows of `basis` out of x in place, and give their parts in it."""
    parts = np.zeros(len(basis))
    for _ in range(2):  # Once more for what rounding has left.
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


class ScaledArnoldi(Arnoldi):
    """Its vectors are orthogonal once multiplied by `scaling`, so that small entries count too.

    On a large graph they are so only on a sample of the entries, which halves the memory traffic.
    The relation holds whatever the sample. As in `Lanczos`, H is in `unit`, and the vectors are
    stored `lengths` times too long; here those are powers of two.
    """

    def __init__(self, operator: Operator, start: Vector, capacity: int, scaling: Vector) -> None:
        self.operator, self.unit = operator, unit_of(operator)
        super().__init__(operator.multiply, start, capacity)
        places = np.flatnonzero(scaling != 0)  # Several times quicker than on floats.
        if len(places) > _SAMPLE:
            # The longest rows come first, and they carry most of the large eigenvalues.
            first = _SAMPLE // 4
            places = np.append(places[:first], places[first :: len(places) // (3 * first)])
        self._places, self._scaling = places, scaling[places]
        self._samples = np.empty((capacity, len(places)))
        self._norms: list[float] = []
        self._keep(start[places] * self._scaling)

    @property
    def ended(self) -> bool:
        """Whether there is no next vector at all."""
        return not (1e-150 < self.lengths[-1] < 1e150 and self._norms[-1] > 0)

    @property
    def roundings(self) -> int:
        """At most how many a term of H suffers, in a step here and in one product with H."""
        return 2 * self.steps + 12

    def _product(self, x: Vector, y: Vector) -> None:
        self.operator.multiply(x, y, 1 / self.lengths[-1] / self.unit)

    def _orthogonalise(self, y: Vector) -> tuple[Vector, float]:
        column = orthogonalise(y[self._places] * self._scaling, self._samples[: self.steps + 1])
        column /= self._norms
        combine(y, 1.0, -column / self.lengths, self.vectors)
        sample = y[self._places] * self._scaling
        size = float(abs(sample).max())
        length = 2.0 ** math.frexp(size)[1] if 0 < size < 1e150 else 0.0
        self._keep(sample / (length or 1.0))
        return column, length

    def _keep(self, sample: Vector) -> None:
        length = norm(sample)
        self._samples[len(self._norms)] = sample / (length or 1.0)
        self._norms.append(length)

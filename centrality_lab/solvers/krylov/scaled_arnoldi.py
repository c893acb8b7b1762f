"""Arnoldi's recurrence in an inner product that sees small entries as well as large ones."""

import math

import numpy as np
from scipy.linalg import solve_triangular

from centrality_lab.base.types import Integers, Vector
from centrality_lab.kernels import Operator, combine, peak_places
from centrality_lab.solvers.krylov.arnoldi import Arnoldi, norm, orthogonalise
from centrality_lab.solvers.krylov.lanczos import unit_of

_WHOLE = 4096
"""So many entries are all used."""
_FIRST_SAMPLE = 1024
_ADDED = 128


class ScaledArnoldi(Arnoldi):
    """Each vector is orthogonal to the earlier ones once all are multiplied by `scaling`.

    On a large graph it is so only on a sample of the entries, which halves the memory traffic. The
    relation holds whatever the sample. But an eigenvector that lives on a few nodes would go
    unseen, so now and then the sample takes in the places where the latest vector is largest.

    As in `Lanczos`, H is in `unit`, and the vectors are stored `lengths` times too long; here those
    are powers of two.
    """

    def __init__(self, operator: Operator, start: Vector, capacity: int, scaling: Vector) -> None:
        self.operator, self.unit = operator, unit_of(operator)
        super().__init__(operator.multiply, start, capacity)
        self._scaling = scaling
        self._widen_at = math.inf
        places = np.flatnonzero(scaling != 0)  # Several times quicker than on floats.
        if len(places) > _WHOLE:
            # The longest rows come first, and they carry most of the large eigenvalues.
            first = _FIRST_SAMPLE // 4
            places = np.append(places[:first], places[first :: len(places) // (3 * first)])
            self._widen_at = 3
        self._triangle = np.zeros((capacity, capacity))
        """Column j gives the sample of vector j from the orthonormal rows of `_samples`."""
        self._sample_at(places)

    @property
    def ended(self) -> bool:
        """Whether there is no next vector at all."""
        return not (
            1e-150 < self.lengths[-1] < 1e150 and self._triangle[self.steps, self.steps] > 0
        )

    @property
    def roundings(self) -> int:
        """At most how many a term of H suffers, in a step here and in one product with H."""
        return 2 * self.steps + 12

    def _product(self, x: Vector, y: Vector) -> None:
        self.operator.multiply(x, y, 1 / self.lengths[-1] / self.unit)

    def _orthogonalise(self, y: Vector) -> tuple[Vector, float]:
        count = self.steps + 1
        if self.steps >= self._widen_at:
            self._widen_at += 1 + self.steps // 2
            peaks = peak_places(self.vectors[self.steps], self._scaling, _ADDED)
            self._sample_at(np.append(self._places, peaks))
        parts = orthogonalise(self._sample(y), self._samples[:count])
        column = solve_triangular(self._triangle[:count, :count], parts, check_finite=False)
        combine(y, 1.0, -column / self.lengths, self.vectors)
        sample = self._sample(y)
        size = float(abs(sample).max())
        length = 2.0 ** math.frexp(size)[1] if 0 < size < 1e150 else 0.0
        self._keep(count, sample / (length or 1.0))
        return column, length

    def _sample_at(self, places: Integers) -> None:
        self._places, self._factors = places, self._scaling[places]
        self._samples = np.empty((len(self.vectors), len(places)))
        for j, length in enumerate(self.lengths):
            sample = self._sample(self.vectors[j]) / length
            self._triangle[:j, j] = orthogonalise(sample, self._samples[:j])
            self._keep(j, sample)

    def _sample(self, vector: Vector) -> Vector:
        return vector[self._places] * self._factors

    def _keep(self, j: int, sample: Vector) -> None:
        # More places cannot make it shorter, unless the vector was nothing but rounding.
        length = self._triangle[j, j] = max(norm(sample), self._triangle[j, j])
        self._samples[j] = sample / (length or 1.0)

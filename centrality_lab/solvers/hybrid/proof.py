"""The rest of a series from a Krylov basis, and a bound on its error at every node.

Let M w ≤ μ w for some w ≥ 0. M has no negative entry, so an error of at most e × w is at most
μ e × w one step later. With c_j = Hʲ e₁, the vector V c_j stands for Mʲ v₁. Each step adds to its
error the basis's residuals, weighted by |c_j|, and those are known in units of w. Nothing else is
assumed of V: it need not be orthogonal.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from centrality_lab.base.types import Vector
from centrality_lab.kernels import combine, extremes, new_vectors, peak
from centrality_lab.solvers.krylov.lanczos import Lanczos
from centrality_lab.solvers.krylov.scaled_arnoldi import ScaledArnoldi
from centrality_lab.solvers.phi.series import MAX_TERMS, Series
from centrality_lab.solvers.rounding import UNIT

Basis = Lanczos | ScaledArnoldi

_BLOCK = 128
# Over all that underflow can take from one entry in one step, at any degree.
_DUST = 2.0**-1000
# Over the rounding of the bound's own sums and products.
_SAFETY = 1 + 1e-6


def combination(basis: Basis, coefficients: Vector, out: Vector) -> Vector:
    """As many of the first entries of V × coefficients as `out` holds."""
    combine(out, 0.0, coefficients / basis.lengths[: len(coefficients)], basis.vectors)
    return out


class ErrorScale:
    """Some w ≥ 0, the least μ with M w ≤ μ w, and the basis in units of w. Costs a product."""

    def __init__(self, basis: Basis, w: Vector) -> None:
        operator = basis.operator
        self.w = np.maximum(w, 0, out=w)
        self._basis = basis
        self._peaks: list[float] = []
        self.least = extremes(w)[0]
        """The smallest positive entry."""
        outside, room = np.flatnonzero(w == 0), new_vectors(2, len(w))
        with np.errstate(divide="ignore", over="ignore"):
            self._scaling = np.divide(1, w, out=room[0])
        self._scaling[outside] = 0
        image = operator.multiply(w, room[1])
        # If neither the start nor M w reaches the zeros of w, then the basis is exactly 0 there.
        leaks = image[outside].any() or basis.vectors[0][outside].any()
        sound = not leaks and self.least * min(operator.least, 1) > _DUST and w.max() < 1e150
        growth = peak(image, self._scaling) * (1 + (operator.roundings + 6) * UNIT)
        self.growth = growth if sound and growth > 0 else math.inf
        """μ, or inf if this w proves nothing."""

    def peaks(self) -> Vector:
        """max |v| / w of each vector as it is stored, the one that is left out too."""
        for vector in self._basis.vectors[len(self._peaks) : self._basis.steps + 1]:
            self._peaks.append(peak(vector, self._scaling))
        return np.array(self._peaks)


@dataclass(frozen=True)
class Weights:
    """φ(k + j) growthʲ over exp(log_scale), for j from 0, with 0 in the place of j = 0."""

    growth: float
    values: Vector
    log_scale: float
    tail: float
    """A bound on the sum of all later ones."""
    rounding: float
    """Their relative error."""


def weights_after(series: Series, k: int, growth: float, tol: float) -> Weights | None:
    """As many as leave far less than `tol`. None if they do not die away, or are all 0."""
    needed = series.terms_needed(growth, 1e-7 * tol) if growth < math.inf else math.inf
    if not needed <= MAX_TERMS:
        return None
    logs = series.log_weights(max(int(needed), k) + 2)
    logs = logs[k:]
    log_growth, j = math.log(growth), np.arange(1, len(logs) + 1)
    terms = logs + j * log_growth
    top = float(terms.max(initial=-math.inf))
    if top == -math.inf:
        return None
    values, last = np.exp(terms - top), k + len(logs)
    log_tail = series.log_tail(last, log_growth) + len(logs) * log_growth - top
    sizes = (6 * abs(logs) + 3 * abs(log_growth) * j + 2 * abs(terms - top))[values > 0]
    rounding = UNIT * (float(sizes.max()) + 4 * abs(top) + 16)
    if series.form:
        rounding += last * (series.form.doubt + 4 * UNIT * abs(math.log(series.form.rate)))
    tail = math.exp(min(log_tail, 700)) + _DUST
    return Weights(growth, np.append(0.0, values), top, tail, rounding)


class Rest:
    """Σ φ(k + j) Mʲ x over j ≥ 1, where x starts the basis, in the scale of `weights`."""

    def __init__(self, basis: Basis, weights: Weights) -> None:
        self._basis = basis
        self._weights = weights
        self._matrix = basis.matrix() / (weights.growth / basis.unit)
        step = sparse.csr_array(self._matrix) if basis.steps > _BLOCK else self._matrix
        # The error that step j makes is in every later term.
        later = np.append(np.cumsum(weights.values[:0:-1])[::-1], 0.0)
        self.coefficients, self._sizes, self._carried = np.zeros((3, basis.steps))
        c = basis.lengths[0] * np.eye(1, basis.steps)[0]
        for first in range(0, len(later), _BLOCK):
            some = slice(first, first + _BLOCK)
            block = np.empty((len(later[some]), basis.steps))
            for j in range(len(block)):
                block[j], c = c, step.dot(c)
            self.coefficients += np.einsum("j,jl", weights.values[some], block)
            self._sizes += np.einsum("j,jl", weights.values[some], abs(block))
            self._carried += np.einsum("j,jl", later[some], abs(block))

    def errors(self, scale: ErrorScale) -> tuple[float, float]:
        """Bounds in units of w: on what more steps would mend, and on what they would not."""
        basis, weights, operator = self._basis, self._weights, self._basis.operator
        assert weights.growth == scale.growth
        growth, count = weights.growth / basis.unit, len(weights.values)
        peaks, lengths = scale.peaks(), np.array(basis.lengths[:-1])
        sizes, left_out = peaks[:-1] / lengths, peaks[-1] / growth
        residuals = (operator.roundings + 3) * sizes
        residuals += basis.roundings * np.einsum("i,il", sizes, abs(self._matrix))
        row_scale = 1 / float(operator.mass.min(initial=1.0))
        dust = _DUST / scale.least * row_scale * (1 + 1 / lengths / basis.unit)
        rounding = (UNIT * residuals + dust / growth) @ self._carried
        rounding += UNIT * (_BLOCK + count / _BLOCK + basis.steps + 8) * (sizes @ self._sizes)
        rounding += _DUST * (count * count * sizes.sum() + 1 / scale.least)
        truncation = left_out * self._carried[-1]
        return float(_SAFETY * truncation), float(_SAFETY * (rounding + weights.tail * peaks[0]))

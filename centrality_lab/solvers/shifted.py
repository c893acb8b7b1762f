"""Conjugate gradients for (I − δM) x = b, for many δ from one Lanczos recurrence."""

from collections.abc import Iterator, Sequence

import numpy as np

from centrality_lab import progress
from centrality_lab.kernels import Operator, Vector, combine
from centrality_lab.solvers.recurrence import Lanczos, basis_capacity

MAX_STEPS = 50_000
_BLOCK = 32


def solve_shifted(
    operator: Operator,
    right: Vector,
    gauge: Vector | None,
    systems: Sequence[tuple[float, float]],
) -> Iterator[tuple[int, Vector | None, int]]:
    """Solve for each (δ, target) until max |gauge × residual| ≤ target, as far as rounding lets.

    Yields each system's place, its solution and the products so far, as soon as it is done. The
    solution is None if the recurrence broke down, as it does when I − δM is not positive definite.
    """
    lanczos = Lanczos(operator, right, basis_capacity(operator, _BLOCK, share=0.25), gauge)
    running = {place: _System(lanczos, *system) for place, system in enumerate(systems)}
    with progress.task("Lanczos", unit="products") as advance:
        while running and not lanczos.ended:
            lanczos.step()
            advance(1)
            for place, system in list(running.items()):
                if system.step():
                    del running[place]
                    yield place, system.x, lanczos.steps
    for place in running:
        yield place, None, lanczos.steps


class _System:
    """The factors L D Lᵀ of I − δT, row by row. The long vectors are updated once a block."""

    def __init__(self, lanczos: Lanczos, delta: float, target: float) -> None:
        self._lanczos = lanczos
        self._delta = delta * lanczos.unit
        self._target = target
        self._pivot = 1.0
        self._forward = lanczos.lengths[0]
        self._block: list[tuple[float, float]] = []
        self._direction: Vector | None = None
        self.x: Vector | None = None

    def step(self) -> bool:
        """Take in the newest step, and say whether this system is done."""
        lanczos, delta = self._lanczos, self._delta
        beside = delta * lanczos.lengths[-2] if lanczos.steps > 1 else 0.0
        carry = beside / self._pivot
        self._forward *= carry if lanczos.steps > 1 else 1.0
        self._pivot = 1 - delta * lanczos.diagonal[-1] - carry * beside
        if not self._pivot > 0:
            self.x = None
            return True
        stride = self._forward / self._pivot
        self._block.append((carry, stride))
        # The residual is δ × stride × the newest vector.
        residual = delta * stride * lanczos.peak
        done = residual <= self._target or lanczos.ended or lanczos.steps >= MAX_STEPS
        if done or len(self._block) == lanczos.capacity - 1:
            self._update(done)
        return done

    def _update(self, last: bool) -> None:
        count = len(self._block)
        in_x, in_direction = np.empty(count), np.empty(count)
        for_x, for_direction = 0.0, 1.0
        for j, (carry, stride) in reversed(list(enumerate(self._block))):
            in_x[j], in_direction[j] = for_x + stride, for_direction
            for_x, for_direction = carry * (for_x + stride), carry * for_direction
        self._block.clear()

        size = self._lanczos.operator.size
        if self.x is None or self._direction is None:
            self.x = np.empty(size)
            self._lanczos.add_latest(self.x, 0.0, in_x)
        else:
            self._lanczos.add_latest(self.x, 1.0, in_x)
            combine(self.x, 1.0, np.array([for_x]), self._direction[None])
        if not last:
            self._direction = np.empty(size) if self._direction is None else self._direction
            self._lanczos.add_latest(self._direction, for_direction, in_direction)

"""A geometric φ is a linear system. Solve it fast, then prove the result at every node."""

from collections.abc import Sequence

import numpy as np

from centrality_lab.kernels import Operator, Vector
from centrality_lab.runtime import clock
from centrality_lab.solvers.certificate import Certifier, Solve
from centrality_lab.solvers.factorisation import factorise, factors_fit
from centrality_lab.solvers.forms import UNIT
from centrality_lab.solvers.problem import Problem, Solution
from centrality_lab.solvers.recurrence import basis_capacity
from centrality_lab.solvers.shifted import solve_shifted


def solve_symmetric(problems: Sequence[Problem]) -> list[Solution | None]:
    """One Lanczos recurrence for all. None where it gave nothing of use."""
    operator = problems[0].operator
    began = clock.now()
    right = operator.enter()
    systems = [(_delta(problem), _target(problem)) for problem in problems]
    solutions: list[Solution | None] = [None] * len(problems)
    with np.errstate(all="ignore"):  # Whatever goes wrong here fails the proof.
        for place, x, steps in solve_shifted(operator, right, operator.mass, systems):
            solver = _Solver(operator, systems[place][0], steps)
            solutions[place] = _proven(problems[place], right, x, solver, began)
    return solutions


def solve_unsymmetric(problem: Problem) -> Solution | None:
    """By LU factors if they fit, and else by GMRES."""
    operator = problem.operator
    began = clock.now()
    right, matrix = operator.enter(), problem.matrix()
    solver: _Solver = _Gmres(operator, _delta(problem))
    if factors_fit(matrix) and (factors := factorise(matrix, 1 / _delta(problem))):
        solver = _Factored(operator, _delta(problem), factors.solve)
    with np.errstate(all="ignore"):
        gauge = operator.mass if problem.random_walk else operator.ones()
        x = solver(right, gauge, _target(problem))
        return _proven(problem, right, x, solver, began)


def _delta(problem: Problem) -> float:
    assert problem.series.ratio
    return problem.series.ratio


def _target(problem: Problem) -> float:
    return max(problem.tol / 2, UNIT)


def _proven(
    problem: Problem, right: Vector, x: Vector | None, solver: "_Solver", began: float
) -> Solution | None:
    operator, series = problem.operator, problem.series
    assert series.form
    solve: Solve = solver
    certifier = Certifier(operator, right, series.form, solve)
    outcome = certifier.certify(x, problem.tol)
    if outcome is None:
        return None
    gain, bound = outcome
    proven = bool(np.isfinite(bound).all())
    return Solution(
        operator.leave(gain),
        solver.matvecs + certifier.matvecs,
        log_scale=series.log_scale,
        error_bound=(operator.restored(bound) if np.ndim(bound) else bound) if proven else None,  # type: ignore[arg-type]
        method=solver.name,
        seconds=clock.now() - began,
    )


class _Solver:
    """Solves (I − δM) x = b for one right side after another, and counts the products."""

    name = "lanczos"

    def __init__(self, operator: Operator, delta: float, matvecs: int = 0) -> None:
        self.operator = operator
        self.delta = delta
        self.matvecs = matvecs

    def __call__(self, right: Vector, gauge: Vector, target: float) -> Vector | None:
        ((_, x, steps),) = solve_shifted(self.operator, right, gauge, [(self.delta, target)])
        self.matvecs += steps
        return x


class _Factored(_Solver):
    name = "lu"

    def __init__(self, operator: Operator, delta: float, solve: object) -> None:
        super().__init__(operator, delta)
        self._solve = solve

    def __call__(self, right: Vector, gauge: Vector, target: float) -> Vector | None:
        return self.operator.enter(self._solve(self.operator.leave(right)))  # type: ignore[operator]


class _Gmres(_Solver):
    name = "gmres"

    def __call__(self, right: Vector, gauge: Vector, target: float) -> Vector | None:
        from scipy.sparse.linalg import LinearOperator, gmres

        operator = self.operator
        gauge = np.where(gauge > 0, gauge, 1.0)

        def apply(scaled: Vector) -> Vector:
            self.matvecs += 1
            return gauge * operator.multiply(scaled / gauge, factor=-self.delta, shift=1.0)

        # Scaled by the gauge, a residual that is small in norm is small at every node.
        system = LinearOperator((operator.size,) * 2, apply, dtype=np.float64)
        restart = basis_capacity(operator, 40)
        scaled, _ = gmres(
            system, gauge * right, rtol=1e-9, atol=target, restart=restart, maxiter=50
        )
        return scaled / gauge  # type: ignore[no-any-return]

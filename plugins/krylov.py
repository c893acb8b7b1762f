"""The textbook Krylov methods, as baselines. Their `tol` is in norm, not at each node."""

from centrality_lab import Method, hookimpl
from centrality_lab.solvers import solve_krylov, solve_rational


@hookimpl
def register_methods() -> list[Method]:
    return [
        Method("lanczos", solve_krylov, "Lanczos, or Arnoldi on a directed graph. Right in norm."),
        Method("rational", solve_rational, "Shift-and-invert Krylov. Right in norm."),
    ]

"""Measures in which a walk's weight falls with the factorial of its length."""

from math import inf, lgamma, log

from centrality_lab import CentralityLabError, Graph, WalkMeasure, hookimpl, notice


def epg(k: int) -> float:
    """Exponential potential gain, A exp(A) 1 (De Meo, Levene, Messina and Provetti)."""
    return -lgamma(k)


def damped_epg(k: int, delta: float) -> float:
    """(exp(δA) − I) 1, which lies between the two potential gains."""
    return k * log(delta) - lgamma(k + 1)


def total_communicability(k: int, beta: float = 1.0) -> float:
    """exp(βA) 1 (Benzi and Klymko, 2013)."""
    return k * log(positive("beta", beta)) - lgamma(k + 1)


def choose_delta(
    graph: Graph, delta: float | str | None = None, delta_star: float | None = None
) -> dict[str, float]:
    """δ itself, "foster" for 1 / (‖A‖∞ + 1), or any δ* = δλ₁ > 0, which is 1 by default."""
    if delta is not None and delta_star is not None:
        raise CentralityLabError("Both delta and delta_star are given. Keep one.")
    if delta is None:
        star = 1.0 if delta_star is None else positive("delta_star", delta_star)
        if graph.spectral_radius > 0:
            return {"delta": star / graph.spectral_radius}
        if delta_star is not None:
            raise CentralityLabError("λ₁ = 0 without a cycle, so give delta, not delta_star.")
        notice("The graph has no cycle, so λ₁ = 0, and δ is Foster's 1 / (‖A‖∞ + 1).")
    if delta is None or str(delta).lower() == "foster":
        delta = 1 / (float(graph.degrees("out").max()) + 1)
    return {"delta": positive("delta", delta)}


def positive(name: str, value: float | str) -> float:
    if isinstance(value, str | bool) or not 0 < value < inf:
        raise CentralityLabError(f"{name} is {value!r}. Give a positive number.")
    return float(value)


@hookimpl
def register_measures() -> list[WalkMeasure]:
    return [
        WalkMeasure("epg", log_phi=epg, formula="φ(k) = 1 / (k−1)!"),
        WalkMeasure(
            "damped_epg", log_phi=damped_epg, prepare=choose_delta, formula="φ(k) = δ^k / k!"
        ),
        WalkMeasure(
            "total_communicability",
            log_phi=total_communicability,
            from_zero=True,
            formula="φ(k) = β^k / k!, k ≥ 0",
        ),
    ]

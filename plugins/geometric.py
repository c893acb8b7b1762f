"""Measures in which each further step of a walk multiplies its weight by δ."""

from math import inf, log

from centrality_lab import CentralityLabError, Graph, WalkMeasure, hookimpl, notice


def gpg(k: int, delta: float) -> float:
    """Geometric potential gain, A (I − δA)⁻¹ 1 (De Meo, Levene, Messina and Provetti)."""
    return (k - 1) * log(delta)


def katz(k: int, delta: float) -> float:
    """Katz's index (1953), (I − δA)⁻¹ 1. It is 1 + δ × gpg, and so ranks as gpg does."""
    return k * log(delta)


def choose_delta(
    graph: Graph, delta: float | str | None = None, delta_star: float | None = None
) -> dict[str, float]:
    """δ itself, "foster" for 1 / (‖A‖∞ + 1), or δ* = δλ₁ in (0, 1), which is 0.5 by default."""
    if delta is not None and delta_star is not None:
        raise CentralityLabError("Both delta and delta_star are given. Keep one.")
    if delta is None:
        if delta_star is not None and not 0 < delta_star < 1:
            raise CentralityLabError(
                f"delta_star is {delta_star}. It is δλ₁, so the series converges only under the "
                "limit 1: give a number between 0 and 1."
            )
        if graph.spectral_radius > 0:
            return {"delta": (delta_star or 0.5) / graph.spectral_radius}
        if delta_star is not None:
            raise CentralityLabError(
                "The graph has no cycle, so λ₁ = 0 and delta_star means nothing. Give delta."
            )
        notice("The graph has no cycle, so λ₁ = 0, and δ is Foster's 1 / (‖A‖∞ + 1).")
        delta = "foster"
    if str(delta).lower() == "foster":
        return {"delta": 1 / (float(graph.degrees("out").max()) + 1)}
    if isinstance(delta, str | bool) or not 0 < delta < inf:
        raise CentralityLabError(f"delta is {delta!r}. Give a positive number, or 'foster'.")
    return {"delta": float(delta)}


@hookimpl
def register_measures() -> list[WalkMeasure]:
    return [
        WalkMeasure("gpg", log_phi=gpg, prepare=choose_delta, formula="φ(k) = δ^(k−1)"),
        WalkMeasure(
            "katz", log_phi=katz, prepare=choose_delta, from_zero=True, formula="φ(k) = δ^k, k ≥ 0"
        ),
    ]

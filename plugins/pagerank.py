"""PageRank, as a walk measure whose walks count as their probabilities."""

from math import inf, log

from centrality_lab import CentralityLabError, WalkMeasure, hookimpl


def pagerank(k: int, alpha: float = 0.85) -> float:
    """Brin and Page's PageRank (1998), with uniform jumps and α in [0, 1). The scores sum to 1.

    Spreading the mass of dangling nodes evenly only scales the sum, so normalising does it.
    """
    if not 0 <= alpha < 1:
        raise CentralityLabError(f"alpha is {alpha}. Give a number from 0 up to, but under, 1.")
    if alpha == 0:
        return -inf if k else 0.0
    return k * log(alpha)


@hookimpl
def register_measures() -> list[WalkMeasure]:
    return [
        WalkMeasure(
            "pagerank",
            log_phi=pagerank,
            from_zero=True,
            random_walk=True,
            normalize=True,
            aliases=["pr"],
            formula="φ(k) = α^k, k ≥ 0, on random walks; sums to 1",
        )
    ]

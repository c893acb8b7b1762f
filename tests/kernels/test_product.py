"""The kernels against SciPy, at sizes that use several chunks and threads."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import centrality_lab as cl
from centrality_lab.kernels import Wide, combine, layout, operator_of
from centrality_lab.kernels.non_backtracking import ArcOperator
from centrality_lab.kernels.prefetch import PrefetchSwitch
from centrality_lab.kernels.shared_links import SharedLinksOperator
from centrality_lab.solvers.walks import walk_of

pytestmark = pytest.mark.usefixtures("engine")


def random_graph(n, arcs, weighted, seed=0):
    """Directed, with hubs and with nodes that nothing reaches."""
    random = np.random.default_rng(seed)
    heads = (random.random(arcs) ** 4 * n * 0.9).astype(int)
    matrix = sparse.coo_array((random.random(arcs), (random.integers(n, size=arcs), heads)), (n, n))
    return cl.Graph.from_adjacency(matrix, True, weighted)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("n", "arcs"), [(1, 0), (8, 20), (9, 70), (1000, 50), (40_000, 300_000)])
def test_the_product(n, arcs, weighted):
    graph = random_graph(n, arcs, weighted)
    operator, x = operator_of(graph), np.random.default_rng(1).random(n)
    expected = graph.adjacency().T @ x
    found = operator.multiply(operator.enter(x), factor=2, shift=3)
    np.testing.assert_allclose(operator.leave(found), 2 * expected + 3 * x, rtol=1e-13)
    assert not found[n:].any()

    rough = np.array([operator.enter(x)] * 3, np.float32)
    operator.powers(rough, 2)
    twice = 4 * graph.adjacency().T @ expected
    np.testing.assert_allclose(operator.leave(rough[2]), twice, rtol=1e-6)

    wide = Wide.zeros(operator.size)
    operator.multiply_wide(Wide(operator.enter(x), power=5000).widened(), wide)
    plain = np.ldexp(wide.values, np.maximum(wide.exponents - 5000, -2000))
    np.testing.assert_allclose(operator.leave(plain), expected, rtol=1e-13)

    walk, leaving = operator_of(graph, random_walk=True), graph.degrees("out")
    expected = graph.adjacency().T @ (x / np.where(leaving > 0, leaving, 1))
    np.testing.assert_allclose(walk.leave(walk.multiply(walk.enter(x))), expected, rtol=1e-13)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("kind", [operator_of, ArcOperator, SharedLinksOperator])
def test_the_exact_product_against_fractions(kind, weighted):
    half = random_graph(40, 300, weighted).adjacency()
    graph = cl.Graph.from_adjacency(half + half.T, True, weighted)
    operator, exact = kind(graph), np.vectorize(Fraction)
    walk = walk_of(graph, "non_backtracking" if kind is ArcOperator else "all")
    x = 10 ** np.random.default_rng(0).uniform(-3, 3, operator.n_states)
    enter, leave = (operator.arranged, operator.restored) if walk.on_nodes else (np.array,) * 2
    arcs, truth = walk.matrix().tocoo(), exact(x)
    for rows, columns in [arcs.coords, arcs.coords[::-1]][: 1 + (kind is SharedLinksOperator)]:
        terms, truth = exact(arcs.data) * truth[columns], exact(0 * x)
        np.add.at(truth, rows, terms)
    high, low, doubt = operator.multiply_exactly(enter(x))
    assert doubt < 1e-20
    assert (abs(exact(leave(high)) + exact(leave(low)) - truth) <= Fraction(doubt) * truth).all()


def test_a_large_graph_is_turned_round_as_by_scipy():
    graph = random_graph(90_000, 600_000, False)
    turned, expected = graph.reversed(), graph.adjacency().tocsc()
    assert np.array_equal(turned.indptr, expected.indptr)
    assert np.array_equal(turned.indices, expected.indices)


def test_the_rounding_at_a_hub_stays_within_the_allowance():
    n = 300_000
    star = sparse.coo_array((np.ones(n), (np.arange(n), np.zeros(n, int))), (n, n))
    operator, x = operator_of(cl.Graph.from_adjacency(star, True)), np.full(n, 0.1)
    found = operator.leave(operator.multiply(operator.enter(x)))[0]
    assert abs(found / math.fsum(x) - 1) <= operator.roundings * 2.0**-53


@pytest.mark.filterwarnings("ignore::centrality_lab.CentralityLabWarning")
def test_wide_indices_give_the_same_scores(monkeypatch):
    monkeypatch.setattr("centrality_lab.kernels.small.MOST_ENTRIES", -1)

    def scores():
        half = random_graph(500, 700, False).adjacency()
        graph = cl.Graph.from_adjacency(half + half.T, directed=False)
        return [each.scores.tolist() for each in cl.centralities(graph, ["epg", "ec", "pr"])]

    narrow, wide = scores(), layout.index_type(2**32)
    assert np.iinfo(wide).max > 2**32
    monkeypatch.setattr(layout, "index_type", lambda nodes: wide)
    assert scores() == narrow


@pytest.mark.parametrize("count", [1, 4, 7])
def test_combine(count):
    random = np.random.default_rng(count)
    vectors, factors, out = (
        random.random((count + 1, 70_001)),
        random.random(count),
        np.ones(70_001),
    )
    vectors[-1] = np.nan
    combine(out, 2, np.append(factors, 0), vectors)
    np.testing.assert_allclose(out, 2 + factors @ vectors[:-1], rtol=1e-14)


def test_prefetching_changes_no_bit(monkeypatch):
    operator, x = (
        operator_of(random_graph(5000, 40_000, True)),
        np.random.default_rng(1).random(5000),
    )
    expected = operator.multiply(operator.enter(x))
    monkeypatch.setattr(PrefetchSwitch, "run", lambda self, product: product(True))
    assert operator.multiply(operator.enter(x)).tolist() == expected.tolist()

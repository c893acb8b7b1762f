"""The kernels around the product, against NumPy and SciPy."""

import numpy as np
import pytest
from scipy import sparse, stats

import centrality_lab as cl
from centrality_lab.kernels import (
    Wide,
    operator_of,
    peak_places,
    plain_floats,
    sort,
    worst_residual,
)
from centrality_lab.measures.ties import tied_ranks

pytestmark = pytest.mark.usefixtures("engine")


def test_sort_with_near_ties_and_every_kind_of_float():
    random = np.random.default_rng(0)
    values = random.integers(-50, 50, 70_000) * (1 + 1e-12 * random.integers(5, size=70_000))
    values[:6] = [np.inf, -np.inf, -0.0, 5e-324, -1e308, 1e-300]
    order, rising = sort(values)
    assert rising.tolist() == values[order].tolist() == np.sort(values).tolist()
    assert np.sort(order).tolist() == list(range(len(values)))


@pytest.mark.parametrize("edges", [0, 300, 600, 3000])
@pytest.mark.parametrize("directed", [False, True])
def test_components(edges, directed):
    ends = np.random.default_rng(edges).integers(1000, size=(2, edges))
    half = sparse.coo_array((np.ones(edges), tuple(ends)), (1000, 1000))
    graph = cl.Graph.from_adjacency(half if directed else half + half.T, directed)
    (count, expected), operator = graph.components(), operator_of(graph)
    found = operator.restored(operator.components)
    assert len(set(found)) == len(set(zip(found, expected, strict=True))) == count


@pytest.mark.parametrize("size", [1, 16, 4096, 80_000])
def test_the_peak_of_each_stretch(size):
    x, scaling = np.random.default_rng(size).standard_normal((2, size))
    stretches = abs(x * scaling).reshape(min(size, 16), -1)
    expected = stretches.argmax(axis=1) + stretches.shape[1] * np.arange(len(stretches))
    assert peak_places(x, scaling, 16).tolist() == expected.tolist()


def test_the_worst_residual():
    x, image, right = np.random.default_rng(0).random((3, 1001))
    expected = (abs(right - x + 0.3 * image) * 1.01 + 0.01 * x) / right
    assert worst_residual(x, image, right, 0.3, 0.01) == pytest.approx(expected.max())
    for faulty in (0, -1, np.nan, np.inf):
        x[500] = faulty
        assert np.isnan(worst_residual(x, image, right, 0.3, 0.01))


@pytest.mark.parametrize("spread", [0, 1e-15, 1e-9])
def test_sort_where_only_the_last_bits_differ(spread):
    values = 1 + spread * np.random.default_rng(0).standard_normal(1 << 16)
    order, rising = sort(values)
    assert rising.tolist() == values[order].tolist() == np.sort(values).tolist()
    assert len(set(order.tolist())) == len(values)


@pytest.mark.parametrize("by_node", [False, True])
@pytest.mark.parametrize("kinds", [1, 3, 5000])
def test_ties_that_cross_the_pieces_of_a_long_ranking(kinds, by_node):
    random = np.random.default_rng(kinds)
    exact = random.integers(1, kinds + 1, 100_000).astype(float)
    values = exact * (1 + 1e-12 * random.random(len(exact)))
    ranks = tied_ranks(values, None, np.full(len(values), 1e-10) if by_node else 1e-10)
    assert ranks.tolist() == stats.rankdata(-exact).tolist()


def test_plain_floats_are_exact_or_refused():
    values, exponents = np.random.default_rng(0).random(40_000), np.arange(40_000) % 1601 - 800
    values[7], exponents[7] = 0, -(2**60)
    expected = np.ldexp(values, exponents.clip(-5000) + 3)
    assert plain_floats(Wide(values, exponents, 3)).tolist() == expected.tolist()
    for beyond in (-5000, -1030, 1020, 5000):
        exponents[-1] = beyond
        assert plain_floats(Wide(values, exponents)) is None

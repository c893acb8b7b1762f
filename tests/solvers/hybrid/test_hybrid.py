"""The series with a Krylov basis after it: true bounds, few products, and no great waste."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import centrality_lab as cl
from benchmarks.reference import factorial, walk_sum
from centrality_lab.solvers.hybrid import attempt, proof
from centrality_lab.solvers.krylov import lanczos, scaled_arnoldi
from tests.solvers.cases import graph_of, needs_extended, quiet
from tests.solvers.hybrid.hard_cases import Case, errors_in_extended

pytestmark = [needs_extended, quiet]
HUBS = nx.to_scipy_sparse_array(nx.barabasi_albert_graph(300, 3, seed=1), dtype=float)
HEAVY = graph_of(30 * HUBS, weighted=True)


def epg_truth(graph):
    return walk_sum(graph.adjacency().T, lambda k: 1 / factorial(k - 1))


def is_proven(result, truth):
    bound = result.data.error_bound
    return (errors_in_extended(result, truth) <= bound).all() and bound.max() <= 1e-10


def routes_with_true_bounds(seeds):
    routes = []
    for case in map(Case, seeds):
        result = case.solve("hybrid")
        routes.append(result.method)
        assert (errors_in_extended(result, case.truth()) <= result.error_bound).all()
    return routes


def test_no_bound_is_under_the_true_error_and_no_graph_takes_much_more(engine):
    routes = []
    for seed in range(64):
        case = Case(seed)
        result, plain = case.solve("hybrid"), case.solve("neumann")
        routes.append(result.method)
        assert (errors_in_extended(result, case.truth()) <= result.error_bound).all(), seed
        assert result.matvecs <= 1.3 * plain.matvecs, seed
        assert result.error_bound.max() <= case.tol or plain.error_bound.max() > case.tol, seed
    assert routes.count("hybrid") > 24


@pytest.mark.parametrize("seed", range(100, 132))
def test_bounds_hold_for_a_basis_that_begins_too_early(seed, monkeypatch, engine):
    """The estimates only choose when to begin, so the proof must stand without them."""
    monkeypatch.setattr("centrality_lab.solvers.hybrid.route._LOSSES", (math.inf, math.inf))
    case = Case(seed)
    result = case.solve("hybrid")
    assert (errors_in_extended(result, case.truth()) <= result.error_bound).all()


def test_bounds_hold_whatever_the_sample(monkeypatch):
    for name, size in {"_WHOLE": 4, "_FIRST_SAMPLE": 4, "_ADDED": 3}.items():
        monkeypatch.setattr(scaled_arnoldi, name, size)
    assert routes_with_true_bounds(range(300, 324)).count("hybrid") > 4


@pytest.mark.parametrize("weight", [10, 30, 100])
def test_the_products_hardly_depend_on_the_spectral_radius(weight):
    graph = graph_of(weight * HUBS, weighted=True)
    result = cl.centrality(graph, "epg")
    assert result.method == "hybrid"
    assert result.matvecs <= 45 < graph.spectral_radius
    assert is_proven(result, epg_truth(graph))


@pytest.mark.parametrize("directed", [False, True])
def test_slower_components_are_solved_apart(directed):
    matrix = sparse.block_diag([20 * HUBS, 8 * HUBS[:100, :100], [[0, 1], [1, 0]], [[0]]], "lil")
    if directed:
        matrix[350, 7] = matrix[400, 350] = 1
    graph = graph_of(matrix, weighted=True)
    result = cl.centrality(graph, "epg")
    assert result.matvecs < cl.centrality(graph, "epg", method="neumann").matvecs / 4
    assert is_proven(result, epg_truth(graph))


def _logarithmic(k, rate):
    return k * math.log(rate) - math.log(k)


@pytest.mark.parametrize("random_walk", [False, True])
def test_many_components_that_grow_alike(random_walk):
    graph = graph_of(sparse.block_diag([HUBS[:20, :20]] * 400))
    rate = 0.995 / (1 if random_walk else graph.spectral_radius)
    measure = cl.WalkMeasure("slow", log_phi=_logarithmic, random_walk=random_walk)
    fast, plain = (
        cl.centrality(graph, measure, rate=rate, method=method) for method in ("auto", "neumann")
    )
    assert fast.matvecs <= (0.1 if random_walk else 1.3) * plain.matvecs
    assert (abs(fast.log_scores - plain.log_scores) <= fast.error_bound + plain.error_bound).all()


def test_a_tol_under_the_rounding_allowance():
    def poisson(k):
        return k * math.log(3000) - 3000 - math.lgamma(k + 1)

    measure = cl.WalkMeasure("poisson", log_phi=poisson, random_walk=True)
    result = cl.centrality(nx.cycle_graph(5), measure, tol=1e-12)
    assert (abs(result.scores - 1) <= result.error_bound).all()


def test_non_backtracking_walks_take_it_too():
    fast, plain = (
        cl.centrality(HEAVY, "epg", walks="non_backtracking", method=method)
        for method in ("auto", "neumann")
    )
    assert fast.matvecs < plain.matvecs / 4
    assert (abs(fast.log_scores - plain.log_scores) <= fast.error_bound + plain.error_bound).all()


def test_the_series_goes_on_from_where_a_failed_basis_began(monkeypatch):
    plain = cl.centrality(HEAVY, "epg", method="neumann")
    monkeypatch.setattr(proof, "_SAFETY", 1e9)
    result = cl.centrality(HEAVY, "epg")
    assert result.method == "neumann"
    assert result.log_scores.equals(plain.log_scores)
    assert plain.matvecs < result.matvecs <= 1.3 * plain.matvecs


def test_the_basis_keeps_to_its_room(monkeypatch):
    sizes, run = [], attempt.Attempt.run
    monkeypatch.setattr(lanczos, "BASIS_BYTES", room := 12 * 8 * 301)
    monkeypatch.setattr(
        attempt.Attempt, "run", lambda *a: sizes.append(a[0].basis.vectors.nbytes) or run(*a)
    )
    result = cl.centrality(HEAVY, "epg")
    assert max(sizes) <= room
    assert result.method == "hybrid"
    assert is_proven(result, epg_truth(HEAVY))


def test_where_no_basis_fits_the_rest_is_summed_in_closed_form(monkeypatch, engine):
    monkeypatch.setattr(lanczos, "BASIS_BYTES", 0)
    bipartite = sparse.block_array([[None, HUBS[:100]], [HUBS[:100].T, None]])
    for matrix in (30 * HUBS, 30 * bipartite, sparse.block_diag([30 * HUBS, 9 * HUBS, [[0]]])):
        graph = graph_of(matrix, weighted=True)
        result = cl.centrality(graph, "epg")
        assert result.matvecs < graph.spectral_radius / 2
        assert is_proven(result, epg_truth(graph))
    odd = cl.WalkMeasure("odd", log_phi=lambda k: -math.lgamma(k + 1) if k % 2 else -math.inf)
    result = cl.centrality(HEAVY, odd)
    assert result.matvecs < 100
    assert is_proven(result, walk_sum(30 * HUBS, lambda k: k % 2 / factorial(k)))


def test_bounds_hold_where_no_basis_fits(monkeypatch):
    monkeypatch.setattr(lanczos, "BASIS_BYTES", 0)
    assert routes_with_true_bounds(range(200, 248)).count("hybrid") > 8


def test_one_basis_serves_a_call_and_changes_no_bit(monkeypatch):
    texts = ["epg", "total_communicability:beta=0.3", "damped_epg:delta_star=200"]
    alone = [cl.centrality(HEAVY, text) for text in texts]
    bases, run = [], attempt.Attempt.run
    monkeypatch.setattr(attempt.Attempt, "run", lambda *a: bases.append(len(a[1])) or run(*a))
    for own, shared in zip(alone, cl.centralities(HEAVY, texts), strict=True):
        assert shared.log_scores.equals(own.log_scores)
        assert shared.matvecs == own.matvecs
    assert bases == [3]


def test_the_thread_count_changes_no_bit():
    random = np.random.default_rng(0)
    ends = (40_000 * random.random((2, 200_000)) ** 2).astype(int)
    half = sparse.csr_array((np.ones(200_000), tuple(ends)), (40_000, 40_000))
    results = []
    for count in (1, 3):
        with cl.threads(count):
            results.append(cl.centrality(graph_of(3 * (half + half.T), weighted=True), "epg"))
    assert results[0].method == "hybrid"
    assert results[0].log_scores.equals(results[1].log_scores)
    assert results[0].error_bound.equals(results[1].error_bound)

"""PageRank by a linear solver after a few terms: true bounds, few products, and no great waste."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import centrality_lab as cl
from benchmarks import reference
from centrality_lab.solvers.linear import certificate, gmres
from tests.solvers.cases import errors_of, graph_of, needs_extended, quiet
from tests.solvers.hybrid.hard_cases import GEOMETRIC, Case, errors_in_extended

pytestmark = [needs_extended, quiet]


def clustered(directed):
    matrix = nx.to_scipy_sparse_array(nx.connected_caveman_graph(900, 5), dtype=float)
    matrix += nx.to_scipy_sparse_array(nx.gnm_random_graph(4500, 2000, seed=1))
    matrix.data = np.random.default_rng(0).random(matrix.nnz) < (0.7 if directed else 1)
    matrix.eliminate_zeros()
    return graph_of(matrix)


def from_node(graph, source, **settings):
    result = cl.walk_scores(graph, "pagerank", source, **settings)
    return result, reference.pagerank(graph.adjacency().T, source=source)


def test_no_bound_is_under_the_true_error_and_no_graph_takes_much_more(engine):
    routes = []
    for seed in range(64):
        case = Case(seed, GEOMETRIC, random_walk=True)
        result, plain = case.solve("auto"), case.solve("neumann")
        routes.append(result.method)
        assert (errors_in_extended(result, case.truth()) <= result.error_bound).all(), seed
        assert result.matvecs <= 1.3 * plain.matvecs, seed
        assert result.error_bound.max() <= case.tol or plain.error_bound.max() > case.tol, seed
    assert routes.count("gmres") > 8


def test_vectors_of_float32_cost_no_digit_and_few_products(monkeypatch, engine):
    cases = [Case(seed, GEOMETRIC, random_walk=True) for seed in range(100, 132)]
    full = [case.solve("auto") for case in cases]
    kinds, fit = set(), gmres._Fit
    monkeypatch.setattr(gmres, "_LARGE", 0)
    monkeypatch.setattr(gmres, "_Fit", lambda v, *rest: kinds.add(v.dtype.name) or fit(v, *rest))
    rough = [case.solve("auto") for case in cases]
    for case, result, other in zip(cases, rough, full, strict=True):
        assert (errors_in_extended(result, case.truth()) <= result.error_bound).all()
        assert result.error_bound.max() <= max(case.tol, other.error_bound.max())
    assert "float32" in kinds
    assert sum(each.matvecs for each in rough) <= 1.1 * sum(each.matvecs for each in full)


def test_the_sample_holds_both_nodes_of_a_pair_that_share_a_tile():
    residual = np.random.default_rng(0).random(100_000)
    residual[[50_010, 50_013]] = 1e6, -9e5
    assert {50_010, 50_013} <= set(gmres._sample(residual, np.ones(100_000)))


def test_a_solve_is_not_given_up_for_a_few_slow_nodes():
    solver, worst = gmres.Gmres(None, 0.8, deep=False, expected=120, trial=24), [8e10, 4e10]
    assert solver._goes_on(worst, [3e10, 5e7], used=14, cycle=13)
    assert not solver._goes_on(worst, [3e10, 1e10], used=14, cycle=13)


@pytest.mark.parametrize(("directed", "route"), [(False, "lanczos"), (True, "gmres")])
def test_from_one_node(directed, route):
    graph = clustered(directed)
    result, truth = from_node(graph, 7)
    assert result.method == route
    assert errors_of(result, truth).max() <= result.error_bound.min() <= 1e-10
    assert result.matvecs < 0.6 * from_node(graph, 7, method="neumann")[0].matvecs


def test_a_hub_whose_rounding_exceeds_tol_times_the_jump():
    n = 60_000
    tails = np.append(np.arange(1, n), [0, 0, 1])
    heads = np.append(np.zeros(n - 1, int), [1, 2, 3])
    graph = graph_of(sparse.csr_array((np.ones(n + 2), (tails, heads)), (n, n)))
    result = cl.centrality(graph, "pagerank")
    assert result.method == "gmres"
    truth = reference.pagerank(graph.adjacency().T)
    assert errors_of(result, truth).max() <= result.error_bound.max() <= 1e-10


def test_walks_that_run_out_are_left_to_the_series():
    graph = graph_of(np.triu(np.random.default_rng(1).random((60, 60)) < 0.2, 1))
    result = cl.centrality(graph, "pagerank")
    assert result.matvecs == cl.centrality(graph, "pagerank", method="neumann").matvecs


def test_a_poor_solution_is_not_taken(monkeypatch):
    graph = clustered(directed=True)
    plain = cl.centrality(graph, "pagerank", method="neumann")
    monkeypatch.setattr(gmres.Gmres, "improve", lambda self, x, *_: x)
    assert cl.centrality(graph, "pagerank").scores.equals(plain.scores)


def test_later_terms_prove_a_solution_that_the_first_could_not(monkeypatch):
    bound, counts = certificate.Residual.bound, []

    def failing_once(self, scaling, count):
        counts.append(count)
        return bound(self, scaling, count) if len(counts) > 1 else 1.0

    monkeypatch.setattr(certificate.Residual, "bound", failing_once)
    result, truth = from_node(clustered(directed=False), 7)
    assert result.method == "lanczos"
    assert counts[0] < counts[1]
    assert errors_of(result, truth).max() <= result.error_bound.max() <= 1e-10


@pytest.mark.parametrize("alpha", [0.85, 0.99])
def test_the_thread_count_changes_no_bit(alpha):
    ends = (40_000 * np.random.default_rng(0).random((2, 120_000)) ** 2).astype(int)
    matrix, results = sparse.csr_array((np.ones(120_000), tuple(ends)), (40_000, 40_000)), []
    for count in (1, 3):
        with cl.threads(count):
            results.append(cl.centrality(graph_of(matrix.sign()), "pagerank", alpha=alpha))
    assert results[0].method == "gmres"
    assert results[0].scores.equals(results[1].scores)

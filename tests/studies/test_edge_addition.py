from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import expm

import centrality_lab as cl
from centrality_lab.studies.edge_addition.derivative import Derivative
from centrality_lab.studies.edge_addition.growth import Growth
from tests.studies.running import check_study, context_of, run_study

GROUP = [1, 4]
ODD = cl.WalkMeasure("odd", log_phi=lambda k: k * np.log(0.3) if k in (1, 3, 5) else -np.inf)


def geometric(matrix, delta=0.1):
    if np.abs(np.linalg.eigvals(matrix)).max() * delta >= 1 - 1e-12:
        return np.full_like(matrix, -np.inf)
    return matrix @ np.linalg.inv(np.eye(len(matrix)) - delta * matrix)


FUNCTIONS = {
    "gpg:delta=0.1": geometric,
    "epg": lambda matrix: matrix @ expm(matrix),
    "epg:direction=out": lambda matrix: matrix.T @ expm(matrix.T),
    "damped_epg:delta=0.5": lambda matrix: expm(matrix / 2) - np.eye(len(matrix)),
    ODD: lambda matrix: sum(np.linalg.matrix_power(0.3 * matrix, k) for k in (1, 3, 5)),
}


def score(function, arcs):
    return function(arcs.T).sum(axis=1)[GROUP].sum()


def added(arcs, edge, directed, weight=1):
    arcs = arcs.copy()
    arcs[edge] = weight
    return arcs if directed else np.maximum(arcs, arcs.T)


def absent(arcs):
    return [edge for edge in permutations(range(len(arcs)), 2) if not arcs[edge]]


def replay(table, function, arcs, directed):
    """Each row's gain is the true one, and each greedy edge is the best of all."""
    for strategy, rows in table.groupby("strategy"):
        grown = arcs
        for row in rows.itertuples():
            edge, before = (int(row.source), int(row.target)), score(function, grown)
            assert edge in absent(grown)
            if strategy == "greedy":
                best = max(score(function, added(grown, each, directed)) for each in absent(grown))
                assert row.score == pytest.approx(best)
            grown = added(grown, edge, directed)
            assert row.score == pytest.approx(score(function, grown))
            assert row.gain == pytest.approx(score(function, grown) - before, rel=1e-6, abs=1e-11)
            total = score(function, grown) - score(function, arcs)
            assert row.total_gain == pytest.approx(total, rel=1e-6, abs=1e-11)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("measure", FUNCTIONS)
def test_greedy_matches_brute_force(measure, directed):
    network = nx.gnp_random_graph(12, 0.25, 3, directed)
    options = {"targets": GROUP, "budget": 3, "shortlist": 6}
    table = run_study("edge_addition", network, [measure], **options)["edge_addition"]
    assert len(table) == 3 * 3
    replay(table, FUNCTIONS[measure], nx.to_numpy_array(network), directed)


@pytest.mark.parametrize(
    "network",
    [nx.gnp_random_graph(40, 0.08, 1, directed) for directed in (False, True)]
    + [nx.path_graph(6, nx.DiGraph), nx.path_graph(16, nx.DiGraph)],
)
@pytest.mark.parametrize("measure", ["gpg:delta=0.1", "epg", ODD])
def test_the_derivative_matches_finite_differences(measure, network):
    context, arcs = context_of(network, [measure]), nx.to_numpy_array(network)
    graph, function = context.graph, FUNCTIONS[measure]
    derivative = Derivative(graph, np.array(GROUP), context.measures[0].series(graph))
    slopes = derivative.into(np.arange(len(arcs))).T * np.exp(derivative.log_scale)
    for edge in absent(arcs)[:: len(arcs) // 3]:
        change = score(function, added(arcs, edge, graph.directed, 1e-6)) - score(function, arcs)
        assert slopes[edge] == pytest.approx(change / 1e-6, abs=1e-4 * slopes.max())
    every = np.sort((slopes if graph.directed else np.triu(slopes)).ravel())[::-1]
    steepest = [slopes[edge] for edge in derivative.steepest(5)]
    np.testing.assert_allclose(steepest, every[:5], rtol=1e-5)


def test_delta_is_held_and_the_series_stays_convergent():
    network = nx.lollipop_graph(4, 4)
    arcs = nx.to_numpy_array(network)
    delta = 0.9 / np.linalg.eigvalsh(arcs)[-1]
    with pytest.warns(cl.CentralityLabWarning, match="stops at"):
        tables = run_study(
            "edge_addition", network, ["gpg:delta_star=0.9"], targets=GROUP, budget=9
        )
    assert tables["edge_addition"].step.max() < 9
    replay(tables["edge_addition"], lambda matrix: geometric(matrix, delta), arcs, False)


def test_a_gain_far_under_the_rounding_of_the_score_is_still_right():
    arcs = np.zeros((5, 5))
    arcs[0, 1] = arcs[1, 0] = 60
    arcs[2, 3] = arcs[3, 2] = arcs[3, 4] = arcs[4, 3] = 1
    graph = cl.Graph.from_adjacency(arcs, False, weighted=True)
    growth = Growth.start(graph, context_of(graph).measures[0], np.array([0, 2]))
    log_gain = growth.log_gain((4, 2), growth.with_edge((4, 2)))
    before = FUNCTIONS["epg"](arcs[2:, 2:])[0].sum()
    assert np.exp(log_gain) == pytest.approx(2 * np.e**2 - before, rel=1e-8)


def test_the_whole_budget_can_be_spent():
    table = run_study("edge_addition", nx.path_graph(4), targets=[0], budget=3)["edge_addition"]
    np.testing.assert_allclose(table.query("step == 3").score, [3 * np.e**3] * 3)


def test_defaults_take_the_least_connected_nodes_and_the_measures_that_suit():
    tables = run_study("edge_addition", "karate", ["pagerank", "gpg", "harmonic"], shortlist=2)
    assert sorted(tables["edge_addition_targets"].degree) == [1, 2, 2, 2, 2]
    last = tables["edge_addition"].query("step == 5").set_index("strategy")
    assert set(last.measure) == {"gpg"}
    assert last.score["greedy"] >= last.score["highest degree"] > last.score["random"]


@pytest.mark.filterwarnings("ignore:facebook is")
def test_facebook(data_folder):
    table = run_study("edge_addition", "facebook", ["gpg"], budget=1)["edge_addition"]
    gains = table.query("step == 1").set_index("strategy").gain
    assert gains["greedy"] >= gains["highest degree"] > gains["random"] > 0


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ("karate", {"targets": [0, "nobody"]}, "no node 'nobody'"),
        ("karate", {"targets": []}, "empty"),
        ("karate", {"budget": 484}, "lacks only 483"),
        ("karate", {"budget": 0}, "budget is 0"),
        ("karate", {"shortlist": 0}, "shortlist is 0"),
        ("karate", {"measures": ["epg", "pagerank"]}, "rules out: pagerank"),
        ("karate", {"spec_measures": ["harmonic"]}, "rules out: harmonic"),
        (nx.complete_graph(4), {}, "complete"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(cl.CentralityLabError, match=cause):
        check_study("edge_addition", graph, **options)

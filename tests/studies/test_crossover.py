import mpmath
import networkx as nx
import numpy as np
import pytest
from scipy.stats import spearmanr

import centrality_lab as cl
from tests.studies.running import check_study, run_study

pytestmark = pytest.mark.filterwarnings("ignore::centrality_lab.CentralityLabWarning")


def rows(tables, kind):
    table = tables["crossover"]
    return table[table.kind == kind].set_index("item")


def exact_log_gaps(arcs, digits):
    """Bisection on the log gap, with a dense solve in extended precision at each step."""
    with mpmath.workdps(digits):
        matrix, n = mpmath.matrix(arcs.T.tolist()), len(arcs)
        radius = max(value.real for value in mpmath.eig(matrix, right=False))
        degrees = matrix * mpmath.ones(n, 1)
        epg = mpmath.expm(matrix) * degrees

        def excess(log_gap):
            system = mpmath.eye(n) - matrix * (1 - mpmath.exp(log_gap)) / radius
            return mpmath.lu_solve(system, degrees) - epg

        floor, roots = mpmath.mpf(-digits), []
        for node, at_floor in enumerate(excess(floor)):
            low, high = floor, mpmath.mpf(0)
            crosses = at_floor > 1e-20
            while crosses and high - low > 1e-9:
                middle = (low + high) / 2
                low, high = (middle, high) if excess(middle)[node] > 0 else (low, middle)
            roots.append(float(low) if crosses else np.nan)
        return roots


def arcs_of(graph, weight=1):
    return weight * nx.to_numpy_array(graph, nodelist=sorted(graph))


def test_karate_has_its_known_crossovers():
    tables = run_study("crossover", "karate")
    modes, nodes = rows(tables, "mode"), rows(tables, "node")
    assert modes.delta_star["1"] == pytest.approx(0.998800317, abs=1e-9)
    assert nodes.delta_star["0"] == pytest.approx(0.998801402, abs=1e-9)
    assert nodes.delta_star["16"] == pytest.approx(0.998834371, abs=1e-9)
    assert list(modes.note[1:]) == ["δ is beyond 1/λ₁"] * 4
    value, delta = modes.eigenvalue["2"], modes.delta["2"]
    assert value / (1 - delta * value) == pytest.approx(value * np.exp(value))


LOLLIPOP = nx.lollipop_graph(3, 3)
FAINT_TAIL = arcs_of(LOLLIPOP) * np.minimum.outer(*[[20, 20, 20, 1e-9, 1e-9, 1]] * 2)
FAINT_TAIL[4, 5] = FAINT_TAIL[5, 4] = 1


@pytest.mark.parametrize(
    ("arcs", "digits"),
    [
        pytest.param(arcs_of(LOLLIPOP), 50, id="tail"),
        pytest.param(arcs_of(LOLLIPOP, 30), 120, id="gap under 1e-16"),
        pytest.param(arcs_of(nx.star_graph(3), 500), 1000, id="gap under 1e-308"),
        pytest.param(arcs_of(LOLLIPOP, 0.01), 50, id="gap near 1"),
        pytest.param(FAINT_TAIL, 120, id="faint tail"),
        pytest.param(arcs_of(nx.Graph([(0, 1), (1, 2), (3, 4), (4, 5), (6, 7)])), 50, id="twins"),
        pytest.param(
            np.kron(np.diag([1, 0.99]), arcs_of(nx.path_graph(3))), 50, id="lesser part crosses"
        ),
        pytest.param(
            arcs_of(nx.DiGraph([(0, 1), (1, 2), (2, 0), (1, 0), (3, 4), (4, 0), (2, 5)]), 25),
            120,
            id="directed",
        ),
        pytest.param(
            arcs_of(nx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 3), (3, 2)])), 50, id="double pole"
        ),
    ],
)
def test_node_gaps_match_extended_precision(arcs, digits):
    graph = cl.Graph.from_adjacency(arcs, (arcs != arcs.T).any(), weighted=True)
    nodes = rows(run_study("crossover", graph), "node")
    np.testing.assert_allclose(nodes.log_gap, exact_log_gaps(arcs, digits), rtol=0, atol=1e-7)
    assert (nodes.note != "").tolist() == nodes.log_gap.isna().tolist()


def test_a_regular_graph_crosses_with_its_top_mode_and_has_no_closest_ranking():
    tables = run_study("crossover", nx.complete_graph(60))
    np.testing.assert_allclose(rows(tables, "node").log_gap, -59)
    assert rows(tables, "closest").note["epg"] == "undefined"


def test_the_closest_ranking_beats_a_grid_of_direct_solves():
    graph = cl.load_graph("les_miserables")
    tables = run_study("crossover", graph, ["gpg", "damped_epg"])
    curve = tables["crossover_ranking"].query("measure == 'damped_epg'")
    other = cl.centrality(graph, "damped_epg").ranks

    def direct(star):
        return spearmanr(cl.centrality(graph, "gpg", delta_star=star).ranks, other).statistic

    (best,) = curve[curve.closest].itertuples()
    assert best.value == pytest.approx(direct(best.delta_star))
    assert best.value >= max(map(direct, np.arange(1, 10) / 10)) - 1e-12
    assert list(rows(tables, "closest").index) == ["epg", "damped_epg"]


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.DiGraph([(0, 1), (1, 2)]), {}, "no cycle"),
        ("karate", {"modes": 0}, "modes is 0"),
        ("karate", {"statistic": "nope"}, "no statistic"),
        ("karate", {"measures": ["gpg:delta=1"]}, "gpg"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(cl.CentralityLabError, match=cause):
        check_study("crossover", graph, **options)

import sys

import networkx as nx
import numpy as np
import pytest

import centrality_lab as cl

pytestmark = pytest.mark.filterwarnings("ignore::centrality_lab.CentralityLabWarning")


@pytest.fixture
def no_igraph(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)


def scattered(directed):
    """Several components, an isolated node and a loop."""
    network = nx.gnp_random_graph(30, 0.06, 2, directed)
    network.add_edges_from([(30, 31), (5, 5)])
    network.add_node(32)
    random = np.random.default_rng(0)
    for _, _, data in network.edges(data=True):
        data["weight"] = random.uniform(0.5, 3)
        data["inverse"] = 1 / data["weight"]
    return network


def by_networkx(name, network, key):
    if name == "betweenness":
        return nx.betweenness_centrality(network, normalized=False, weight=key)
    if name == "eccentricity":
        return {
            node: max(nx.shortest_path_length(network, target=node, weight=key).values())
            for node in network
        }
    return getattr(nx, f"{name}_centrality")(network, distance=key)


def assert_matches(name, directed, length, direction="in"):
    network = scattered(directed)
    graph = cl.load_graph(network, weighted=length is not None, keep_loops=True)
    settings = {"direction": direction} if direction == "out" else {}
    scores = cl.centrality(graph, name, length=length, **settings).scores
    walked = network.reverse() if direction == "out" else network
    expected = by_networkx(name, walked, None if length == "hops" else length)
    assert scores.to_dict() == pytest.approx(expected)


@pytest.mark.parametrize("length", [None, "inverse", "weight", "hops"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("name", ["closeness", "harmonic", "betweenness", "eccentricity"])
def test_scores_match_networkx(name, directed, length):
    assert_matches(name, directed, length)


@pytest.mark.parametrize("name", ["closeness", "harmonic", "eccentricity"])
def test_paths_that_start_at_a_node(name):
    assert_matches(name, True, "inverse", "out")


@pytest.mark.parametrize("name", ["closeness", "harmonic", "eccentricity"])
def test_distances_need_no_igraph(name, no_igraph):
    assert_matches(name, False, None)
    assert_matches(name, True, "inverse", "out")


def test_betweenness_names_its_extra(no_igraph):
    with pytest.raises(cl.CentralityLabError, match=r"pip install '\.\[paths\]'"):
        cl.centrality("karate", "betweenness")


def test_the_smallest_eccentricity_ranks_first():
    assert cl.centrality(nx.path_graph(5), "eccentricity").ranks.tolist() == [4.5, 2.5, 1, 2.5, 4.5]


@pytest.mark.parametrize("name", ["closeness", "harmonic", "betweenness"])
def test_samples_are_seeded_and_centred_on_the_exact_value(name):
    graph = cl.load_graph("karate")
    exact = cl.centrality(graph, name).scores
    runs = [cl.centrality(graph, name, samples=17, seed=seed).scores for seed in range(100)]
    assert runs[0].equals(cl.centrality(graph, name, samples=17).scores)
    assert not runs[0].equals(runs[1])
    np.testing.assert_allclose(np.mean(runs, axis=0), exact, atol=0.04 * exact.max())
    assert cl.centrality(graph, name, samples=99).scores.tolist() == exact.tolist()


def test_hours_of_work_are_refused_at_once_and_a_sample_is_offered():
    from scipy import sparse

    ring = sparse.eye_array(10**6, k=1, format="csr")
    graph = cl.Graph.from_adjacency(ring + ring.T, directed=False)
    with pytest.raises(cl.CentralityLabError, match=r"hours.*harmonic:samples=256.*exact=true"):
        cl.centrality(graph, "harmonic")
    assert cl.centrality(graph, "harmonic:samples=2").scores.min() > 0


@pytest.mark.parametrize(
    "settings", ["samples=1", "samples=2.5", "samples=4,seed=-1", "length=far", "exact=maybe"]
)
def test_refusals(settings):
    with pytest.raises(cl.CentralityLabError, match=settings.split(",")[-1].split("=")[0]):
        cl.centrality("karate", f"harmonic:{settings}")

"""Every node of the real graphs, against extended precision and against known values."""

from types import SimpleNamespace

import numpy as np
import pytest

import centrality_lab as cl
from benchmarks import reference
from benchmarks.reference import Long, factorial, walk_sum
from tests.solvers.cases import errors_of, needs_extended, quiet, truth_of
from tests.studies.running import run_study

pytestmark = [needs_extended, quiet]

KNOWN = {
    "facebook": SimpleNamespace(
        radius=132.579582937,
        largest={
            "epg": (9904, 3.7272726677e60),
            "gpg": (2332, 1902.9465344),
            "pagerank": (554, 5.9185828513e-4),
        },
        smallest={"epg": 2.7182818285, "eigenvector": 0},
        lengths={("gpg", "error"): 20, ("epg", "error"): 192, ("epg", "term"): 189},
        rho=[0.9274, 0.8075, 1.0, 0.6153, 0.8614],
    ),
    "dblp": SimpleNamespace(
        radius=115.846975780,
        largest={
            "epg": (31470, 3.0628282624e52),
            "gpg": (38868, 485.34915580),
            "pagerank": (57571, 1.0688047198e-4),
        },
        smallest={"epg": 1.8290775443e26, "eigenvector": 6.0214962810e-28},
        lengths={("gpg", "error"): 19, ("epg", "error"): 171, ("epg", "term"): 169},
        rho=[0.9337, 0.4176, 1.0, 0.2345, 0.4856],
    ),
}
PAIRS = [
    ("degree", "pagerank"),
    ("degree", "eigenvector"),
    ("epg", "eigenvector"),
    ("epg", "pagerank"),
    ("gpg", "epg"),
]


@pytest.fixture(scope="module", params=KNOWN)
def real(request, data_folder):
    graph = cl.load_graph(request.param)
    matrix = graph.adjacency().astype(Long)
    return SimpleNamespace(graph=graph, matrix=matrix, **vars(KNOWN[request.param]))


def assert_proven(result, truth):
    assert (errors_of(result, truth) <= result.error_bound).all()
    assert result.error_bound.max() <= 1e-10


def test_known_values(real):
    assert real.graph.spectral_radius == pytest.approx(real.radius, abs=1e-9)
    for measure, (node, score) in real.largest.items():
        scores = cl.centrality(real.graph, measure).scores
        assert (scores.idxmax(), scores.max()) == (node, pytest.approx(score, rel=2e-10))
    for measure, score in real.smallest.items():
        least = cl.centrality(real.graph, measure).scores.min()
        assert least == pytest.approx(score, rel=2e-10, abs=0)
    table = cl.compare(real.graph, ["degree", "pagerank", "eigenvector", "epg", "gpg"])
    assert [table.loc[pair] for pair in PAIRS] == pytest.approx(real.rho, abs=5e-5)
    lengths = run_study("convergence", real.graph, ["gpg", "epg"])["walk_lengths"]
    assert real.lengths.items() <= lengths.set_index(["measure", "rule"]).k.to_dict().items()


def test_exponential_measures(real):
    epg, whole, damped = cl.centralities(real.graph, ["epg", "total_communicability", "damped_epg"])
    exponential = 1 + walk_sum(real.matrix, lambda k: 1 / factorial(k))
    assert_proven(whole, exponential)
    assert_proven(epg, real.matrix @ exponential)
    assert_proven(damped, truth_of(real.graph, "damped_epg", damped.parameters))


@pytest.mark.parametrize("star", [0.5, 0.99])
def test_geometric_measures(real, star):
    katz, gpg = cl.centralities(real.graph, ["katz", "gpg"], delta_star=star)
    truth = reference.katz(real.matrix, katz.parameters["delta"])
    assert_proven(katz, truth)
    assert_proven(gpg, real.matrix @ truth)
    assert gpg.matvecs < 70


def test_pagerank(real):
    assert_proven(cl.centrality(real.graph, "pagerank"), reference.pagerank(real.matrix))


def test_eigenvector(real):
    result = cl.centrality(real.graph, "eigenvector")
    assert errors_of(result, reference.eigenvector(real.matrix)).max() <= 1e-9


def test_lanczos_is_quick_and_right_in_norm_only(data_folder):
    table = run_study("solvers", "dblp", ["epg"], methods=["lanczos"])
    last = table[table.final].iloc[0]
    assert last.matvecs <= 45
    assert last.error_norm < 1e-10
    assert last.wrong > 1000
    assert last.negative > 0


@pytest.mark.parametrize("measure", ["epg", "gpg", "pagerank"])
def test_a_real_directed_graph(data_folder, measure):
    graph = cl.load_graph(data_folder / "wiki-Vote.txt")
    result = cl.centrality(graph, measure)
    assert_proven(result, truth_of(graph, measure, result.parameters))
    x = cl.centrality(graph, "eigenvector").data.scores
    assert np.allclose(graph.adjacency().T @ x, graph.spectral_radius * x, rtol=1e-9, atol=0)

"""Walks from chosen sources, against dense matrix functions."""

import math

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import expm

import centrality_lab as cl

DENSE = {
    "epg": lambda arcs: arcs @ expm(arcs),
    "gpg:delta=0.1": lambda arcs: arcs @ np.linalg.inv(np.eye(len(arcs)) - 0.1 * arcs),
    "katz:delta=0.1": lambda arcs: np.linalg.inv(np.eye(len(arcs)) - 0.1 * arcs),
    "total_communicability:beta=0.5": lambda arcs: expm(0.5 * arcs),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", ["auto", "neumann", "lanczos", "dense"])
@pytest.mark.parametrize("measure", DENSE)
def test_one_source_gives_a_row_or_a_column(measure, method, directed):
    network = nx.gnp_random_graph(14, 0.25, 3, directed)
    truth = DENSE[measure](nx.to_numpy_array(network))
    for direction, expected in {"in": truth[5], "out": truth[:, 5]}.items():
        result = cl.walk_scores(network, measure, 5, method=method, direction=direction)
        assert_allclose(result.scores, expected, rtol=1e-8, atol=1e-12)


def test_sources_add_up_by_their_weights():
    network = nx.grid_2d_graph(3, 4)
    truth = DENSE["epg"](nx.to_numpy_array(network))
    for sources, expected in [
        ((0, 1), truth[1]),
        ([(0, 0), (0, 1)], truth[0] + truth[1]),
        ({(0, 0): 2, (0, 1): 0.5}, 2 * truth[0] + 0.5 * truth[1]),
        (list(network), truth.sum(axis=0)),
    ]:
        assert_allclose(cl.walk_scores(network, "epg", sources).scores, expected, rtol=1e-10)


def test_pagerank_from_a_source_is_personalised():
    network = nx.DiGraph([(0, 1), (1, 2), (2, 0), (2, 3), (1, 3), (4, 0)])
    expected = nx.pagerank(network, personalization={1: 1}, tol=1e-15, max_iter=1000)
    scores = cl.walk_scores(network, "pagerank", 1).scores
    assert scores.to_dict() == pytest.approx(expected, abs=1e-10)


def test_far_nodes_are_right_and_unreached_ones_score_zero():
    result = cl.walk_scores(nx.path_graph(300, nx.DiGraph), "epg", 1)
    assert result.log_scores[:2].tolist() == [-math.inf] * 2
    assert_allclose(result.log_scores[2:], [-math.lgamma(k) for k in range(1, 299)], atol=1e-10)


@pytest.mark.parametrize(
    ("measure", "sources", "message"),
    [
        ("epg", 34, "34 is not a node"),
        ("epg", [], "no source"),
        ("epg", {0: -1}, "weight -1"),
        ("degree", 0, "not a walk measure"),
    ],
)
def test_refusals(measure, sources, message):
    with pytest.raises(cl.CentralityLabError, match=message):
        cl.walk_scores("karate", measure, sources)

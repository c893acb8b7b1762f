"""Ranks, where accuracy decides the ties."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

import centrality_lab as cl
from centrality_lab.measures.ties import tied_ranks


@given(st.lists(st.integers(-5, 5), min_size=1), st.integers(0, 99))
def test_rounding_does_not_part_equal_scores(numbers, seed):
    noise = 1 + 1e-12 * np.random.default_rng(seed).uniform(-1, 1, len(numbers))
    ranks = tied_ranks(numbers * noise, None, 1e-12)
    assert ranks.tolist() == rankdata(np.negative(numbers)).tolist()


def test_a_chain_of_close_scores_is_not_one_tie():
    values = np.repeat(1 + 1e-10 * np.cumsum(np.random.default_rng(0).random(2000)), 2)
    ranks = tied_ranks(values, None, 1e-10)
    assert ranks[::2].tolist() == ranks[1::2].tolist()
    assert max(np.ptp(values[ranks == rank]) for rank in set(ranks)) <= 2e-10


def test_each_node_has_its_own_error():
    values, errors = np.array([1, 1.001, 2, 2.001]), np.array([1e-2, 1e-2, 1e-9, 1e-9])
    assert tied_ranks(values, None, errors).tolist() == [3.5, 3.5, 2, 1]


def test_exponents():
    values, exponents = np.array([1, 4, 0, 1.5, 1]), np.array([5002, 5000, 9000, -3000, 7000])
    assert tied_ranks(values, exponents, 1e-10).tolist() == [2.5, 2.5, 5, 4, 1]


@pytest.mark.parametrize("measure", ["epg", "katz", "pagerank", "eigenvector", "subgraph"])
def test_a_grid_has_one_rank_for_each_orbit(measure):
    ranks = cl.centrality(nx.grid_2d_graph(9, 9), measure).ranks.to_dict()
    assert all(rank == ranks[j, i] == ranks[8 - i, j] for (i, j), rank in ranks.items())
    assert len(set(ranks.values())) == 15


def test_katz_keeps_its_order_where_the_walk_of_length_0_swamps_it():
    katz, gpg = cl.centralities("karate", ["katz", "gpg"], delta=1e-20)
    assert katz.scores.nunique() == 1
    assert katz.ranks.tolist() == gpg.ranks.tolist()
    assert katz.ranks.tolist() == cl.centrality("karate", "degree").ranks.tolist()


def test_a_result_cannot_be_changed_through_its_series():
    result = cl.centrality("karate", "epg")
    scores = result.scores
    scores[:] = 0
    assert result.scores.min() > 0

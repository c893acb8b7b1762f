import io
import json

import pandas as pd
import pytest

import centrality_lab as cl


@pytest.fixture
def chain(tmp_path):
    path = tmp_path / "chain.txt"
    path.write_text("1 2\n2 3\n1 3\n3 4\n5 6\n7 7\n")
    return path


def test_compare_gives_the_same_table_in_each_format(cli):
    measures = ["epg", "degree", "gpg:delta=0.1,tol=1e-12"]
    command = f"compare karate -m {' -m '.join(measures)} --statistic kendall --format "
    expected = cl.compare("karate", measures, "kendall")
    table = pd.read_csv(io.StringIO(cli(command + "csv").out), index_col=0)
    pd.testing.assert_frame_equal(table, expected, check_names=False)
    assert json.loads(cli(command + "json").out) == [
        {"a": a, "b": b, "statistic": "kendall", "value": expected.loc[a, b]}
        for a in measures
        for b in measures
    ]
    head, _, first, *_ = (line.split() for line in cli(command + "table").out.splitlines())
    assert head == ["kendall", *measures]
    assert first == ["epg", *(f"{value:.4f}" for value in expected.iloc[0])]


def test_one_measure_is_compared_with_the_defaults(cli):
    head = cli("compare karate -m epg").out.splitlines()[0].split()
    assert head == ["spearman", "epg", "degree", "pagerank", "eigenvector", "gpg"]


def test_wide_tables_have_numbered_columns(cli):
    measures = "".join(f" -m gpg:delta_star=0.{digit}" for digit in range(1, 7))
    lines = cli("compare karate" + measures).out.splitlines()
    assert lines[0].split()[1:3] == ["(1)", "(2)"]
    assert lines[3].startswith("(2) gpg:delta_star=0.2")


def test_a_default_measure_that_the_graph_lacks_is_left_out(cli, chain):
    run = cli("compare --directed --format csv", chain)
    assert run.out.splitlines()[0] == "measure,degree,pagerank,gpg,epg"
    assert "eigenvector is left out" in run.err


def test_a_constant_ranking_gives_empty_cells_and_a_notice(cli, tmp_path):
    (path := tmp_path / "triangle.txt").write_text("1 2\n2 3\n3 1\n")
    run = cli("compare -m degree -m epg --format csv", path)
    assert run.out.splitlines()[1:] == ["degree,,", "epg,,"]
    assert "same rank" in run.err
    assert {row["value"] for row in json.loads(cli("compare --format json", path).out)} == {None}
    assert cli("compare -m degree -m epg", path).out.split()[-2:] == ["degree", "epg"]


def test_info_of_the_karate_club(cli):
    assert json.loads(cli("info karate --format json").out) == {
        "graph": "karate",
        "nodes": 34,
        "edges": 78,
        "directed": False,
        "weighted": False,
        "components": 1,
        "largest_component": 34,
        "isolated": 0,
        "mean_degree": pytest.approx(2 * 78 / 34),
        "max_degree": 17,
        "spectral_radius": pytest.approx(6.725697727632, abs=1e-11),
        "delta_limit": pytest.approx(1 / 6.725697727632),
    }
    assert "6.725697728" in cli("info karate").out


def test_info_of_a_graph_without_a_cycle(cli, chain):
    facts = json.loads(cli("info --directed --format json", chain).out)
    expected = {
        "directed": True,
        "components": 3,
        "strong_components": 7,
        "largest_component": 4,
        "isolated": 1,
        "spectral_radius": 0,
        "delta_limit": None,
    }
    assert {key: facts[key] for key in expected} == expected

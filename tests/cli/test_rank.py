import csv
import io
import json
import math
import sys

import mpmath
import networkx as nx
import pytest

import centrality_lab as cl
from centrality_lab.cli import listing, terminal


@pytest.fixture
def edges(tmp_path):
    def write(text, encoding="utf-8"):
        path = tmp_path / "edges.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return write


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def test_a_table(cli):
    assert cli("rank karate -m deg -m gpg:delta=0.1 --top 2").out.splitlines() == [
        "rank  node  degree",
        "----  ----  ------",
        "   1  33        17",
        "   2  0         16",
        "",
        "rank  node  gpg:delta=0.1",
        "----  ----  -------------",
        "   1  33           41.393",
        "   2  0            39.830",
    ]


def test_a_cut_through_a_tie_is_said(cli):
    lines = cli("rank karate -m degree --top 6").out.splitlines()
    assert [line.split() for line in lines[-2:-1]] == [["6.5", "3", "6"]]
    assert lines[-1] == "(1 more at rank 6.5)"


def test_on_a_terminal_tables_stand_abreast_as_far_as_they_fit(cli, monkeypatch):
    monkeypatch.setattr(terminal, "width", lambda: 50)
    lines = cli("rank karate --top 1").out.splitlines()
    assert lines[0] == "karate: 34 nodes, 78 edges, undirected"
    heads = [line.split()[2::3] for line in lines if line.startswith("rank")]
    assert heads == [["degree", "pagerank"], ["gpg", "epg"]]
    assert max(map(len, lines)) <= 50


@pytest.mark.parametrize("form", ["csv", "json"])
def test_data_has_every_node_at_full_precision(cli, form, monkeypatch):
    monkeypatch.setattr(listing, "_PIECE", 10)
    measures = ["epg", "gpg:delta_star=0.85,tol=1e-12"]
    out = cli(f"rank les_miserables -m {' -m '.join(measures)} --all --format {form}").out
    rows = json.loads(out) if form == "json" else rows_of(out)
    expected = [
        (node, result.measure, rank, result.scores[node], result.log_scores[node])
        for result in cl.centralities("les_miserables", measures)
        for node, rank in result.ranks.sort_values(kind="stable").items()
    ]
    numbers = ("rank", "score", "log_score")
    assert [(r["node"], r["measure"], *(float(r[k]) for k in numbers)) for r in rows] == expected


def test_a_long_table_keeps_its_columns(cli, monkeypatch):
    monkeypatch.setattr(listing, "_PIECE", 10)
    lines = cli("rank les_miserables -m epg --all").out.splitlines()
    assert (len(lines), len(set(map(len, lines)))) == (79, 1)


def test_scores_beyond_float64(cli, edges):
    command = ("rank -m epg --weighted --top 1", edges("from,to,weight\na,b,800\n"))
    exact = 800 * mpmath.exp(800)
    assert cli(*command).out.splitlines()[2].split() == ["1.5", "a", "2.18110e+350"]
    (row,) = rows_of(cli(*command, "--format=csv").out)
    assert abs(mpmath.mpf(row["score"]) / exact - 1) < 1e-9
    (row,) = json.loads(cli(*command, "--format=json").out)
    assert (row["score"], row["log_score"]) == (None, pytest.approx(800 + math.log(800)))


def test_a_score_of_zero_has_no_logarithm_and_json_stays_strict(cli, edges):
    out = cli("rank -m degree --directed --format json", edges("1,2\n")).out
    assert json.loads(out, parse_constant=pytest.fail) == [
        {"node": 2, "measure": "degree", "rank": 1, "score": 1, "log_score": 0},
        {"node": 1, "measure": "degree", "rank": 2, "score": 0, "log_score": None},
    ]


def test_labels_stay_text(cli, edges):
    labels = ["007", "NA", "=1+1", 'say "a, b"', "\u202eabcdef", "東京"]
    quoted = ['"' + label.replace('"', '""') + '"' for label in labels]
    path = edges("source,target\n" + "".join(f"hub,{each}\n" for each in quoted))
    command = ("rank -m degree", path)
    nodes = {row["node"] for row in json.loads(cli(*command, "--format=json").out)}
    assert nodes == {"hub", *labels}
    nodes = {row["node"] for row in rows_of(cli(*command, "--format=csv").out)}
    assert nodes == {"hub", "'=1+1", *labels} - {"=1+1"}
    table = cli(*command).out
    assert all(text in table for text in ("007", r"\u202eabcdef", "東京" + " " * 15 + "1"))
    assert "\u202e" not in table


def test_standard_input_with_notices_kept_apart(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1 2\n2 3\n3 3\n")))
    run = cli("rank - -m pagerank --format json")
    scores = {row["node"]: row["score"] for row in json.loads(run.out)}
    assert scores == pytest.approx(nx.pagerank(nx.path_graph([1, 2, 3]), tol=1e-13, max_iter=999))
    assert "loop" in run.err


def test_every_guess_about_a_file_can_be_overridden(cli, edges):
    path = edges("9|é|b|2\n9|b|c|3\n9|c|c|4\n9|x|y|5\n", "cp850")
    run = cli(
        "rank -m degree --format json --separator | --no-header --columns 2,3,4 --encoding cp850 "
        "--directed --weighted --keep-loops --largest-component --threads 1",
        path,
    )
    assert {row["node"]: row["score"] for row in json.loads(run.out)} == {"c": 7, "b": 2, "é": 0}


def test_a_default_measure_that_would_take_long_is_left_out(cli, edges):
    run = cli("rank --weighted --format json", edges("a,b,3e9\nb,c,1e9\n"))
    assert {row["measure"] for row in json.loads(run.out)} == {"degree", "pagerank", "gpg"}
    assert "-m epg" in run.err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("rank absent.csv", "absent.csv"),
        ("rank absent.csv -m pagernk", "Did you mean 'pagerank'"),
        ("rank karate -m gpg:delta=0.2", "0.148"),
        ("rank karate --top 0", "--top"),
        ("rank karate --top 3 --all", "contradict"),
        ("rank karate --directed --undirected", "contradict"),
        ("rank karate --threads 0", "thread count"),
        ("rank youtube --offline", "CENTRALITY_LAB_DATA"),
        ("rnak karate", "Did you mean 'rank'"),
    ],
)
def test_bad_input_is_refused_with_its_cause(cli, command, message, monkeypatch):
    monkeypatch.delenv("CENTRALITY_LAB_DATA", raising=False)
    run = cli(command, status=2)
    assert message in run.err
    assert run.out == ""

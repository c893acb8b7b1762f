import pytest

import centrality_lab as cl
from tests.studies.running import check_study, run_study

AXIOMS = ["size in k", "size in p", "density", "score monotonicity"]


def search(measure, **options):
    table = run_study("axioms", "karate", [measure], **{"trials": 10, "max_k": 8} | options)
    assert table.axiom.tolist() == AXIOMS
    return table.set_index("axiom")


@pytest.mark.parametrize(
    ("measure", "violated"),
    [
        ("harmonic", []),
        ("degree", ["size in p"]),
        ("katz", ["size in p"]),
        ("gpg:delta_star=0.99", ["size in p"]),
        ("epg:direction=out", ["size in p"]),
        ("damped_epg", ["size in p"]),
        ("pagerank", ["size in k", "size in p"]),
        ("eigenvector", ["size in p", "score monotonicity"]),
    ],
)
def test_verdicts(measure, violated):
    table = search(measure)
    expected = ["counterexample" if axiom in violated else "none found" for axiom in AXIOMS]
    assert table.verdict.tolist() == expected
    assert (table.counterexample != "").tolist() == [axiom in violated for axiom in AXIOMS]


def test_a_counterexample_gives_its_graph_and_scores():
    table = search("degree", max_p=50)
    assert table.counterexample["size in p"] == (
        "k = 3, p = 50: a clique node scores 2, a cycle node 1"
    )


def test_a_small_score_is_the_better_one_where_the_measure_says_so():
    inverse = cl.Measure("inverse", lambda graph: 1 / (1 + graph.degrees()), small_is_central=True)
    assert search(inverse).verdict.tolist() == search("degree").verdict.tolist()


def test_graphs_on_which_the_series_diverges_are_left_out_and_said_to_be():
    row = search("katz:delta=0.1", max_k=16).loc["size in k"]
    assert row.verdict == "none found"
    assert "at k = 8; left out 3 graphs" in row.searched
    assert search("katz:delta=0.9").verdict["density"] == "not applicable"


@pytest.mark.parametrize("options", [{"max_k": 2}, {"max_p": 10**9}, {"trials": "many"}])
def test_refusals(options):
    with pytest.raises(cl.CentralityLabError, match=next(iter(options))):
        check_study("axioms", "karate", **options)

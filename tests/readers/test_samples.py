"""The awkward files in inputs/, and the published graphs."""

import csv
from pathlib import Path

import pytest
from scipy.sparse.linalg import eigs

INPUTS = Path(__file__).parent / "inputs"


def expected(folder):
    with open(folder / "expected.tsv", encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


@pytest.mark.parametrize(
    "row", [row for row in expected(INPUTS) if row["edges"]], ids=lambda row: row["file"]
)
def test_awkward_file(read, row):
    graph = read(INPUTS / row["file"]).graph
    assert (graph.n_nodes, graph.n_edges) == (int(row["nodes"]), int(row["edges"])), row["why"]


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("bom.txt", [1, 2, 3]),
        ("title-semicolons.csv", ["Köln", "Bonn", "Aachen"]),
        ("utf16.txt", ["São Paulo", "Rio", "Belo Horizonte"]),
        ("quoted.csv", ["Oak, red", "Oak, white", "elm"]),
        ("missing-words.csv", ["NA", "null", "None", "nan"]),
        ("leading-zeros.txt", ["007", "7", "07"]),
        ("hash-in-label.txt", ["C#", "F#", "ML", "Java"]),
        ("sparse-ids.txt", [17, 4000000000, 2**53, 2**53 + 1]),
        ("out.bipartite", ["L1", "L2", "R1", "R2"]),
    ],
)
def test_labels_stay_as_written(read, name, labels):
    assert read(INPUTS / name).labels == labels


def test_refused_files(refusal):
    assert "line 3" in refusal(INPUTS / "short-line.txt")
    assert "no edges" in refusal(INPUTS / "empty.txt")


def test_published_graphs(read, data_folder):
    for row in expected(data_folder):
        graph = read(data_folder / row["file"]).graph
        found = (graph.n_nodes, graph.n_edges, graph.directed)
        assert list(map(str, found)) == [row["nodes"], row["edges"], row["directed"]], row["file"]
        radius = eigs(graph.adjacency(), 1, which="LR", tol=1e-9, v0=graph.degrees() + 1)[0][0]
        assert radius.real == pytest.approx(float(row["spectral_radius"]), abs=1e-6), row["file"]

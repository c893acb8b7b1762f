"""Registers the readers that the core brings."""

from centrality_lab.hooks import hookimpl
from centrality_lab.readers.delimited import read_delimited
from centrality_lab.readers.reader import Reader

EDGE_LIST = Reader(
    "edgelist",
    read_delimited,
    (".txt", ".csv", ".tsv", ".edges", ".edgelist"),
    description="An edge to a line: SNAP, KONECT, Network Repository, CSV and TSV.",
)

READERS = (
    EDGE_LIST,
    Reader("matrix", read_delimited, description="An adjacency matrix as a table of text."),
)


@hookimpl
def register_readers() -> tuple[Reader, ...]:
    return READERS

"""Tables of text, which hold an edge list or an adjacency matrix."""

import re

from centrality_lab.errors import CentralityLabError
from centrality_lab.graph import Edges
from centrality_lab.readers.options import ReadOptions
from centrality_lab.readers.reader import GraphFile
from centrality_lab.readers.tables.adjacency import looks_like_matrix, read_matrix
from centrality_lab.readers.tables.edge_list import read_edge_list
from centrality_lab.readers.tables.table import Table, skip_title, text_table

# Files that would otherwise be misread as edge lists.
_FOREIGN = {
    r"\s*<(!doctype html|html|head|body)\b": "a web page, perhaps from a failed download",
    r"\s*<\?xml": "XML, but neither GraphML nor GEXF",
    r'\s*(\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON",
    r'\s*(strict\s+)?(di)?graph(\s+("[^"\n]*"|\w+))?\s*\{(?![\'}])': "in Graphviz's DOT language",
    r"version https://git-lfs": "a Git LFS pointer, not the data itself",
    r"(c\b.*\n)*p\s+[a-z]+\s+\d+\s+\d+\s*\n": "in a DIMACS format",
    r"\s*(nodedef>|dl\s+n\s*=)": "in the GDF or DL format",
    r"\s*\[?\([^\n()\t,]*,[^\n()\t]*\)(?![\t;|])": "a printout of Python tuples",
    r"\s*(\d+:[ \t\d,]*\n){2}": "a list of each node's neighbours",
    r"%PDF-": "a PDF document",
}
_BINARY = {b"\xd0\xcf\x11\xe0": "an old Excel workbook", b"\x80\x04\x95": "a pickle"}
_BINARY[b"\x80\x05\x95"] = "a pickle"


def read_delimited(file: GraphFile) -> Edges:
    if file.options.reader is None:
        kinds = [kind for magic, kind in _BINARY.items() if file.data.startswith(magic)]
        kinds += [kind for start, kind in _FOREIGN.items() if re.match(start, file.head, re.I)]
        if kinds:
            raise CentralityLabError(
                f"This file is {kinds[0]}, which is not read. Save the graph as an edge list or "
                "as GraphML; if it is an edge list already, set the reader (--reader edgelist)."
            )
    return read_table(text_table(file), file.options)


def read_table(table: Table, options: ReadOptions) -> Edges:
    if not table.sample:
        hint = " Put a label that starts with # or % in quotes." * bool(table.preamble)
        raise CentralityLabError(
            f"There are no edges in it. Give a file with at least one edge.{hint}"
        )
    sample = skip_title(table.sample, options)
    reader = (options.reader or "").strip().lower()
    if reader == "matrix" or (reader != "edgelist" and looks_like_matrix(table, sample, options)):
        return read_matrix(table, sample, options)
    return read_edge_list(table, sample, options)

"""Tables in; HTML, Markdown, LaTeX and figures out. Nothing here computes or writes a file."""

from centrality_lab.report.rendering import render
from centrality_lab.report.terminal import summary

__all__ = ["render", "summary"]

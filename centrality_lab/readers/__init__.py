"""Bytes or another library's object in, a graph out."""

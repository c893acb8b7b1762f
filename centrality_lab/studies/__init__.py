"""Studies: a graph and measures in, a tidy table out."""

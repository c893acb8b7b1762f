"""`python -m centrality_lab` is the `centrality-lab` command."""

from centrality_lab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

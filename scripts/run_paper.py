#!/usr/bin/env python3
"""Sets up `.venv` and runs experiments/paper.yaml. Arguments go to `centrality-lab run`."""

import sys

from environment import ROOT, prepare, run

if __name__ == "__main__":
    prepare()
    run("centrality_lab", "run", str(ROOT / "experiments" / "paper.yaml"), *sys.argv[1:])

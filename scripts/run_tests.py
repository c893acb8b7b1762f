#!/usr/bin/env python3
"""Sets up `.venv` and runs the tests. Arguments go to pytest; `-n0` keeps to one process."""

import os
import sys

from environment import ROOT, prepare, run

if __name__ == "__main__":
    prepare("dev")
    if folder := os.environ.get("CENTRALITY_LAB_DATA"):
        os.environ["CENTRALITY_LAB_DATA"] = os.path.abspath(os.path.expanduser(folder))
    os.chdir(ROOT)
    run("pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *sys.argv[1:])

import json
from pathlib import Path

import pandas as pd
import pytest

import centrality_lab as cl
from centrality_lab import report

# Measures that log their calls, and misbehave while a file of their name says so.
PLUGIN = """
import os, time
from pathlib import Path

import numpy as np
import pandas as pd

from centrality_lab import Measure, Study, WalkMeasure, hookimpl

SIGNALS = Path(os.environ["LAB_SIGNALS"])


def log(name):
    with open(SIGNALS / "calls", "a") as file:
        print(name, file=file)


def power(graph, p: float = 1):
    log(f"power {graph.n_nodes} {p}")
    return graph.degrees() ** p + np.arange(graph.n_nodes) / 1000


def moody(graph):
    mood = (SIGNALS / "mood").read_text() if (SIGNALS / "mood").exists() else ""
    if mood == "raise":
        raise ZeroDivisionError("bad mood")
    if mood == "exit":
        raise SystemExit(0)
    if mood == "crash once":
        (SIGNALS / "mood").write_text("wait")
        os._exit(3)
    if mood == "wait":
        (SIGNALS / f"waiting-{os.getpid()}").touch()
        while (SIGNALS / "mood").exists():
            time.sleep(0.02)
    scores = np.arange(graph.n_nodes) % 5 + 1.0
    return {"nan": scores * np.nan, "short": scores[1:]}.get(mood, scores)


def fading(k: int, delta: float = 0.01):
    if (SIGNALS / "broken-phi").exists():
        raise KeyError("no decay")
    return delta**k


def census(context, note="x"):
    log(f"census {context.graph.n_nodes}")
    if note == "fail":
        raise RuntimeError("no census")
    return pd.DataFrame({"note": [note], "nodes": [context.graph.n_nodes], "seed": [context.seed]})


@hookimpl
def register_measures():
    return [Measure("power", power), Measure("moody", moody), WalkMeasure("fading", phi=fading)]


@hookimpl
def register_studies():
    return [Study("census", census)]
"""


class Lab:
    """A working folder with a spec, a plugin and two small graph files."""

    def __init__(self, root, cli):
        self.root, self._cli = root, cli
        self.out = Path("results/spec")
        (root / "mine.py").write_text(PLUGIN)
        (root / "kite.csv").write_text("source,target\na,b\nb,c\nc,a\nc,007\n007,NA\n")
        (root / "comb.txt").write_text("1 2\n2 3\n3 4\n2 50\n3 60\n60 70\n")
        self.write()

    def write(self, **keys):
        spec = {
            "graphs": ["kite.csv", "comb.txt"],
            "measures": ["epg", "fading", "power", "moody"],
            "plugins": ["mine.py"],
        }
        (self.root / "spec.yaml").write_text(json.dumps(spec | keys))

    def run(self, options="", status=0):
        return self._cli(f"run spec.yaml {options}", status=status)

    def calls(self):
        """The plugin's calls since this was last asked."""
        log = self.root / "calls"
        lines = log.read_text().splitlines() if log.exists() else []
        log.unlink(missing_ok=True)
        return sorted(lines)

    def results(self):
        return cl.load_results(self.out)

    def snapshot(self, folder=None):
        """The files that users see, as far as they must not differ between runs."""
        folder = Path(folder or self.out)
        found = {}
        for path in folder.rglob("*"):
            name = path.relative_to(folder).as_posix()
            if name == "timings.csv":
                found[name] = pd.read_csv(path).drop(columns="seconds").to_csv()
            elif path.is_file() and not name.startswith((".centrality-lab/", "kept/")):
                found[name] = path.read_bytes() if path.suffix in (".csv", ".npz") else None
        return found


@pytest.fixture
def lab(tmp_path, monkeypatch, cli):
    """Its runs write a report of two lines, since drawing would take most of their time."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LAB_SIGNALS", str(tmp_path))

    def render(results):
        figures = {f"figures/{number}.png": b"figure" for number in range(len(results.graphs))}
        return {"report.html": b"page", "report.md": b"text", **figures}

    monkeypatch.setattr(report, "render", render)
    return Lab(tmp_path, cli)

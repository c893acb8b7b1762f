import pytest
import yaml

import centrality_lab as cl

PLUGIN = """
import pandas as pd

from centrality_lab import Chart, Study, hookimpl


def sizes(context):
    rows = [(each.label, n, n * n) for each in context.measures[:2] for n in (1, 2, 3)]
    return {
        "sizes": pd.DataFrame(rows, columns=["measure", "n", "size"]),
        "extra": pd.DataFrame({"remark": ["<b>uncharted</b>"]}),
    }


@hookimpl
def register_studies():
    charts = [Chart("n", "size", title="Sizes in $ and $\\\\x"), Chart("n", "sise")]
    return [Study("sizes", sizes, "A <i>plugin's</i> study.", charts=charts)]
"""


@pytest.fixture(scope="session")
def awkward():
    """Labels that mean something in HTML, Markdown or LaTeX. The first also names a graph."""
    return [
        "<script>document.title='x'</script> $\\x$ 5%",
        "<img src=x onerror=alert(1)>",
        "a|b *c* [d](e) `f`",
        "\\input{x} & #1_^~",
        "[1]",
        "007",
    ]


@pytest.fixture(scope="session")
def folder(tmp_path_factory, awkward, offline):
    """A run with awkward names, a long sweep, a regular graph, claims and a plugin's study."""
    home = tmp_path_factory.mktemp("report")
    pairs = [(awkward[0], other) for other in awkward[1:]] + [awkward[1:3], awkward[2:4]]
    (home / "odd.csv").write_text("source,target\n" + "".join(f'"{a}","{b}"\n' for a, b in pairs))
    (home / "ring.txt").write_text("1 2\n2 3\n3 1\n")
    (home / "sizes.py").write_text(PLUGIN)
    sweep = [round(0.045 * step, 3) for step in range(1, 21)]
    spec = {
        "title": "A <b>title</b>",
        "description": "Typed over\ntwo lines.\n",
        "graphs": [{"name": awkward[0], "path": "odd.csv"}, {"name": "ring", "path": "ring.txt"}],
        "measures": ["degree", "epg", {"name": "gpg", "delta_star": sweep}],
        "studies": ["correlation", "timing", "sizes"],
        "plugins": ["sizes.py"],
        "claims": [
            {"claim": awkward[1], "result": "graphs.nodes", "published": 3},
            {
                "claim": "Largest size",
                "graph": "ring",
                "result": "sizes.size",
                "take": "max",
                "published": 9,
            },
        ],
    }
    (home / "spec.yaml").write_text(yaml.dump(spec))
    with pytest.warns(cl.CentralityLabWarning):
        cl.run_experiment(home / "spec.yaml", out=home / "out")
    return home / "out"

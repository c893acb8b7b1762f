"""The claims of experiments/paper.yaml."""

import pandas as pd
import pytest
import yaml


@pytest.fixture
def paper(pytestconfig):
    return yaml.safe_load((pytestconfig.rootpath / "experiments/paper.yaml").read_text("utf-8"))


def run(cli, spec, folder):
    (folder / "spec.yaml").write_text(yaml.dump(spec))
    cli("run", folder / "spec.yaml", "--out", folder / "out")
    return pd.read_csv(folder / "out/claims.csv", keep_default_na=False)


def test_the_real_graphs_give_the_walk_lengths_but_no_negative_correlation(
    paper, data_folder, cli, tmp_path
):
    graphs = ["facebook", "dblp"]
    wanted = ("Nodes", "Edges", "λ₁", "EPG walk length", "ρ(EPG, EC) is perfectly negative")
    claims = [claim for claim in paper["claims"] if claim["claim"] in wanted]
    for claim in claims:
        del claim["published"]["youtube"]
    studies = ["correlation", "convergence"]
    spec = {"graphs": graphs, "measures": ["epg", "ec"], "studies": studies, "claims": claims}
    found = run(cli, spec, tmp_path).set_index(["claim", "graph"])

    lengths = found.loc["EPG walk length"]
    assert lengths["measured"].to_dict() == {"facebook": 189, "dblp": 169}
    assert set(lengths["verdict"]) == {"reproduced"}
    negative = found.loc[wanted[-1], "dblp"]
    assert (negative["published"], negative["verdict"]) == (-1, "differs")
    assert negative["measured"] == pytest.approx(1, abs=5e-5)
    assert set(found.loc[["Nodes", "λ₁"], "verdict"]) == {"reproduced"}
    edges = found.loc["Edges", "facebook"]
    if edges["measured"] != edges["published"]:
        assert edges["verdict"] == "differs"
        assert "MPI-SWS" in edges["note"]


def test_every_claim_has_its_result_and_every_figure_is_drawn(paper, cli, tmp_path):
    # Small graphs under the large ones' names.
    small = {"facebook": "karate", "dblp": "les_miserables", "youtube": "karate"}
    paper["graphs"] = [{"name": name, "dataset": dataset} for name, dataset in small.items()]
    assert run(cli, paper, tmp_path)["measured"].dtype == float

    kinds = ("convergence-gpg", "spearman", "spearman-gpg-sweep")
    figures = {f"{kind}-{graph}" for kind in kinds for graph in small}
    figures |= {"convergence-epg", "timings-gpg-neumann"}
    assert figures <= {path.stem for path in (tmp_path / "out/figures").glob("*.pdf")}
    assert {"graphs", "timings-alone"} <= {p.stem for p in (tmp_path / "out/tables").glob("*.tex")}

import pytest

import centrality_lab as cl
from centrality_lab.registry import load_registry

MEASURE = 'WalkMeasure("my_gain", log_phi=log_phi)'


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("from math", "from maths", "at line 1: ModuleNotFoundError"),
        ("-> float:", "-> float", "SyntaxError"),
        ("@hookimpl", "raise SystemExit(0)", "at line 10: SystemExit"),
        ("@hookimpl", "", "Put @hookimpl"),
        ("register_measures()", "register_measure()", "Did you mean 'register_measures'"),
        ("register_measures()", "register_measures(graph)", "no arguments"),
        ('"my_gain"', '"EPG"', "already in use by plugins/"),
        ('"my_gain"', '"pr"', "already in use by plugins/"),
        ('"my_gain"', '"my:gain"', "cannot name a measure"),
        (MEASURE, f"{MEASURE}, {MEASURE}", "already in use"),
        (MEASURE, "log_phi", "returned a function"),
        (f"[{MEASURE}]", MEASURE, "returns a list"),
        (", log_phi=log_phi", "", "either phi= or log_phi="),
        ("delta: float", "tol: float", "an option of every walk measure"),
    ],
)
def test_a_faulty_plugin_is_named_with_its_fault(cli, plugin, right, wrong, message):
    plugin.write_text(plugin.read_text().replace(right, wrong))
    run = cli("plugins --plugins", plugin, status=2)
    assert message in run.err
    assert plugin.name in run.err
    assert "my_gain" not in load_registry().measures


def test_a_missing_plugin_is_refused(tmp_path):
    with pytest.raises(cl.CentralityLabError, match=r"absent\.py does not exist"):
        load_registry(tmp_path / "absent.py")


def test_two_plugins_cannot_take_one_name(plugin):
    plugin.with_name("other.py").write_text(plugin.read_text())
    with pytest.raises(cl.CentralityLabError, match=r"other\.py .* in use by .*my_gain\.py"):
        load_registry(plugin.parent)


def test_a_file_without_hooks_gets_a_notice(plugin):
    plugin.write_text("import math\n")
    with pytest.warns(cl.CentralityLabWarning, match="adds nothing"):
        load_registry(plugin)

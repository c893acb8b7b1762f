import pytest

MY_GAIN = """\
from math import lgamma, log

from centrality_lab import WalkMeasure, hookimpl


def log_phi(k: int, delta: float = 0.5) -> float:
    return k * log(delta) - lgamma(k + 1)


@hookimpl
def register_measures():
    return [WalkMeasure("my_gain", log_phi=log_phi)]
"""


@pytest.fixture
def plugin(tmp_path):
    """The file of a whole plugin, alone in its folder."""
    path = tmp_path / "mine" / "my_gain.py"
    path.parent.mkdir()
    path.write_text(MY_GAIN)
    return path

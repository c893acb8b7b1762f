import mmap
import os
import sys
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import centrality_lab as cl
from centrality_lab.runtime import memory
from centrality_lab.runtime.memory import KEPT_BYTES, LARGE_BYTES, working_memory

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux keeps memory.")
LARGE = LARGE_BYTES // 8 + 1


@pytest.fixture(autouse=True)
def nothing_kept(monkeypatch):
    monkeypatch.setattr(memory, "_spare", deque(maxlen=1))


def test_memory_is_lent_again_only_when_its_last_view_is_gone():
    view = working_memory(LARGE + 1)[1:].reshape(1, -1)[0, :4]
    view[:] = 7
    other = working_memory(LARGE)
    other[:8] = 0
    assert view.tolist() == [7] * 4
    del view
    assert working_memory(LARGE)[1:5].tolist() == [7] * 4


def test_a_piece_that_is_too_short_is_not_lent():
    working_memory(LARGE)
    assert len(working_memory(2 * LARGE)) == 2 * LARGE


def test_no_more_than_the_limit_is_held():
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE

    before = resident()
    arrays = [working_memory(2 * KEPT_BYTES // 8) for _ in range(2)]
    arrays[0][:] = arrays[1][:] = 1
    del arrays
    assert resident() - before < 1.25 * KEPT_BYTES


def test_threads_never_share_a_piece():
    def keeps_its_own(number):
        array = working_memory(LARGE)
        array[:50_000] = number
        return (array[:50_000] == number).all()

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(keeps_its_own, range(200)))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_writes_to_its_own_copy():
    array = working_memory(LARGE)
    array[0] = 1
    if not (child := os.fork()):
        array[0] = 2
        os._exit(0)
    os.waitpid(child, 0)
    assert array[0] == 1


def test_running_out_is_a_memory_error():
    with pytest.raises(MemoryError):
        working_memory(2**55)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("measure", ["damped_epg:delta=8", "katz:delta_star=0.99", "eigenvector"])
def test_scores_do_not_depend_on_what_the_memory_held(monkeypatch, measure, directed):
    network = nx.barabasi_albert_graph(3000, 4, seed=1)
    if directed:
        network = network.to_directed()
        network.add_edges_from((node, node + 1) for node in range(2999))
    expected = cl.centrality(network, measure).log_scores

    def soiled(size):
        piece = mmap.mmap(-1, size)
        np.frombuffer(piece)[:] = np.nan
        sizes.append(size)
        return piece

    sizes = []
    monkeypatch.setattr(memory, "LARGE_BYTES", 0)
    monkeypatch.setattr("centrality_lab.kernels.vectors._BASIS", 0)
    monkeypatch.setattr(memory, "_piece", soiled)
    assert cl.centrality(network, measure).log_scores.equals(expected)
    assert sizes

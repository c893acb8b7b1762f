"""The bytes that a product moves, and what this machine's memory can deliver."""

from time import perf_counter

import numpy as np

import centrality_lab as cl
from centrality_lab.runtime.threads import thread_count, thread_map


def product_bytes(graph: cl.Graph) -> int:
    """The least that any product must touch: an index for each arc, and x and y once."""
    return 4 * len(graph.indices) + 16 * graph.n_nodes


def memory_bandwidth() -> float:
    """Bytes read per second from 1 GiB, which no cache holds, by all threads: the best of five."""
    whole = np.ones(1 << 27, np.int64)
    parts = np.array_split(whole, thread_count())
    seconds = []
    for _ in range(5):
        began = perf_counter()
        thread_map(np.max, parts)
        seconds.append(perf_counter() - began)
    return whole.nbytes / min(seconds)

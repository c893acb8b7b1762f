"""Sharing a kernel's chunks of work among threads.

Every thread runs the same kernel and draws numbered tickets until none is left. The caller needs
no helper to finish, and since the chunks are fixed, no result depends on who took which.
"""

import os
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from centrality_lab.runtime.jit import inner
from centrality_lab.runtime.threads import helpers, thread_count

Desk = NDArray[np.int64]
# The two counters lie on different cache lines.
_DRAWN, _DONE = 0, 16
# About as long as a chunk takes. After that, the thread waited for has probably lost its core.
_TRIES_AWAKE = 200


def share(kernel: Callable[..., None], chunks: int, *arguments: Any) -> None:
    """Run `kernel(desk, *arguments)` here, and on helper threads if it has enough chunks."""
    desk = np.zeros(2 * _DONE, np.int64)
    # The first call stays on this thread, whose clock and display know of the compilation.
    if chunks >= 4 and getattr(kernel, "overloads", None):
        helpers.offer(min(thread_count(), chunks // 2) - 1, kernel, (desk, *arguments))
    kernel(desk, *arguments)


@inner
def draw(desk: Desk, chunks: int, phases: int) -> int:
    """The next ticket, phase × chunks + chunk, once earlier phases are done; -1 once all are."""
    ticket = _fetch_add(desk, _DRAWN)
    total = chunks * phases
    needed = min(ticket - ticket % chunks, total)
    tries = 0
    while _load(desk, _DONE) < needed:
        tries += 1
        if tries < _TRIES_AWAKE:
            _give_way()
        else:
            _doze()
    return ticket if ticket < total else -1


@inner
def hand_in(desk: Desk) -> None:
    """Mark the ticket's chunk as done."""
    _fetch_add(desk, _DONE)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


@intrinsic
def _fetch_add(typing: Any, desk: Any, at: Any = None) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, ir.IntType(64)(1), "acq_rel")

    return types.int64(desk, types.int64), build


@intrinsic
def _load(typing: Any, desk: Any, at: Any = None) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return types.int64(desk, types.int64), build


def _system_call(name: str, *numbers: int) -> Any:
    """A call of the C library from a kernel. Where there is no such function, it does nothing."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if os.name == "posix":
            whole = ir.IntType(32)
            kind = ir.FunctionType(whole, [whole] * len(numbers))
            function = cgutils.get_or_insert_function(builder.module, kind, name)
            builder.call(function, [whole(number) for number in numbers])
        return context.get_dummy_value()

    return intrinsic(lambda typing: (types.none(), build))


_give_way = _system_call("sched_yield")
# A virtual machine's cores may share a real one, which only a core that goes idle gives up.
_doze = _system_call("usleep", 20)

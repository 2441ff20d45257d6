"""Plays many runs at once, each in a process of its own.

A run spends most of its time waiting for polls and timeouts. In one process, the work of starting
one gateway would hold up the links of all the others.
"""

import asyncio
import gc
import multiprocessing
import os
import signal
from collections.abc import Callable, Coroutine, Iterator, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection, wait
from typing import cast

from gateway.bench.testing.player import Played
from safety.testing.events import Run

_FOR_EACH_CORE = 8
_MOST = 24

Play = Callable[[Run], Coroutine[None, None, Played]]


def played_side_by_side(
    play: Play, runs: Sequence[Run], go_on: Callable[[], bool]
) -> Iterator[tuple[int, Played]]:
    """Each run's number and outcome, as it ends. None is begun once `go_on` says no."""
    context = multiprocessing.get_context("fork")
    waiting = sorted(range(len(runs)), key=lambda number: len(runs[number].events))
    pipes, processes = list[Connection](), []
    try:
        for _ in range(min(len(runs), _MOST, _FOR_EACH_CORE * len(os.sched_getaffinity(0)))):
            ours, theirs = context.Pipe()
            pipes.append(ours)
            with closing(theirs):
                process = context.Process(target=_serve, args=(play, runs, theirs, pipes))
                process.start()
            processes.append(process)
            ours.send(waiting.pop())
        busy = list(pipes)
        while busy:
            for pipe in cast(list[Connection], wait(busy)):
                try:
                    yield pipe.recv()
                except EOFError:
                    raise RuntimeError("a process that was playing a run has died") from None
                if waiting and go_on():
                    pipe.send(waiting.pop())
                else:
                    busy.remove(pipe)
    finally:
        for pipe in pipes:
            pipe.close()
        for process in processes:
            process.join()


def _serve(play: Play, runs: Sequence[Run], pipe: Connection, others: list[Connection]) -> None:
    """Ends, after its run, when the parent closes the pipe or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in others:
        other.close()
    # A full collection of what generating left behind takes longer than a link's timeout.
    gc.freeze()
    with suppress(EOFError, ConnectionError):
        while True:
            number = pipe.recv()
            pipe.send((number, asyncio.run(play(runs[number]))))
            gc.collect()  # Between runs, it holds up no link.

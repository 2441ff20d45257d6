"""Works on a second core meanwhile."""

import multiprocessing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import TypeVar, cast

from safety.accidents.judgement import Progress

Answer = TypeVar("Answer")


@contextmanager
def meanwhile(work: Callable[[Progress], Answer]) -> Iterator[Callable[[Progress], Answer]]:
    """Gives a function that waits for the answer, and passes on the progress until then."""
    context = multiprocessing.get_context("fork")
    receiving, sending = context.Pipe(duplex=False)
    process = context.Process(target=_serve, args=(work, sending), daemon=True)
    process.start()
    sending.close()

    def answer(progress: Progress) -> Answer:
        try:
            while isinstance(message := receiving.recv(), str):
                progress(message)
        except EOFError:
            raise RuntimeError("the second process of the proof ended with no answer") from None
        return cast(Answer, message[0])

    try:
        yield answer
    finally:
        process.kill()
        process.join()
        receiving.close()


def _serve(work: Callable[[Progress], object], sending: Connection) -> None:
    sending.send([work(sending.send)])

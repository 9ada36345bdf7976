"""Runs jobs in other processes. One that dies costs only its own job.

The standard pools do not serve: `Pool` waits for a dead worker for ever, and `ProcessPoolExecutor`
fails every job that is left, without saying which one was at fault.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

from symfort.support.errors import breakdown

Job = TypeVar("Job")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Loss:
    """In place of the result of a job that did not come back."""

    cause: str


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def as_done(
    work: Callable[[Job], Result], jobs: Sequence[Job], processes: int
) -> Iterator[tuple[Job, Result | Loss]]:
    waiting = list(reversed(jobs))
    workers: dict[Connection, multiprocessing.Process] = {}
    busy: dict[Connection, Job] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < processes:
                pipe = next((p for p in workers if p not in busy), None) or _start(work, workers)
                busy[pipe] = waiting.pop()
                with suppress(OSError):  # its death is seen when the answer is read
                    pipe.send(busy[pipe])
            ready = wait(list(busy))
            for pipe in [pipe for pipe in busy if pipe in ready]:
                yield busy.pop(pipe), _answer(pipe, workers)
    finally:
        for pipe, worker in workers.items():
            worker.kill()
            worker.join()
            pipe.close()


def _start(
    work: Callable[[Any], object], workers: dict[Connection, multiprocessing.Process]
) -> Connection:
    ours, theirs = multiprocessing.Pipe()
    worker = multiprocessing.Process(target=_serve, args=(work, theirs, [ours, *workers]))
    worker.start()
    theirs.close()
    workers[ours] = worker
    return ours


def _answer(pipe: Connection, workers: dict[Connection, multiprocessing.Process]) -> Any:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        worker = workers.pop(pipe)
        pipe.close()
        worker.join()
        code = worker.exitcode or 0
        how = (signal.strsignal(-code) or "").lower() if code < 0 else f"exit code {code}"
        return Loss(f"its process died ({how}), perhaps for lack of memory")
    except (MemoryError, RecursionError) as error:
        worker = workers.pop(pipe)  # the rest of its answer may still be in the pipe
        worker.kill()
        worker.join()
        pipe.close()
        return Loss(breakdown(error))


def _serve(work: Callable[[Any], object], pipe: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for other in inherited:  # or no worker would notice the end of its parent
        other.close()
    with suppress(OSError):
        os.dup2(2, 1)  # the last words of a C library must not land in a report
    with suppress(EOFError, OSError):
        while True:
            job = pipe.recv()
            try:
                pipe.send(work(job))
            except Exception as error:
                pipe.send(Loss(breakdown(error)))

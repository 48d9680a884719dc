"""Worker processes that can die one at a time. In the standard pools, one crash hangs or fails every task."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any, TypeVar

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_MOST_WORKERS = 8  # each holds a whole workbook in memory
_SECONDS_TO_TIDY_UP = 3


def in_processes(
    work: Callable[[Task], Answer], tasks: Sequence[Task]
) -> Generator[tuple[int, Answer | None], None, None]:
    """Yield each task's index and answer as it finishes. The answer is None if its process died.

    Closing the generator stops the work.
    """
    waiting = deque(enumerate(tasks))
    most = min(_cores(), _MOST_WORKERS)
    workers: list[_Worker] = []
    busy: dict[Any, tuple[_Worker, int]] = {}  # by pipe
    idle: list[_Worker] = []
    try:
        while waiting or busy:
            while waiting and len(busy) < most:
                if not idle:
                    workers.append(_Worker())
                    idle.append(workers[-1])
                worker = idle.pop()
                (place, task) = waiting.popleft()
                with suppress(OSError):  # if it has died, the wait below finds that out
                    worker.pipe.send((work, task))
                busy[worker.pipe] = worker, place
            for pipe in wait(list(busy)):
                worker, place = busy.pop(pipe)
                try:
                    answer = worker.pipe.recv()
                    idle.append(worker)
                except (EOFError, OSError):
                    answer = None
                    workers.remove(worker)
                    worker.end()
                yield place, answer
    finally:
        for worker, _ in busy.values():
            worker.interrupt()
        for worker in workers:
            worker.end()


class _Worker:
    def __init__(self) -> None:
        # As on Windows and macOS everywhere: forking a process that has threads, as numpy's has, can hang.
        context = multiprocessing.get_context("spawn")
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end, _ctrl_c_ignored():
            self._process.start()

    def interrupt(self) -> None:
        # Windows has no gentle way to do this, but there Ctrl-C reaches every process of the console.
        if os.name != "nt":
            self._process.terminate()

    def end(self) -> None:
        self.pipe.close()
        self._process.join(_SECONDS_TO_TIDY_UP)
        self._process.kill()
        self._process.join()


def _serve(pipe: Any) -> None:
    with suppress(KeyboardInterrupt, EOFError, OSError):
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, _stop_once)
        while True:
            work, task = pipe.recv()
            pipe.send(work(task))


def _stop_once(*_: object) -> None:
    """Raise KeyboardInterrupt, so that a half-written file is removed, and ignore any later signal."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


@contextmanager
def _ctrl_c_ignored() -> Iterator[None]:
    """Ignore Ctrl-C while a worker starts. The worker inherits that, and so prints no traceback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1

"""Work on several cores."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

#: More than four gain little, since part of the work cannot be shared.
CORES = min(4, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
#: A helper costs about as much as this many items take.
_WORTH_A_HELPER = 8
_may_fork = False


def allow_forking() -> None:
    """For a process that is ours alone and has no busy threads. On other systems than Linux it is not safe."""
    global _may_fork
    _may_fork = sys.platform == "linux"


def begun(work: Callable[[], R]) -> Callable[[], R]:
    """Begin work in another thread, and give the function that waits for its result, or raises its error.

    >>> begun(lambda: 6 * 7)()
    42
    """
    results: list[R] = []
    errors: list[Exception] = []

    def run() -> None:
        try:
            results.append(work())
        except Exception as error:
            errors.append(error)

    def result() -> R:
        thread.join()
        if errors:
            raise errors[0]
        return results[0]

    # A file that never ends, such as a pipe, must not keep the program from ending.
    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    return result


def on_every_core(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """Give what `work` makes of each item, in their order. The threads gain only while numpy or pandas is at work."""
    if len(items) < 2:
        yield from map(work, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(CORES) as pool:
        yield from pool.map(work, items)


@contextmanager
def done_ahead(work: Callable[[T], R | None], items: Sequence[T]) -> Iterator[Iterator[R | None]]:
    """For each item what `work` made of it in another process, or None where the caller must do it.

    The first share of the items is always the caller's, to be done while the helpers do theirs.
    """
    shares = min(CORES, len(items) // _WORTH_A_HELPER) if _may_fork else 1
    size = -(-len(items) // max(shares, 1))
    helpers: list[_Helper] = []

    def results() -> Iterator[R | None]:
        yield from [None] * size
        for helper in helpers:
            yield from helper.results()
        yield from [None] * (len(items) - size - sum(helper.count for helper in helpers))

    try:
        with suppress(OSError):
            for start in range(size, len(items), size or 1):
                helpers.append(_Helper(work, items[start : start + size]))
        yield results()
    finally:
        for helper in helpers:
            helper.stop()


class _Helper:
    """One that fails in any way says nothing. The caller then meets the same fault, and reports it."""

    def __init__(self, work: Callable[[T], object], items: Sequence[T]) -> None:
        import pickle
        import tempfile

        # A file, since a pipe would hold the helper up until the caller has done its own share. `stop` closes it.
        self.file = tempfile.TemporaryFile()  # noqa: SIM115
        self.count = len(items)
        self.done, signal_done = os.pipe()
        self.process = os.fork()
        if not self.process:
            try:
                pickle.dump([work(item) for item in items], self.file, pickle.HIGHEST_PROTOCOL)
                self.file.flush()
                os.write(signal_done, b"!")
            finally:
                os._exit(0)
        os.close(signal_done)

    def results(self) -> list[Any]:
        import pickle

        if not os.read(self.done, 1):
            return [None] * self.count
        self.file.seek(0)
        return list(pickle.load(self.file))

    def stop(self) -> None:
        self.file.close()
        os.close(self.done)
        with suppress(OSError):
            os.kill(self.process, signal.SIGKILL)
            os.waitpid(self.process, 0)

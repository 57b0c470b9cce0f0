"""Shares the work on a large logbook with a second process, which reads the same moment of it.

It is a plain subprocess, as multiprocessing would run the script of whoever uses the library again.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import language, set_language
from fieldlog.logbook.reading.repository import Repository
from fieldlog.store.file import Store

J = TypeVar("J")
T = TypeVar("T")
Start = Callable[[Repository], Callable[[J], T]]  # gives what does one job; it must be fit for pickle

WORTH_SHARING = 30_000  # entries
_FEWEST = 8  # jobs


def _send(pipe: IO[bytes], value: object) -> None:
    pickle.dump(value, pipe)
    pipe.flush()


def _feed(
    child: "subprocess.Popen[bytes]", setting: object, jobs: Sequence[object], left: deque[int], done: SimpleQueue[Any]
) -> None:
    """Ends by putting the number of the job that it failed at, or None."""
    assert child.stdin and child.stdout
    number = None
    with suppress(Exception):  # this process then does the job, and meets any error itself
        _send(child.stdin, setting)
        pickle.load(child.stdout)  # it is ready
        while True:
            number = left.pop()
            _send(child.stdin, jobs[number])
            done.put((jobs[number], pickle.load(child.stdout)))
            number = None
    done.put(number)


def in_parallel(
    repository: Repository, start: Start[J, T], jobs: Sequence[J], meanwhile: Callable[[], object] = object
) -> Iterator[tuple[J, T]]:
    """Each job with its result, in no fixed order. The other process works from the end, and starts
    while this one does what it has to `meanwhile`.
    """
    work, store = start(repository), repository.store
    if repository.mark < WORTH_SHARING or len(jobs) < _FEWEST or (os.cpu_count() or 1) < 2 or store.is_writing:
        yield from ((each, work(each)) for each in jobs)
        return
    left, done, pipe = deque(range(len(jobs))), SimpleQueue[Any](), subprocess.PIPE
    try:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL
        )
    except OSError:
        yield from ((each, work(each)) for each in jobs)
        return
    setting = store.path.absolute(), repository.mark, language(), start
    (feeder := threading.Thread(target=_feed, args=(child, setting, jobs, left, done), daemon=True)).start()
    try:
        meanwhile()
        while (number := _first_of(left)) is not None:
            yield jobs[number], work(jobs[number])
        while isinstance(result := done.get(), tuple):
            yield result
        if result is not None:
            yield jobs[result], work(jobs[result])
    finally:
        child.kill()
        feeder.join()
        child.communicate()


def _first_of(left: deque[int]) -> int | None:
    with suppress(IndexError):
        return left.popleft()
    return None


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    path, mark, code, start = pickle.load(requests)
    set_language(code)
    with closing(Store.open(path)) as store, in_bulk(), suppress(EOFError):
        work = start(Repository(store, mark))
        _send(answers, None)
        while True:
            _send(answers, work(pickle.load(requests)))


if __name__ == "__main__":
    _serve(sys.stdin.buffer, sys.stdout.buffer)

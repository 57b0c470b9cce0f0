"""Whole processes, with the memory of all their children."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from statistics import median
from typing import NamedTuple

import psutil


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    said: str = ""


def python(*arguments: object) -> Cost:
    done, peak = threading.Event(), 0

    def watch(pid: int) -> None:
        nonlocal peak
        while not done.wait(0.1):
            with suppress(psutil.Error):
                root = psutil.Process(pid)
                peak = max(peak, sum(each.memory_info().rss for each in (root, *root.children(recursive=True))))

    if sys.platform != "win32":
        os.sync()  # or this process would wait for the last one's files to reach the disk
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, encoding="utf-8") as child:
        threading.Thread(target=watch, args=[child.pid], daemon=True).start()
        said = child.communicate()[0]
    done.set()
    if child.returncode not in (0, int("status" in arguments)):
        raise RuntimeError(f"{arguments} exited with {child.returncode}")
    return Cost(time.perf_counter() - start, peak / 1e6, said)


def fieldlog(*arguments: object) -> Cost:
    return python("-m", "fieldlog", *arguments)


def typical(costs: list[Cost]) -> Cost:
    return Cost(median(each.seconds for each in costs), max(each.megabytes for each in costs))

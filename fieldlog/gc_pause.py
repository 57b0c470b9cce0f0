"""Keeps Python's cycle collector out of the way of work that makes many objects and keeps them."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager


def relax() -> None:
    """For our own processes, before their imports. At its defaults it slows both starting and stopping."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


@contextmanager
def in_bulk() -> Iterator[None]:
    """The collector would walk them again and again, and find hardly a cycle."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.freeze()  # with the next line, it makes them all old without a walk
            gc.unfreeze()
            gc.enable()

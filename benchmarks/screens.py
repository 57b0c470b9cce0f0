"""The app, without a terminal: `python -m benchmarks.screens launch|tour LOGBOOK`."""

import asyncio
import json
import os
import sys
import time
from statistics import median
from typing import Any

from textual import events
from textual.pilot import Pilot

from fieldlog.cli import main  # noqa: F401  (the command line's own imports are part of a launch)
from fieldlog.logbook import Desk
from fieldlog.tui import FieldlogApp


async def shown(app: FieldlogApp, text: str) -> None:
    deadline = time.monotonic() + 30
    while text not in (screen := "\n".join(strip.text for strip in app.screen._compositor.render_strips())):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{text} is not on the screen:\n{screen}")
        await asyncio.sleep(0.01)


async def launch(pilot: Pilot[Any]) -> None:
    assert isinstance(pilot.app, FieldlogApp)
    await shown(pilot.app, "Take a new reading")
    os._exit(0)


async def tour(pilot: Pilot[Any]) -> None:
    """Prints the median seconds from a key to the screen that it asks for."""
    app, times = pilot.app, dict[str, list[float]]()
    assert isinstance(app, FieldlogApp)
    steps = [
        ("list", "e", "Space WBT"),
        ("filter", "blast", "Surface prep"),
        ("none", "z", "No entries"),
        ("", "\x1b", "Not ready"),
    ]
    steps += [("board", "t", "PASS"), ("", "\x1b", "Not ready")]
    await shown(app, "Not ready")
    for name, keys, text in steps * 5:
        await asyncio.sleep(0.5)
        start = time.perf_counter()
        for key in keys:
            app.post_message(events.Key("escape" if key == "\x1b" else key, key))
        await shown(app, text)
        times.setdefault(name, []).append(time.perf_counter() - start)
    print(json.dumps({name: median(each) for name, each in times.items()}), file=sys.__stdout__, flush=True)
    os._exit(0)


if __name__ == "__main__":
    pilot = {"launch": launch, "tour": tour}[sys.argv[1]]
    FieldlogApp(Desk.open(sys.argv[2]), "Inspector A").run(headless=True, size=(80, 24), auto_pilot=pilot)

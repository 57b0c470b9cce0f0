"""The app, without a terminal: `python -m benchmarks.screens launch|tour LOGBOOK`."""

import asyncio
import json
import os
import sys
import time
from functools import partialmethod
from statistics import median
from typing import TYPE_CHECKING, Any

from fieldlog.cli import main, starting

if TYPE_CHECKING:
    from textual.app import App
    from textual.pilot import Pilot


async def shown(app: "App[Any]", text: str) -> None:
    deadline = time.monotonic() + 30
    while text not in (screen := "\n".join(strip.text for strip in app.screen._compositor.render_strips())):
        if time.monotonic() > deadline:
            raise TimeoutError(f"{text} is not on the screen:\n{screen}")
        await asyncio.sleep(0.01)


async def launch(pilot: "Pilot[Any]") -> None:
    await shown(pilot.app, "Take a new reading")
    os._exit(0)


async def tour(pilot: "Pilot[Any]") -> None:
    """Prints the median seconds from a key to the screen that it asks for."""
    from textual import events

    app, times = pilot.app, dict[str, list[float]]()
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


def headless() -> bool:
    """Stands in for the command's check for a terminal, which comes just before it runs the app."""
    from fieldlog.tui import FieldlogApp

    pilot = {"launch": launch, "tour": tour}[sys.argv[1]]
    FieldlogApp.run = partialmethod(FieldlogApp.run, headless=True, size=(80, 24), auto_pilot=pilot)  # type: ignore[method-assign,assignment]
    return True


if __name__ == "__main__":
    starting._on_terminal = headless
    main([sys.argv[2], "--by", "Inspector A"])

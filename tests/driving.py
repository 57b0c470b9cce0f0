"""Drives the app in tests: keys and taps in, the screen's text out. It waits on conditions, never on the clock."""

import asyncio
from contextlib import asynccontextmanager

from rich.cells import cell_len
from textual import events

from fieldlog.logbook import AppLogbook
from fieldlog.tui import FieldlogApp


class Driver:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    async def until(self, condition):
        try:
            async with asyncio.timeout(60):
                while not condition():
                    await self.pilot.pause()
        except TimeoutError:
            raise AssertionError(f"never came about; the screen shows\n{self.text}") from None
        await self.pilot.pause()

    async def sees(self, *texts):
        await self.until(lambda: all(text in " ".join(self.text.split()) for text in texts))

    async def keys(self, *keys):
        await self.until(lambda: self.app.screen.is_free)
        await self.pilot.press(*keys)
        await self.app.typeahead.waiting.join()

    async def type(self, *values):
        """Each value, then Enter."""
        for value in values:
            await self.keys(*value, "enter")

    def burst(self, text):
        """All at once, as a scanner, a gauge or an input method types."""
        for char in text:
            self.app.post_message(events.Key("enter" if char == "\r" else char, char))

    def scan(self, text):
        self.burst(f"{text}\r")

    def paste(self, text):
        self.app.post_message(events.Paste(text))

    async def tap(self, text):
        """The last place on the screen that shows `text`."""
        await self.sees(text)
        await self.until(lambda: self.app.screen.is_free)
        y, line = [(y, line) for y, line in enumerate(self.lines) if text in line][-1]
        await self.pilot.click(offset=(cell_len(line[: line.rindex(text)]), y))


@asynccontextmanager
async def driving(path, by="Inspector A", size=(80, 24), **options):
    async with FieldlogApp(AppLogbook.open(path) if path else None, by, **options).run_test(
        size=size, notifications=True
    ) as pilot:
        driver = Driver(pilot)
        await pilot.pause()
        yield driver

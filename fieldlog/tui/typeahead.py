"""Hands keys and taps to the screen one at a time.

Textual puts characters straight into the focused field, while Enter travels round by its bindings. From a gauge
or a quick thumb, "340⏎350" would arrive as 340350, and what is typed while a form opens would be lost.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.dom import DOMNode
from textual.widgets import Input

from fieldlog.tui.page import Page
from fieldlog.tui.scanner import Scanner

_SCAN_PAUSE = 0.6  # seconds of silence that end what looked like a label
_PATIENCE = 2.0  # seconds that one event may hold up the next


class Typeahead:
    def __init__(self, app: App[Any], deliver: Callable[[events.Event], Awaitable[None]], scanner: Scanner) -> None:
        self._app, self._deliver, self._scanner = app, deliver, scanner
        self.waiting: asyncio.Queue[events.Event] = asyncio.Queue()

    async def run(self) -> None:
        while True:
            try:
                event = await asyncio.wait_for(self.waiting.get(), _SCAN_PAUSE if self._scanner.text else None)
            except TimeoutError:
                await self._hand_over(*self._scanner.release())
            else:
                await self._hand_over(*(self._scanner.sift(event) if isinstance(event, events.Key) else [event]))
                self.waiting.task_done()

    async def _hand_over(self, *batch: events.Event) -> None:
        for event in batch:
            target = self._target(event)
            await self._deliver(event)
            if target:
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._settle(target), _PATIENCE)

    def _target(self, event: events.Event) -> DOMNode | None:
        """Where the event goes, if it may move the focus or change the screen."""
        screen, focused = self._app.screen, self._app.focused
        if isinstance(event, events.MouseUp):
            return next((widget for widget, _region in screen.get_widgets_at(event.x, event.y)), None)
        if isinstance(event, events.Key) and event.is_printable and isinstance(focused, Input):
            return None
        return (focused or screen) if isinstance(event, events.Key | events.Paste) else None

    async def _settle(self, target: DOMNode) -> None:
        for node in target.ancestors_with_self * 2:  # up to the bindings, and then the message that they send
            if isinstance(page := self._app.screen, Page) and page not in target.ancestors_with_self:
                break
            done = asyncio.Event()
            if node.call_later(done.set):
                await done.wait()
        if isinstance(page := self._app.screen, Page):
            await page.shown.wait()

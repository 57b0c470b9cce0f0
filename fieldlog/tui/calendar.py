"""A month to pick a day from, by a tap or the arrows."""

import calendar
from collections.abc import Iterable
from datetime import date, timedelta
from functools import partial
from itertools import zip_longest

from textual import events
from textual.app import ComposeResult
from textual.containers import Grid
from textual.widgets import Static

from fieldlog.i18n import _
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Tap

_ARROWS = {"left": -1, "right": 1, "up": -7, "down": 7}


class PickDay(Page[str]):
    def __init__(self, title: str, day: date) -> None:
        super().__init__()
        self._title, self._day = title, day

    def body(self) -> ComposeResult:
        with Grid(id="month"):
            yield from (Static(each, markup=False) for each in _("Mo Tu We Th Fr Sa Su").split())
            yield from (Tap("", str) for _n in range(6 * 7))

    def commands(self) -> Iterable[Command]:
        yield Command("home", _("− year"), partial(self._turn, -12))
        yield Command("pageup", _("− month"), partial(self._turn, -1))
        yield Command("pagedown", _("+ month"), partial(self._turn, 1))
        yield Command("end", _("+ year"), partial(self._turn, 12))
        yield Command("enter", _("OK"), lambda: self.close(str(self._day)), main=True)

    def load(self) -> None:
        day, self.title_text = self._day, f"{self._title}: {self._day}"
        days = calendar.Calendar().itermonthdays(day.year, day.month)
        for tap, number in zip_longest(self.query("#month Tap").results(Tap), days):
            tap.visible = bool(number)
            if number:
                tap.update(str(number))
                tap.tapped = partial(self.close, str(day.replace(day=number)))
                tap.set_class(number == day.day, "-main")
        self.show_commands()

    def _turn(self, months: int) -> None:
        year, month = divmod(self._day.year * 12 + self._day.month - 1 + months, 12)
        self._day = date(year, month + 1, min(self._day.day, calendar.monthrange(year, month + 1)[1]))
        self.load()

    def on_key(self, event: events.Key) -> None:
        if event.key in _ARROWS:
            self._day += timedelta(days=_ARROWS[event.key])
            self.load()

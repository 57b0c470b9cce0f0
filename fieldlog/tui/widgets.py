"""The few widgets that every screen is made of."""

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from rich.cells import cell_len
from rich.console import RenderableType
from rich.padding import Padding
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Grid
from textual.message import Message
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from fieldlog.i18n import _

Handler = Callable[[], Any]  # may be async


class Tap(Static):
    """A target for a finger. It never takes the focus, which stays in the field being filled."""

    ALLOW_SELECT = False

    def __init__(self, label: str | Text, tapped: Handler, classes: str = "", id: str | None = None) -> None:
        super().__init__(label, markup=False, classes=classes, id=id)
        self.tapped = tapped

    def on_click(self, event: events.Click) -> None:
        event.stop()
        self.tapped()


class Line(Input):
    """An input that keeps every line of a paste, and never blinks, which would keep a browser drawing."""

    between_lines = " "
    wants_keyboard = False  # whether a tablet raises its own while this has the focus

    def on_mount(self) -> None:
        self.cursor_blink = False

    def on_paste(self, event: events.Paste) -> None:
        event.prevent_default()
        event.stop()
        lines = (" ".join(each.split()) for each in event.text.strip().splitlines())
        self.replace(self.between_lines.join(lines), *self.selection)


class TextLine(Line):
    """One that has no number pad beside it, so that a tap on it asks for the keyboard."""

    class Tapped(Message):
        pass

    def on_click(self) -> None:
        self.wants_keyboard = True
        self.post_message(self.Tapped())


class Choices(Grid):
    """Takes the number pad's place while the focus is on a field with a short list: one tap picks, and goes on."""

    ROOM = 12

    def compose(self) -> ComposeResult:
        yield from (Tap("", str) for _n in range(self.ROOM))

    def show(self, choices: Sequence[tuple[str, Handler]]) -> None:
        self.styles.grid_size_columns = 2 if len(choices) <= 8 else 3
        for tap, choice in zip_longest(self.query(Tap), choices):
            tap.display = bool(choice)
            if choice:
                tap.update(choice[0])
                tap.tapped = choice[1]

    def fits(self, labels: Sequence[str], width: int) -> bool:
        return len(labels) <= self.ROOM and max(map(cell_len, labels)) <= width // (2 if len(labels) <= 8 else 3) - 2


class Pad(Grid):
    """The on-screen number pad."""

    class Pressed(Message):
        def __init__(self, key: str) -> None:
            super().__init__()
            self.key = key  # a character, "backspace" or "enter"

    def compose(self) -> ComposeResult:
        words = {"backspace": "← " + _("Erase"), "enter": _("Enter"), " ": _("Space bar"), "-": "−"}
        for key in (*"789", "backspace", *"456-123 0.:", "enter"):
            yield Tap(words.get(key, key), self._press(key), "-main" if key == "enter" else "")

    def _press(self, key: str) -> Handler:
        return lambda: self.post_message(self.Pressed(key))


class Row(NamedTuple):
    content: RenderableType
    handler: Handler | None = None


def heading(text: str, *, first: bool = False) -> Row:
    return Row(Text(text if first else f"\n{text}", "bold underline"))


class Rows(OptionList):
    """A list whose rows each do something. Under a finger they are three lines high."""

    class Chosen(Message):
        def __init__(self, handler: Handler) -> None:
            super().__init__()
            self.handler = handler

    def __init__(self) -> None:
        super().__init__(markup=False)
        self._rows: list[Row] = []

    def show(self, rows: Iterable[Row], *, keep_place: bool = True) -> None:
        self._rows, touch = list(rows), self.app.has_class("-touch")
        place, scrolled = (self.highlighted, self.scroll_y) if keep_place else (None, 0)
        self.set_options(
            Option(Padding(row.content, (int(bool(touch and row.handler)), 0)), disabled=not row.handler)
            for row in self._rows
        )
        live = [index for index, row in enumerate(self._rows) if row.handler]
        if live and not touch:
            self.highlighted = next((index for index in live if index >= (place or 0)), live[-1])
        if touch or place is None:
            self.call_after_refresh(self.scroll_to, y=scrolled, animate=False)

    def has_room_for(self, rows: Sequence[Row]) -> bool:
        """Without scrolling."""
        console, (width, height), padding = self.app.console, self.content_size, 2 * self.app.has_class("-touch")
        if len(rows) > height:
            return False
        drawn = (len(console.render_lines(row.content, console.options.update_width(width), pad=False)) for row in rows)
        return sum(drawn) + padding * sum(bool(row.handler) for row in rows) <= height

    def choose_first(self) -> None:
        if handler := next((row.handler for row in self._rows[self.highlighted or 0 :] if row.handler), None):
            self.post_message(self.Chosen(handler))

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        event.stop()
        if event.option_index < len(self._rows) and (handler := self._rows[event.option_index].handler):
            self.post_message(self.Chosen(handler))

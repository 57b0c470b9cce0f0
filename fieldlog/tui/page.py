"""What every screen has: a title, a body, and a bar of actions that answer to a key or a tap."""

import asyncio
import inspect
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Grid
from textual.screen import Screen
from textual.widgets import Input, ProgressBar, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.records.labels import Label
from fieldlog.tui.host import Host, Route
from fieldlog.tui.instruments import Arrival
from fieldlog.tui.look import title_bar
from fieldlog.tui.widgets import Handler, Pad, Rows, Tap

T = TypeVar("T")
_KEY_NAMES = {"escape": "Esc", "enter": "Enter", "pagedown": "PgDn", "pageup": "PgUp", "home": "Home", "end": "End"}


class Command(NamedTuple):
    key: str
    label: str
    handler: Handler
    main: bool = False

    def text(self, *, touch: bool) -> Text:
        name = _KEY_NAMES.get(self.key) or (self.key if len(self.key) == 1 else self.key.upper().replace("CTRL+", "^"))
        return Text(self.label) if touch else Text.assemble((name, "bold underline"), " ", self.label)


class Page(Screen[T]):
    """Subclasses give `title_text`, `body` and `commands`, and fill themselves in `load`, which runs on each return."""

    title_text = ""
    _busy = False

    def __init__(self) -> None:
        super().__init__()
        self.shown = asyncio.Event()  # set while it is drawn and can take keys

    @property
    def host(self) -> Host:
        return cast(Host, self.app)

    @property
    def logbook(self) -> AppLogbook:
        """For quick reads only. Writing goes through `host.write`, and slow work through `host.in_background`."""
        return self.host.logbook

    def body(self) -> ComposeResult:
        yield Rows()

    def commands(self) -> Iterable[Command]:
        return ()

    def load(self) -> Any:
        pass

    def all_commands(self) -> list[Command]:
        return [Command("escape", _("Back"), self.leave), *self.commands()]

    def leave(self) -> Any:
        self.close(None)

    def close(self, result: T | None) -> None:
        if self.is_active:  # a second tap must not close the screen beneath
            self.dismiss(result)

    def compose(self) -> ComposeResult:
        yield Static(title_bar(self.title_text, self.host.by or ""), id="top")
        yield from self.body()
        yield Tap("", partial(self.do, self.use_waiting), id="waiting")
        yield Grid(id="commands")

    @property
    def rows(self) -> Rows:
        return self.query_one(Rows)

    def on_screen_resume(self) -> None:
        self.show_commands()
        self.show_waiting()
        self.reload()
        self.call_after_refresh(self.host.match_keyboard)
        self.call_after_refresh(self.shown.set)

    def on_screen_suspend(self) -> None:
        self.shown.clear()

    def reload(self) -> None:
        self.run_worker(self._reload, group="load", exclusive=True)  # type: ignore[arg-type]

    async def _reload(self) -> None:
        await self.attempt(self.load)
        self.show_commands()

    def on_resize(self) -> None:
        self.show_commands()

    def show_commands(self) -> None:
        if not self.query("#commands"):
            return
        bar, touch, commands = self.query_one("#commands", Grid), self.host.touch, self.all_commands()
        labels = [command.text(touch=touch) for command in commands]
        across = self._fitting([label.cell_len + 3 for label in labels])
        widths = (max(label.cell_len for label in labels[column::across]) + 3 for column in range(across))
        bar.styles.grid_size_columns, bar.styles.grid_columns = across, " ".join(f"{each}fr" for each in widths)
        if [tap.content for tap in bar.query(Tap)] != labels:
            bar.remove_children()
            taps = zip(labels, commands, strict=True)
            bar.mount_all(
                Tap(label, partial(self._tapped, command.key), "-main" * command.main) for label, command in taps
            )
        self.query_one("#top", Static).update(title_bar(self.title_text, self.host.by or ""), layout=False)

    def _fitting(self, widths: list[int]) -> int:
        """As many columns as fit, with the actions spread evenly over the lines."""
        for lines in range(1, len(widths)):
            across = -(-len(widths) // lines)
            if sum(max(widths[column::across]) for column in range(across)) <= self.app.size.width:
                return across
        return 1

    def _tapped(self, key: str) -> bool:
        command = next((each for each in self.all_commands() if each.key == key), None)
        if command and key == "escape" and self.query(ProgressBar):
            self.close(None)  # slow work goes on behind
        elif command:
            self.do(command.handler)
        return command is not None

    def on_key(self, event: events.Key) -> None:
        if event.key == "f10" and (self.host.instruments.waiting or self.host.instruments.notice):
            self.do(self.use_waiting)
        elif self._tapped(event.key):
            event.stop()
            event.prevent_default()

    def on_text_line_tapped(self) -> None:
        self.host.match_keyboard()

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self.do(event.handler)

    async def on_pad_pressed(self, event: Pad.Pressed) -> None:
        if isinstance(field := self.focused, Input):
            if event.key == "enter":
                await field.action_submit()
            elif event.key == "backspace":
                field.action_delete_left()
            else:
                field.replace(event.key, *field.selection)

    @property
    def is_free(self) -> bool:
        return self.is_active and not self._busy

    def do(self, handler: Handler) -> None:
        """Run what the user asked for, one thing at a time: a double tap does it once."""
        if not self.is_free:
            return

        async def run() -> None:
            try:
                await self.attempt(handler)
            finally:
                self._busy = False

        self._busy = True
        self.app.run_worker(run())  # the app's, so that it outlives this screen

    async def attempt(self, handler: Handler) -> None:
        try:
            if inspect.iscoroutine(result := handler()):
                await result
        except InputError as error:
            self.host.refuse(error)
        except Exception as error:  # our mistake; someone in a tank needs the app to go on
            self.host.refuse(InputError(_("fieldlog broke down here ({error}). Please report it.", error=repr(error))))

    def scanned(self, label: Label) -> Any:
        """A scanner typed a label."""
        return (
            self.host.go(Route.ZONE, label.name, label.block)
            if label.kind == "zone"
            else self.host.go(Route.TRACE, label.name)
        )

    def take_readings(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        """Instruments have sent these. Returns those that this screen has no place for."""
        return arrivals

    def take_waiting(self, arrivals: Sequence[Arrival]) -> Sequence[Arrival]:
        return self.take_readings(arrivals)

    def show_waiting(self) -> None:
        waiting, notice = self.host.instruments.waiting, self.host.instruments.notice
        shown = waiting[: 1 if any(len(each.reading.texts) > 1 for each in waiting) else 4]
        first = ", ".join(str(each.reading) for each in shown) + ", …" * (len(waiting) > len(shown))
        said = f"{'F10 ' * (not self.host.touch)}{_('Readings that wait')} ({len(waiting)}): {first}"
        for line in self.query("#waiting").results(Tap):
            line.display = bool(waiting or notice)
            line.update("  ".join([f"! {notice}"] * bool(notice) + [said] * bool(waiting)))

    def use_waiting(self) -> None:
        instruments = self.host.instruments
        if instruments.waiting and len(left := self.take_waiting(instruments.waiting)) < len(instruments.waiting):
            instruments.leave_waiting(left)
        elif not instruments.notice:
            self.host.go(Route.INSTRUMENTS)
        instruments.notice = ""
        self.show_waiting()

    def received(self, path: Path) -> Any:
        """The browser uploaded a file."""
        return self.host.ask_what_for(path)

"""Questions that a screen asks and waits for: `await host.ask(Pick(...))`. Going back answers None."""

from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar, cast

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import VerticalScroll
from textual.widgets import Input, ProgressBar, Static

from fieldlog.i18n import _
from fieldlog.records.names import key, natural
from fieldlog.tui.host import Host
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Pad, Row, Rows, TextLine

T = TypeVar("T")
_LISTED = 150


class Narrowing(Page[T]):
    """A list under a line to type in; the arrows move in the list meanwhile."""

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value == event.input.value:  # else more has been typed since
            self.load()

    def on_input_submitted(self) -> None:
        self.rows.choose_first()

    def on_key(self, event: events.Key) -> None:
        if isinstance(self.focused, Input) and event.key in ("up", "down"):
            (self.rows.action_cursor_up if event.key == "up" else self.rows.action_cursor_down)()

    @property
    def typed(self) -> str:
        return self.query_one(Input).value.strip()


class Pick(Narrowing[T], Generic[T]):
    """One of `options`, each a label and a value. With `free`, what is typed will do as well.

    `new` makes something that is not on the list yet, and gives its value.
    """

    def __init__(
        self,
        title: str,
        options: Iterable[tuple[str, T]],
        *,
        free: bool = False,
        note: str = "",
        new: Callable[[str], Awaitable[T | None]] | None = None,
    ) -> None:
        super().__init__()
        self.title_text, self._options, self._free, self._note, self._new = title, list(options), free, note, new

    def body(self) -> ComposeResult:
        if self._note:
            yield Static(self._note, markup=False, classes="note")
        yield (
            line := TextLine(placeholder=_("Type a name, or pick one") if self._free else _("Type to narrow the list"))
        )
        line.wants_keyboard = self._free and not self._options
        yield Rows()

    async def _make_new(self) -> None:
        if (value := await (self._new(self.typed) if self._new else ask_name(self.host, self.title_text))) is not None:
            self.close(cast(T, value))

    def load(self) -> None:
        typed = key(self.typed)
        found = [
            pair for pair in self._options if typed in key(pair[0]) or (isinstance(pair[1], str) and typed in pair[1])
        ]
        found.sort(key=lambda pair: (key(pair[0]) != typed, not key(pair[0]).startswith(typed)) if typed else (0, 0))
        rows = [Row(Text(label), partial(self.close, value)) for label, value in found[:_LISTED]]
        if self._free and typed and not (found and key(found[0][0]) == typed):
            rows.insert(0, Row(Text(_("Use “{text}”", text=self.typed)), partial(self.close, self.typed)))  # type: ignore[arg-type]
        if len(found) > _LISTED or not rows:
            nothing = _("Nothing matches.") if typed else "" if self._free else _("There is none yet.")
            rows.append(Row(Text(_("Type to narrow the list") if found else nothing)))
        if self._new or (self._free and self._options and not typed):
            rows.append(Row(Text(f"+ {_('New…')}"), self._make_new))
        self.rows.show(rows, keep_place=False)


class PickSeveral(Narrowing[list[str]]):
    """Any number of `options` in one visit. A name among `chosen` that is not on the list stays, until unticked."""

    def __init__(
        self,
        title: str,
        options: Iterable[tuple[str, str]],
        chosen: Iterable[str] = (),
        *,
        free: bool = False,
        new: Callable[[str], Awaitable[str | None]] | None = None,
    ) -> None:
        super().__init__()
        self.title_text, self._free, self._new = title, free, new
        self._options = {key(name): (label, name) for label, name in options}
        self._chosen = {key(name): name for name in chosen}

    def body(self) -> ComposeResult:
        yield TextLine(placeholder=_("Type to narrow the list"))
        yield Rows()

    def commands(self) -> Iterable[Command]:
        yield Command("f3", _("All that are listed"), self._choose_all)
        done = partial(self.close, list(self._chosen.values()))
        yield Command("ctrl+s", f"{_('OK')} ({len(self._chosen)})", done, main=True)

    def _listed(self) -> list[tuple[str, str]]:
        typed, unlisted = key(self.typed), [*self._chosen.values(), *[self.typed] * (self._free and bool(self.typed))]
        options = self._options | {key(each): (each, each) for each in unlisted if key(each) not in self._options}
        return sorted((e for e in options.values() if typed in key(e[0])), key=lambda each: key(each[1]) != typed)

    def load(self) -> None:
        rows = [
            Row(Text(f"[{'✓' if key(name) in self._chosen else ' '}] {label}"), partial(self._toggle, name))
            for label, name in self._listed()[:_LISTED]
        ]
        rows = rows or [Row(Text(_("Nothing matches.") if self.typed else _("There is none yet.")))]
        self.rows.show([*rows, Row(Text(f"+ {_('New…')}"), self._make_new)] if self._new or self._free else rows)
        self.show_commands()

    async def _make_new(self) -> None:
        if name := await (self._new(self.typed) if self._new else ask_name(self.host, self.title_text)):
            self._toggle(name)

    def _toggle(self, name: str) -> None:
        if not self._chosen.pop(key(name), None):
            self._chosen[key(name)] = name
        self.query_one(Input).select_all()  # the next name is typed over this one
        self.load()

    def _choose_all(self) -> None:
        self._chosen |= {key(name): name for _label, name in self._listed()}
        self.load()


class Ask(Page[str]):
    """A line of text. `offers` spare a gloved hand the typing."""

    def __init__(
        self, title: str, note: str = "", value: str = "", *, offers: Sequence[str] = (), secret: bool = False
    ) -> None:
        super().__init__()
        self.title_text, self._note, self._offers = title, note, offers
        self._input = TextLine(value, password=secret)
        self._input.wants_keyboard = not offers

    def body(self) -> ComposeResult:
        yield Static(self._note, markup=False, classes="note")
        yield self._input
        yield Rows()

    def load(self) -> None:
        self.rows.show(Row(Text(each), partial(self.close, each)) for each in self._offers)
        self.rows.highlighted = None

    def on_key(self, event: events.Key) -> None:
        """The arrows put an offer on the line, where Enter takes it or it can be added to."""
        if self._offers and self.focused is self._input and event.key in ("up", "down"):
            (self.rows.action_cursor_up if event.key == "up" else self.rows.action_cursor_down)()
            self._input.value = self._offers[self.rows.highlighted or 0]
            self._input.action_end()

    def commands(self) -> Iterable[Command]:
        yield Command("ctrl+s", _("OK"), self.on_input_submitted, main=True)

    def on_input_submitted(self) -> None:
        if self._input.value.strip():
            self.close(self._input.value)


class AskFigure(Ask):
    """By touch it has the number pad, and no keyboard."""

    def body(self) -> ComposeResult:
        self._input.wants_keyboard = False
        yield from super().body()
        if self.host.touch:
            yield Pad()


async def ask_name(host: Host, title: str) -> str | None:
    return await host.ask(Ask(title))


class Tell(Page[bool]):
    """Something to read; with `agree`, something to agree to. Enter never agrees, as a gauge may send one."""

    def __init__(self, title: str, text: RenderableType, agree: str = "") -> None:
        super().__init__()
        self.title_text, self._text, self._agree = title, text, agree

    def body(self) -> ComposeResult:
        with VerticalScroll():
            yield Static(self._text, markup=False, classes="note")

    def commands(self) -> Iterable[Command]:
        if self._agree:
            yield Command("y", self._agree, partial(self.close, True), main=True)
        else:
            yield Command("enter", _("OK"), self.leave, main=True)


class PickFile(Narrowing[Path]):
    """A file of this computer's."""

    def __init__(self, title: str, folder: Path) -> None:
        super().__init__()
        self.title_text, self._folder = title, folder.resolve()

    def body(self) -> ComposeResult:
        yield TextLine(placeholder=_("Type a path, or pick a file"))
        yield Rows()

    def load(self) -> None:
        typed = self.typed.strip("\"'")  # as a file manager's "copy path" quotes it
        try:
            path = self._folder / Path(typed).expanduser()
            folder, begins = (path, "") if path.is_dir() else (path.parent, key(path.name))
            found = [each for each in folder.iterdir() if key(each.name).startswith(begins) and each.name[0] != "."]
            found.sort(key=lambda each: (each != path, each.is_file(), natural(each.name)))
            rows = [Row(Text(each.name + "/" * each.is_dir()), partial(self._enter, each)) for each in found[:_LISTED]]
        except (OSError, ValueError, RuntimeError):
            folder, begins, rows = self._folder, "", []
        up = [] if begins else [Row(Text("../"), partial(self._enter, folder.parent))]
        self.rows.show([Row(Text(str(folder), "bold")), *rows, *up], keep_place=False)

    def _enter(self, path: Path) -> None:
        if path.is_dir():
            self._folder, self.query_one(Input).value = path.resolve(), ""
            self.load()
        else:
            self.close(path)


class AwaitUpload(Page[Path]):
    """A browser opens its file picker only for a tap on its own page."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title_text = title

    def body(self) -> ComposeResult:
        with VerticalScroll():
            yield Static(_("Tap Camera or File in the browser's toolbar."), classes="note")

    def received(self, path: Path) -> None:
        self.close(path)


class InBrowser(Page[Path]):
    """Stands by while the page draws over the terminal. That answers with an upload, or with Esc."""

    def __init__(self, title: str, command: str, **details: object) -> None:
        super().__init__()
        self.title_text, self._command, self._details = title, command, details

    def on_mount(self) -> None:
        words = {
            "title": self.title_text,
            "back": _("Back"),
            "clear": _("Clear"),
            "fit": _("Show all"),
            "done": _("OK"),
        }
        self.host.tell_browser(self._command, words=words, **self._details)

    def received(self, path: Path) -> None:
        self.close(path)


class WorkProgress(ProgressBar):
    """Shows slow work on whichever screen started it."""

    def __init__(self) -> None:
        super().__init__(show_eta=False)

    def report(self, done: int, total: int) -> None:
        """May be called from any thread."""
        self.call_later(self.update, total=total, progress=done)

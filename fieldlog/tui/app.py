"""Holds the open logbook and the threads that work on it, and leads from one screen to another."""

import asyncio
import json
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from textual import events
from textual.app import App
from textual.filter import LineFilter
from textual.screen import Screen

from fieldlog import settings
from fieldlog.errors import InputError
from fieldlog.i18n import _, language, set_language
from fieldlog.instruments.lines import Reading, Sort, read_text
from fieldlog.instruments.ports import Port
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing.appending import now
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry, kind_named
from fieldlog.records.base import label_of
from fieldlog.records.labels import read_label
from fieldlog.records.names import key
from fieldlog.terminal import wrap_japanese
from fieldlog.tui.browser_folder import BrowserFolder
from fieldlog.tui.dialogs import AwaitUpload, PickFile, Tell, WorkProgress
from fieldlog.tui.host import Route
from fieldlog.tui.instruments import Arrival, Instruments
from fieldlog.tui.look import DARK, NO_CONTROLS, SUNLIGHT
from fieldlog.tui.page import Page
from fieldlog.tui.scanner import Scanner
from fieldlog.tui.typeahead import Typeahead
from fieldlog.tui.widgets import Line

T = TypeVar("T")


def screen_at(route: Route) -> Callable[..., Page[Any]]:
    module, name = route.split(".")
    found: Callable[..., Page[Any]] = vars(import_module(f"fieldlog.tui.screens.{module}"))[name]
    return found


class _DatabaseThread:
    """A thread with a connection of its own. Its jobs are done in the order given."""

    def __init__(self, logbook: AppLogbook) -> None:
        self._main, self._thread = logbook, ThreadPoolExecutor(1)
        self._own: AppLogbook | None = None

    def give(self, job: Callable[[AppLogbook], T]) -> Future[T]:
        def run() -> T:
            self._own = self._own or self._main.another()
            self._own.by = self._main.by or ""
            return job(self._own)

        return self._thread.submit(run)

    def finish(self) -> None:
        self._thread.submit(lambda: self._own.close() if self._own else None)
        self._thread.shutdown()


class FieldlogApp(App[None]):
    """Implements `Host`. With a `browser`, the app is served to a browser, and touches little else of the host."""

    CSS_PATH = "app.tcss"
    TITLE = "fieldlog"
    ENABLE_COMMAND_PALETTE = False

    def __init__(
        self,
        logbook: AppLogbook | None,
        by: str | None = None,
        *,
        touch: bool = False,
        browser: BrowserFolder | None = None,
        ports: Sequence[Port] = (),
    ):
        super().__init__()
        self._logbook, self.touch, self.browser = logbook, touch, browser
        self._keyboard, self._ports = False, ports
        self.instruments = Instruments(self.keep_notes)
        preferences = (browser or settings).recall()
        self.by: str | None = by or preferences.get("user")
        self._threads: dict[str, _DatabaseThread] = {}
        self.typeahead = Typeahead(self, super().on_event, Scanner(self._scanned))
        if browser and "language" in preferences:
            set_language(preferences["language"])
        wrap_japanese()
        for theme in (DARK, SUNLIGHT):
            self.register_theme(theme)
        self.theme = SUNLIGHT.name if preferences.get("sunlight", touch) else DARK.name
        self.animation_level = "none"
        self.set_class(touch, "-touch")

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), NO_CONTROLS]

    def prefer(self, **values: object) -> None:
        (self.browser or settings).remember(**values)

    def on_mount(self) -> None:
        self.run_worker(self.typeahead.run)  # type: ignore[arg-type]
        self.run_worker(self._pass_on_readings)  # type: ignore[arg-type]
        self._attach_instruments()
        if self._logbook:
            self.open_logbook(self._logbook)
        else:
            self.go(Route.START)
        if self.browser:
            self.set_interval(0.3, self._look_in_inbox)

    def on_resize(self, event: events.Resize) -> None:
        # On the app, as a screen's own breakpoints apply after its first drawing and would move the pad under a finger.
        self.set_class(event.size.width >= 110, "-wide").set_class(event.size.width < 110, "-narrow")

    @property
    def logbook(self) -> AppLogbook:
        assert self._logbook
        return self._logbook

    def open_logbook(self, logbook: AppLogbook) -> None:
        if self._logbook is not logbook:
            self._close_logbook()
        self._logbook, logbook.by = logbook, self.by or ""
        self._threads = {name: _DatabaseThread(logbook) for name in ("writing", "status", "searching")}
        self._recall_waiting()
        if self.browser:
            self.prefer(logbook=logbook.path.name)
        else:
            settings.remember_logbook(logbook.path)
        self.go(Route.HOME)

    async def leave_logbook(self) -> None:
        await self.pop_screen()
        self._close_logbook()
        if self.browser:
            self.prefer(logbook=None)
        if not isinstance(self.screen, Page):
            self.go(Route.START)

    def _close_logbook(self) -> None:
        for thread in self._threads.values():
            thread.finish()
        if self._logbook:
            self._logbook.close()
        self._logbook, self._threads = None, {}

    def on_unmount(self) -> None:
        self.instruments.detach(*self.instruments.listeners)
        self._close_logbook()

    def sign_in(self, name: str) -> None:
        self.by = name
        if self._logbook:
            self._logbook.by = name
        self.prefer(user=name)
        self._recall_waiting()

    def switch_language(self) -> None:
        set_language("en" if language() == "ja" else "ja")
        if self.browser:
            self.prefer(language=language())

    def switch_theme(self) -> None:
        self.theme = DARK.name if self.theme == SUNLIGHT.name else SUNLIGHT.name
        self.prefer(sunlight=self.theme == SUNLIGHT.name)

    # Work on the logbook. No keystroke waits for any of it.

    def keep_notes(self, notes: Mapping[str, object]) -> None:
        """Keep notes, such as a draft, without waiting. They stay in order with `write`."""

        def warn(done: Future[None]) -> None:
            if error := done.exception():
                self.notify(_("The draft could not be saved. {why}", why=error), severity="error", markup=False)

        if self._threads:
            self._threads["writing"].give(lambda logbook: logbook.note(notes)).add_done_callback(warn)

    async def write(self, job: Callable[[AppLogbook], T]) -> T:
        result = await asyncio.shield(asyncio.wrap_future(self._threads["writing"].give(job)))
        self._threads["searching"].give(self._back_up)
        return result

    def _back_up(self, logbook: AppLogbook) -> None:
        if why := logbook.back_up_daily():
            self.notify(why, severity="warning", markup=False, timeout=30)

    async def with_status(self, job: Callable[[AppLogbook], T]) -> T:
        """For the status, whose cache that thread keeps."""
        return await asyncio.wrap_future(self._threads["status"].give(job))

    async def look_up(self, job: Callable[[AppLogbook], T]) -> T:
        """For a search, which may have to judge every entry."""
        return await asyncio.wrap_future(self._threads["searching"].give(job))

    async def in_background(self, job: Callable[[AppLogbook, Progress], T]) -> T:
        """Slow work, on a thread and a connection of its own, with a progress bar on the screen that asked."""
        logbook = self.logbook

        def run(progress: Progress) -> T:
            with logbook.another() as own:
                return job(own, progress)

        return await self.with_progress(run)

    async def with_progress(self, job: Callable[[Progress], T]) -> T:
        gauge = WorkProgress()
        await self.screen.mount(gauge, before="#commands")
        try:
            return await asyncio.to_thread(job, gauge.report)
        finally:
            gauge.remove()

    # Asking and telling.

    async def ask(self, dialog: Screen[T]) -> T | None:
        return await self.push_screen_wait(dialog)

    async def ask_file(self, title: str) -> Path | None:
        return await self.ask(AwaitUpload(title) if self.browser else PickFile(title, Path.cwd()))

    async def ask_entry(self, kind: str, fields: Mapping[str, str]) -> AnyEntry | None:
        return await self.ask(self._form(kind, fields, nested=True))

    async def ask_what_for(self, path: Path) -> None:
        from fieldlog.tui.flows.files import use_file

        await use_file(self, path)

    def tell(self, text: str) -> None:
        self.notify(text, markup=False, timeout=4)

    def refuse(self, error: InputError) -> None:
        said = "\n".join(f"{label_of(name)}: {why}" for name, why in error.fields.items())
        self.push_screen(Tell(_("Not done"), said or str(error)))

    def out_folder(self) -> Path:
        """Where a file for the user is written. `hand_over` then gets it to them."""
        return self.browser.outbox if self.browser else self.logbook.path.parent

    def hand_over(self, path: Path) -> None:
        if self.browser:
            self.open_url(f"/download/{quote(path.name, safe='')}")
        self.notify(_("Wrote {path}", path=path.name if self.browser else path), markup=False, timeout=10)

    def tell_browser(self, command: str, **details: object) -> None:
        """The page takes over the opening of addresses, which is the one message that its terminal passes on."""
        if self.browser and not self.is_headless:
            self.open_url(f"fieldlog:{json.dumps([command, details])}")

    def match_keyboard(self) -> None:
        wanted = isinstance(self.focused, Line) and self.focused.wants_keyboard
        if wanted != self._keyboard:
            self._keyboard = wanted
            self.tell_browser("keyboard", shown=wanted)

    def on_descendant_focus(self) -> None:
        self.match_keyboard()

    # Going places.

    def go(self, route: Route, *arguments: Any, instead: bool = False) -> None:
        (self.switch_screen if instead else self.push_screen)(screen_at(route)(*arguments))

    def _form(self, kind: str, fields: Mapping[str, str], **options: Any) -> Page[AnyEntry]:
        route = Route.FILM_FORM if kind == "dft" else Route.FORM
        return screen_at(route)(self.logbook, kind_named(kind), fields, **options)

    def open_form(self, kind: str, fields: Mapping[str, str] | None = None, **options: Any) -> None:
        if kind == "ship":
            options.setdefault("correcting", self.logbook.ship.id)
        self.push_screen(self._form(kind, fields or {}, **options))

    def open_entry(self, entry_id: str, *, saved: bool = False) -> None:
        self.go(Route.ENTRY, entry_id, saved)

    # What comes in by other ways than the keyboard.

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.AppBlur):  # it would take the focus from the field that the number pad types in
            return
        pasted = read_text(event.text[:2000]) if isinstance(event, events.Paste) and not event.is_forwarded else []
        if whole := [each for each in pasted if isinstance(each, Reading) and each.sort != Sort.FILM]:
            self._offer([Arrival(each, "", now(), is_captured=False) for each in whole])
        elif isinstance(event, events.InputEvent | events.Paste) and not event.is_forwarded:
            self.typeahead.waiting.put_nowait(event)
        else:
            await super().on_event(event)

    def _attach_instruments(self) -> None:
        """Those that were named at the start, and those of last time."""
        offered = {each.device for each in self.browser.ports} if self.browser else None
        remembered = map(Port.read, (self.browser or settings).recall().get("ports", ()))
        known = (each for each in remembered if offered is None or each.device in offered)
        for port in {each.device: each for each in (*known, *self._ports)}.values():
            self.instruments.attach(port, wait=True)

    def _recall_waiting(self) -> None:
        if self._logbook:
            self.instruments.recall(key(self.by), self._logbook.recall("waiting "))

    async def _pass_on_readings(self) -> None:
        last = None
        while True:
            arrivals, notices = await self.instruments.next()
            for _n in range(20):  # a form is busy for a moment after each tap
                if not isinstance(page := self.screen, Page) or page.is_free:
                    break
                await asyncio.sleep(0.02)
            for notice in notices:
                if notice != last:
                    self.notify(str(last := notice), severity="warning", markup=False, timeout=3)
            last = None if arrivals else last
            self._offer(arrivals)

    def _offer(self, arrivals: Sequence[Arrival]) -> None:
        page = self.screen if isinstance(self.screen, Page) else None
        self.instruments.hold(page.take_readings(arrivals) if page and page.is_free and arrivals else arrivals)
        if page:
            page.show_waiting()

    def _scanned(self, text: str) -> None:
        if isinstance(page := self.screen, Page) and (logbook := self._logbook):
            page.do(lambda: (label := read_label(text, logbook.view().ship_entry)) and page.scanned(label))

    def _look_in_inbox(self) -> None:
        if self.browser and isinstance(page := self.screen, Page) and page.is_free and (path := self.browser.take()):
            page.do(partial(page.received, path))

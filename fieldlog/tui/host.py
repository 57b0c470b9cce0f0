"""All that a screen may ask of the app. Screens never import the app, and name each other only by `Route`."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any, Protocol, TypeVar

from textual.screen import Screen

from fieldlog.errors import InputError
from fieldlog.logbook import AppLogbook
from fieldlog.progress import Progress
from fieldlog.records import AnyEntry
from fieldlog.tui.browser_folder import BrowserFolder
from fieldlog.tui.instruments import Instruments

T = TypeVar("T")


class Route(StrEnum):
    """Each names a module of `screens` and a class in it, which is loaded when it is first asked for."""

    BLOCKERS = "blockers.Blockers"
    BROWSE = "browse.Browse"
    BUCKETS = "buckets.Buckets"
    COPIES = "copies.Copies"
    DAY_END = "day_end.DayEnd"
    ENTRY = "entry.EntryPage"
    FILM_FORM = "film.FilmForm"
    FORM = "form.EntryForm"
    HOME = "home.Home"
    IMPORT = "importing.ImportPage"
    INSTRUMENTS = "instruments.InstrumentsPage"
    PART = "requirements.PartPage"
    PART_BOARD = "board.PartBoard"
    PLANNER = "planner.Planner"
    REPORTS = "reports.Reports"
    SET_UP = "setting_up.SettingUp"
    START = "start.Start"
    SUBJECT = "requirements.SubjectPage"
    SURVEY = "survey.Survey"
    TANK_BOARD = "board.TankBoard"
    TRACE = "trace.TracePage"
    ZONE = "requirements.ZonePage"


class Host(Protocol):
    touch: bool
    browser: BrowserFolder | None  # set where the app is served to a browser
    by: str | None
    instruments: Instruments

    @property
    def logbook(self) -> AppLogbook:
        """For quick reads only."""

    def open_logbook(self, logbook: AppLogbook) -> None: ...
    async def leave_logbook(self) -> None: ...
    def sign_in(self, name: str) -> None: ...
    def prefer(self, **values: object) -> None: ...
    def switch_language(self) -> None: ...
    def switch_theme(self) -> None: ...

    # Work on the logbook. No keystroke waits for any of it.

    def keep_notes(self, notes: Mapping[str, object]) -> None: ...
    async def write(self, job: Callable[[AppLogbook], T]) -> T: ...
    async def with_status(self, job: Callable[[AppLogbook], T]) -> T: ...
    async def look_up(self, job: Callable[[AppLogbook], T]) -> T: ...
    async def in_background(self, job: Callable[[AppLogbook, Progress], T]) -> T: ...
    async def with_progress(self, job: Callable[[Progress], T]) -> T: ...

    # Asking and telling.

    async def ask(self, dialog: Screen[T]) -> T | None: ...
    async def ask_file(self, title: str) -> Path | None: ...
    async def ask_entry(self, kind: str, fields: Mapping[str, str]) -> AnyEntry | None: ...
    async def ask_what_for(self, path: Path) -> None: ...
    def tell(self, text: str) -> None: ...
    def refuse(self, error: InputError) -> None: ...
    def out_folder(self) -> Path: ...
    def hand_over(self, path: Path) -> None: ...
    def tell_browser(self, command: str, **details: object) -> None: ...
    def match_keyboard(self) -> None: ...

    # Going places.

    def go(self, route: Route, *arguments: Any, instead: bool = False) -> None: ...
    def open_form(self, kind: str, fields: Mapping[str, str] | None = None, **options: Any) -> None: ...
    def open_entry(self, entry_id: str, *, saved: bool = False) -> None: ...

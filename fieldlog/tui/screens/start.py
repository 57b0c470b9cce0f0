"""With no file given: recent logbooks, a new ship, or the demo."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from fieldlog import settings
from fieldlog.errors import DamagedFileError, InputError
from fieldlog.files import safe_name
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.exchange import salvaging
from fieldlog.records.general import Ship
from fieldlog.records.specs import Clock
from fieldlog.tui.dialogs import Pick, Tell
from fieldlog.tui.flows.asking import sign_in
from fieldlog.tui.form import Form
from fieldlog.tui.host import Host, Route
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading


def _path_for(host: Host, hull: str) -> Path:
    return (host.browser.ships if host.browser and host.browser.ships else Path.cwd()) / f"{safe_name(hull)}.fieldlog"


class Start(Page[None]):
    title_text = "fieldlog"

    def all_commands(self) -> list[Command]:
        commands = [Command("l", "English / 日本語", self._switch_language)]
        return commands if self.host.browser else [*commands, Command("q", _("Quit"), self.app.exit)]

    def _switch_language(self) -> None:
        self.host.switch_language()
        self.reload()

    def load(self) -> None:
        self.rows.show(self._choices())

    def _choices(self) -> Iterable[Row]:
        browser = self.host.browser
        if known := browser.logbooks() if browser else settings.recent():
            yield heading(_("Ships") if browser else _("Recent logbooks"), first=True)
        for path in known:
            yield Row(
                Text.assemble((path.name, "bold"), "" if browser else f"  {path.parent}"), partial(self._open, path)
            )
        yield heading(_("Start"), first=not known)
        yield Row(Text(_("A new ship")), self._new)
        yield Row(Text(_("Add a logbook from this tablet") if browser else _("Open a logbook")), self._find)
        yield Row(Text(_("The demo: two invented ships")), self._demo)

    async def _open(self, path: Path) -> None:
        try:
            logbook = AppLogbook.open(path)
        except DamagedFileError as error:
            ways = [(_("Restore it from the last sound backup"), True)]
            if not await self.host.ask(Pick(_("Damage to the logbook"), ways, note=str(error))):
                return
            done = await self.host.with_progress(partial(salvaging.restore, path, None, self.host.by))
            await self.host.ask(Tell(_("Damage to the logbook"), done.summary))
            logbook = AppLogbook.open(path)
        self.host.open_logbook(logbook)

    async def _find(self) -> None:
        if path := await self.host.ask_file(_("Open a logbook")):
            await (self.received if self.host.browser else self._open)(path)

    async def received(self, path: Path) -> None:
        """An upload joins the folder as a whole copy, if it is a logbook."""

        def take(_progress: object) -> Path:
            with AppLogbook.open_as_it_is(path) as logbook:
                return logbook.backup(_path_for(self.host, logbook.view().ship.hull))

        await self._open(await self.host.with_progress(take))

    def scanned(self, label: object) -> None:
        pass

    async def _new(self) -> None:
        if not self.host.by:
            await sign_in(self.host)
        if self.host.by:
            self.app.push_screen(NewShip((self.host.browser or settings).recall().get("timezone", "")))

    async def _demo(self) -> None:
        from fieldlog.demo import make_demo

        browser = self.host.browser
        made = await self.host.with_progress(
            partial(make_demo, browser.ships if browser and browser.ships else Path("demo"))
        )
        for path in () if browser else reversed(made.logbooks):
            settings.remember_logbook(path)
        await self._open(made.logbooks[0])


class NewShip(Form):
    hidden = ("at", "by", "instrument", "retest_of")

    def __init__(self, timezone: str) -> None:
        super().__init__(None, Ship, {"timezone": timezone})

    def check(self, values: dict[str, str]) -> RenderableType:
        now = datetime.now(UTC)
        Ship.read({"at": now, "by": self.host.by, **values}, Clock(UTC, now))
        path = _path_for(self.host, values["hull"])
        if path.exists():
            raise InputError(fields={"hull": _("has a logbook here already")})
        return _("It will be saved as {path}", path=path.name if self.host.browser else path)

    async def save(self, values: dict[str, str]) -> None:
        path, by = _path_for(self.host, values["hull"]), self.host.by or ""
        logbook = await self.host.with_progress(lambda _progress: AppLogbook.create(path, by=by, **values))
        (self.host.browser or settings).remember(timezone=values["timezone"])
        self.close(None)
        self.host.open_logbook(logbook)
        self.host.go(Route.SET_UP)

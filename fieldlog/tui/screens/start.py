"""With no file given: recent logbooks, a new ship, or the demo."""

from collections.abc import Iterable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from rich.console import RenderableType
from rich.text import Text

from fieldlog import settings
from fieldlog.files import safe_name
from fieldlog.i18n import _
from fieldlog.logbook import Desk, salvaging
from fieldlog.records.general import Ship
from fieldlog.records.specs import Clock
from fieldlog.store.file import DamagedFileError
from fieldlog.tui.dialogs import Pick, Tell
from fieldlog.tui.page import Act, Page
from fieldlog.tui.sheet import Sheet
from fieldlog.tui.widgets import Row, heading


class Start(Page[None]):
    title_text = "fieldlog"

    def all_acts(self) -> list[Act]:
        return [Act("l", "English / 日本語", self._switch_language), Act("q", _("Quit"), self.app.exit)]

    def _switch_language(self) -> None:
        self.host.switch_language()
        self.reload()

    def load(self) -> None:
        self.rows.show(self._choices())

    def _choices(self) -> Iterable[Row]:
        if recent := settings.recent():
            yield heading(_("Recent logbooks"), first=True)
        for path in recent:
            yield Row(Text.assemble((path.name, "bold"), f"  {path.parent}"), partial(self._open, path))
        yield heading(_("Start"), first=not recent)
        yield Row(Text(_("A new ship")), self._new)
        yield Row(Text(_("Open a logbook")), self._find)
        yield Row(Text(_("The demo: two invented ships")), self._demo)

    async def _open(self, path: Path) -> None:
        try:
            desk = Desk.open(path)
        except DamagedFileError as error:
            ways = [(_("Restore it from the last sound backup"), True)]
            if not await self.host.ask(Pick(_("Damage to the logbook"), ways, note=str(error))):
                return
            done = await self.host.with_progress(partial(salvaging.restore, path, None, self.host.by))
            await self.host.ask(Tell(_("Damage to the logbook"), done.summary))
            desk = Desk.open(path)
        self.host.open_logbook(desk)

    async def _find(self) -> None:
        if path := await self.host.ask_file(_("Open a logbook")):
            await self._open(path)

    async def _new(self) -> None:
        if not self.host.by and (name := await self.host.ask(Pick[str](_("Who is writing?"), [], free=True))):
            self.host.sign_in(name)
        if self.host.by:
            self.app.push_screen(NewShip())

    async def _demo(self) -> None:
        from fieldlog.demo import make_demo

        made = await self.host.with_progress(partial(make_demo, Path("demo")))
        for path in reversed(made.logbooks):
            settings.remember_logbook(path)
        await self._open(made.logbooks[0])


class NewShip(Sheet):
    hidden = ("at", "by", "instrument", "retest_of")

    def __init__(self) -> None:
        super().__init__(None, Ship, {})

    def _path(self, values: dict[str, str]) -> Path:
        return Path.cwd() / f"{safe_name(values['hull'])}.fieldlog"

    def check(self, values: dict[str, str]) -> RenderableType:
        now = datetime.now(UTC)
        Ship.read({"at": now, "by": self.host.by, **values}, Clock(UTC, now))
        return _("It will be saved as {path}", path=self._path(values))

    async def save(self, values: dict[str, str]) -> None:
        path, by = self._path(values), self.host.by or ""
        desk = await self.host.with_progress(lambda _progress: Desk.create(path, by=by, **values))
        self.close(None)
        self.host.open_logbook(desk)

"""All entries, the newest first, a page at a time."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Input

from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.searching import Search
from fieldlog.logbook.views import Verdict
from fieldlog.records import KINDS
from fieldlog.records.base import heading_of
from fieldlog.records.spaces import Space, zone_name
from fieldlog.tui.dialogs import Narrowing, Pick
from fieldlog.tui.flows.asking import pick_day
from fieldlog.tui.listing import entry_row
from fieldlog.tui.page import Command
from fieldlog.tui.widgets import Row, Rows, TextLine

PAGE = 30


class Browse(Narrowing[None]):
    def __init__(self, wanted: Search = Search()) -> None:  # noqa: B008  (it is a tuple)
        super().__init__()
        self._wanted, self._offset = wanted, 0
        self._asked: object = None  # of the search that is under way
        self._shown: object = None

    def body(self) -> ComposeResult:
        yield TextLine(placeholder=_("Type words to find"))
        yield Rows()

    def commands(self) -> Iterable[Command]:
        yield Command("f2", _("Kind"), self._pick_kind)
        yield Command("f3", _("Versions"), self._pick_versions)
        yield Command("f4", _("Verdict"), self._pick_verdict)
        if self.logbook.view().ship.material == "steel":
            yield Command("f5", _("Zone"), self._pick_zone)
        yield Command("f6", _("Day"), self._pick_day)
        if self._wanted != Search():
            yield Command("f8", _("Clear"), partial(self._narrow, **Search()._asdict()))

    def on_input_changed(self, event: Input.Changed) -> None:
        event.prevent_default()
        self._offset = 0
        self.reload()

    def on_unmount(self) -> None:
        self._asked = None

    @property
    def _filters(self) -> str:
        wanted = self._wanted
        versions = _("Corrections and voidings") if wanted.corrections else wanted.superseded and _("With superseded")
        zone, verdict = wanted.space and zone_name(wanted.space, wanted.block), wanted.verdict and wanted.verdict.label
        return " · ".join(map(str, filter(None, (*map(heading_of, wanted.kinds), verdict, zone, wanted.day, versions))))

    async def load(self) -> None:
        self.title_text = ": ".join(filter(None, (_("Entries"), self._filters)))
        self._asked = asked = (wanted := self._wanted._replace(words=self.typed)), self._offset

        def look(logbook: AppLogbook) -> list[Row]:
            if self._asked != asked:
                return []
            view = logbook.view()
            found = view.search(wanted, PAGE + 1, asked[1], stop=lambda: self._asked != asked)
            return [entry_row(self, view, e, stands=not wanted.takes_superseded or view.of(e).stands) for e in found]

        slow = self.set_timer(0.5, lambda: self.rows.show([Row(Text(_("Searching…")))]))
        try:
            rows = await self.host.look_up(look)
        finally:
            slow.stop()
        rows[PAGE:] = [Row(Text(f"↓ {_('Older')}"), partial(self._turn, PAGE))] if len(rows) > PAGE else []
        if self._offset:
            rows.insert(0, Row(Text(f"↑ {_('Newer')}"), partial(self._turn, -PAGE)))
        self.rows.show(rows or [Row(Text(_("No entries.")))], keep_place=asked == self._shown)
        self._shown = asked

    def _turn(self, by: int) -> None:
        self._offset += by
        self.reload()

    def _narrow(self, **filters: Any) -> None:
        self._wanted, self._offset = self._wanted._replace(**filters), 0
        self.reload()

    async def _pick(self, title: str, options: Iterable[tuple[str, dict[str, Any]]]) -> None:
        if filters := await self.host.ask(Pick(title, options)):
            self._narrow(**filters)

    async def _pick_kind(self) -> None:
        material = self.logbook.view().ship.material
        kinds = ((_(e.heading), {"kinds": (name,)}) for name, e in KINDS.items() if e.hull_material in ("", material))
        await self._pick(_("Kind"), [(_("All"), {"kinds": ()}), *kinds])

    async def _pick_versions(self) -> None:
        ways = {
            _("Current only"): (False, False),
            _("With superseded"): (True, False),
            _("Corrections and voidings"): (False, True),
        }
        await self._pick(
            _("Versions"), ((name, {"superseded": old, "corrections": only}) for name, (old, only) in ways.items())
        )

    async def _pick_verdict(self) -> None:
        verdicts = ((each.label, {"verdict": each}) for each in reversed(Verdict))
        await self._pick(_("Verdict"), [(_("All"), {"verdict": None}), *verdicts])

    async def _pick_zone(self) -> None:
        view = self.logbook.view()
        spaces = (each.record.name for each in view.all(Space))
        zones = ((space, block) for space in spaces for block in (None, *view.coating.blocks(space)))
        options = ((zone_name(space, block), {"space": space, "block": block}) for space, block in zones)
        await self._pick(_("Zone"), [(_("All"), {"space": None, "block": None}), *options])

    async def _pick_day(self) -> None:
        if day := await pick_day(self.host):
            self._narrow(day=day)

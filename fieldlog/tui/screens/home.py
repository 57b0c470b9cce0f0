"""The home screen answers two questions: may we work now, and what blocks delivery?"""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from functools import partial
from importlib import import_module
from itertools import islice
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.widgets import Static

from fieldlog.i18n import _
from fieldlog.logbook import Desk, outlook
from fieldlog.records.general import Person
from fieldlog.records.laminating import Layup
from fieldlog.records.names import key
from fieldlog.rules import Status, Verdict
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.laminating.trace import traceable
from fieldlog.rules.status import status_of
from fieldlog.tui.choices import addable_kinds
from fieldlog.tui.dialogs import Pick
from fieldlog.tui.drafts import Draft, drafts_of
from fieldlog.tui.look import badge, columns, sparkline
from fieldlog.tui.page import Act, Page
from fieldlog.tui.widgets import Deed, Pad, Row, Rows, heading

_MOST = 5  # lines of a sort, so that both questions stay in sight


class Home(Page[None]):
    _greeted = False
    _steel = True

    def __init__(self) -> None:
        super().__init__()
        self._delivery: list[Row] = []
        self._windows: list[outlook.Reminder] = []

    def body(self) -> ComposeResult:
        self._steel = self.desk.ledger().ship.material == "steel"
        with Container(id="sheet"):
            yield Rows()
            if self.host.touch:
                with Vertical(id="quick"):
                    yield Static(id="hint", markup=False)
                    yield Pad()

    def on_mount(self) -> None:
        self.set_interval(20, lambda: self.reload() if self.is_active else None)

    @property
    def _weather_kind(self) -> str:
        return "climate" if self._steel else "shop"

    def all_acts(self) -> list[Act]:
        form = self.host.open_form
        if self._steel:
            own = [
                Act("d", _("DFT"), partial(form, "dft")),
                Act("t", _("Tank board"), self._page("board", "TankBoard")),
            ]
        else:
            own = [
                Act("p", _("Lay up"), self.host.start_layup),
                Act("t", _("Part board"), self._page("board", "PartBoard")),
                Act("r", _("Trace"), self._trace),
            ]
        return [
            Act("c", _("Climate"), partial(form, self._weather_kind), main=True),
            *own,
            Act("a", _("Add"), self._add),
            Act("e", _("Entries"), self.host.browse),
            Act("s", _("Survey"), self._page("survey", "Survey")),
            Act("x", _("Export"), self._page("exporting", "Exporting")),
            Act("m", _("Menu"), self._menu),
        ]

    def _page(self, module: str, name: str, *arguments: object) -> Deed:
        return lambda: self.app.push_screen(getattr(import_module(f"{__package__}.{module}"), name)(*arguments))

    def on_key(self, event: events.Key) -> None:
        self._begin_check(event.character or "")

    def on_pad_pressed(self, event: Pad.Pressed) -> Any:
        self._begin_check(event.key)

    def _begin_check(self, character: str) -> None:
        """A figure typed here is the air temperature of a new climate check."""
        if re.fullmatch(r"[-+.,\d]", key(character)) and self.is_free:
            self.host.open_form(self._weather_kind, typing=character)

    async def load(self) -> None:
        ship = self.desk.ledger().ship
        self.title_text = " ".join(filter(None, (ship.hull, ship.name)))
        self.show_acts()
        for hint in self.query("#hint").results(Static):
            hint.update(_("For a climate check, start with the air temperature:"))
        self._show()
        if not self._greeted:
            self._greeted = True
            self.do(self._greet)
        parts = await self.host.weigh(lambda desk: desk.parts())
        self._delivery = list(self._blockers(status_of(parts, self.desk.ledger().pack)))
        self._windows = list(outlook.windows((row for part in parts for row in part.rows), datetime.now(UTC)))
        self._show()

    def _show(self) -> None:
        now, ledger = datetime.now(UTC), self.desk.ledger()
        rows = [Row(columns([(badge(Verdict.WARN), Text(each, "bold"))])) for each in self.desk.warnings()]
        rows += [heading(_("May we work now?"), first=not rows), *self._weather(self.desk, now)]
        if jobs := [Row(Text(f"■ {each.text}"), partial(self._finish, each)) for each in self._jobs(now)]:
            rows += [heading(_("Under way: pick a job to finish it now") if self._steel else _("Under way")), *jobs]
        coming = [Row(Text(f"✎ {each.label}"), partial(self._resume, each)) for each in drafts_of(self.desk)]
        mixes, lapsing = outlook.open_mixes(ledger, now), outlook.lapsing(ledger, now)
        for reminders in (mixes, self._windows, lapsing, outlook.planned_visits(ledger)):
            coming += map(self._reminder, islice(reminders, _MOST))
        url, unsent = self.desk.hub()
        if url and unsent:
            text = Text(f"↑ {_('Entries not yet on the hub: {count}.', count=unsent)}")
            coming.append(Row(text, self._page("copies", "Copies")))
        rows += [heading(_("Coming up")), *coming] if coming else []
        rows += [heading(_("What blocks delivery?")), *(self._delivery or [Row(Text(_("Weighing the logbook…")))])]
        self.rows.show(rows)

    def _weather(self, desk: Desk, now: datetime) -> Iterator[Row]:
        if not (answers := outlook.weather(desk.shelf(), now)):
            none = columns([(badge(Verdict.OPEN), _("There is no climate reading yet. Take one."))])
            yield Row(none, partial(self.host.open_form, self._weather_kind))
        # Where work must stop comes first, so that it is never among those left out.
        for each in sorted(answers, key=lambda each: each.verdict != Verdict.FAIL)[: _MOST * 2]:
            text = Text.assemble((each.place, "bold"), f"  {each.why} {sparkline(each.trend)}")
            yield Row(columns([(badge(each.verdict), text)]), partial(self.host.open_entry, each.entry.id))

    def _jobs(self, now: datetime) -> Iterator[outlook.Job]:
        return islice(outlook.jobs_under_way(self.desk.shelf(), now), _MOST * 2)

    async def _finish(self, job: outlook.Job) -> None:
        entry, ledger = job.entry, self.desk.ledger()
        if isinstance(entry.record, Layup) and entry.record.takes_buckets:
            self.host.open_buckets(entry)
            return
        if job.needs_form:
            self.host.open_form(entry.kind, {"until": ledger.time(datetime.now(UTC))}, correcting=entry.id)
            return
        done = await self.host.write(lambda desk: desk.correct(entry.id, reason=_("Completed"), until="now"))
        if (verdict := verdict_of(self.desk.findings(done.id))) and verdict.blocks:
            self.host.open_entry(done.id)
        else:
            self.host.tell(f"{_('Finished')}  {badge(verdict).plain}")
            self.reload()

    def _reminder(self, reminder: outlook.Reminder) -> Row:
        text = Text(f"• {reminder.text}")
        if reminder.entry:
            return Row(text, partial(self.host.open_entry, reminder.entry.id))
        return Row(text, partial(self.host.open_form, reminder.kind, reminder.fields))

    def _blockers(self, status: Status) -> Iterable[Row]:
        headline = Text.assemble(badge(Verdict.PASS) + " " if status.ready else "", (status.headline, "bold"))
        yield Row(headline, self._page("requirements", "SubjectPage", "ship", self.desk.ledger().ship.hull))
        if status.notice:
            yield Row(Text(status.notice, "italic"))
        for name, group in sorted(status.grouped().items(), key=lambda pair: pair[1][0].verdict != Verdict.FAIL):
            first = re.sub(f"^{re.escape(name)}[ /:]+", "", group[0].message)
            parts = (badge(group[0].verdict), " ", (f"{name} ({len(group)})", "bold"), f"  {first}")
            yield Row(
                Text.assemble(*parts, no_wrap=True, overflow="ellipsis"), self._page("blockers", "Blockers", name)
            )
        if status.advice:
            text = Text.assemble(badge(Verdict.WARN), f" {_('Recommended')} ({len(status.advice)})")
            yield Row(text, self._page("blockers", "Blockers", None))

    def _resume(self, draft: Draft) -> None:
        self.host.open_form(draft.kind, draft=draft)

    async def _greet(self) -> None:
        while not self.host.by:
            await self._sign_in()
        if drafts := drafts_of(self.desk):
            offers: list[tuple[str, Draft | None]] = [(each.label, each) for each in drafts]
            if draft := await self.host.ask(Pick(_("Go on with a draft?"), [*offers, (_("Later"), None)])):
                self._resume(draft)

    async def _sign_in(self) -> None:
        ledger = self.desk.ledger()
        names = dict.fromkeys([*(each.record.name for each in ledger.all(Person)), ledger.ship_entry.writer])
        if name := await self.host.ask(Pick(_("Who is writing?"), [(each, each) for each in names], free=True)):
            self.host.sign_in(name)

    async def _add(self) -> None:
        if kind := await self.host.ask(Pick(_("Add"), addable_kinds(self.desk))):
            self.host.open_form(kind.kind)

    async def _trace(self) -> None:
        names = traceable(self.desk.ledger()).values()
        if name := await self.host.ask(Pick(_("Trace a lot, a mix or a part"), [(each, each) for each in names])):
            self._page("trace", "TracePage", name)()

    async def _menu(self) -> None:
        host = self.host
        deeds: dict[str, Deed] = {
            _("Import a file"): host.import_file,
            _("Copies and signing"): self._page("copies", "Copies"),
            _("Ship's particulars"): partial(host.open_entry, self.desk.ship.id),
            _("Change who is writing"): self._sign_in,
            "English / 日本語": self._switch_language,
            _("Sunlight or dark theme"): host.switch_theme,
        }
        if not host.visit:
            deeds |= {_("Another logbook"): self._another, _("Quit"): host.exit}
        if deed := await host.ask(Pick(_("Menu"), deeds.items())):
            await self.attempt(deed)

    def _switch_language(self) -> None:
        self.host.switch_language()
        fresh = Home()
        fresh._greeted = True
        self.app.switch_screen(fresh)

    async def _another(self) -> None:
        from fieldlog.tui.screens.start import Start

        await self.app.pop_screen()
        self.host.close_logbook()
        if not isinstance(self.app.screen, Start):
            self.app.push_screen(Start())

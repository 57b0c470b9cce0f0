"""The home screen answers two questions: may we work now, and what blocks delivery?"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from itertools import islice
from typing import Any

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.widgets import Static

from fieldlog.i18n import _
from fieldlog.logbook.reading import today
from fieldlog.logbook.views import Status, Verdict, status_of, verdict_of
from fieldlog.records.general import Person
from fieldlog.records.laminating import Layup
from fieldlog.records.names import key
from fieldlog.records.times import NOW
from fieldlog.tui.choices import addable_kinds
from fieldlog.tui.dialogs import Pick
from fieldlog.tui.drafts import Draft, drafts_of
from fieldlog.tui.flows.asking import sign_in
from fieldlog.tui.flows.files import import_file
from fieldlog.tui.flows.mending import start_layup
from fieldlog.tui.host import Route
from fieldlog.tui.listing import blocker_row
from fieldlog.tui.look import badge, columns, sparkline
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Handler, Pad, Row, Rows, heading

_FEWEST = 5  # lines of a sort, so that both questions stay in sight; a taller screen shows more


class Home(Page[None]):
    _steel = True

    def __init__(self, greeted: bool = False) -> None:
        super().__init__()
        self._greeted = greeted
        self._status: Status | None = None
        self._windows: list[today.Reminder] = []

    def body(self) -> ComposeResult:
        self._steel = self.logbook.view().ship.material == "steel"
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

    def all_commands(self) -> list[Command]:
        host, form = self.host, self.host.open_form
        if self._steel:
            own = [
                Command("d", _("DFT"), partial(form, "dft")),
                Command("t", _("Tank board"), partial(host.go, Route.TANK_BOARD)),
            ]
        else:
            own = [
                Command("p", _("Lay up"), partial(start_layup, host)),
                Command("t", _("Part board"), partial(host.go, Route.PART_BOARD)),
                Command("r", _("Trace"), self._trace),
            ]
        return [
            Command("c", _("Climate"), partial(form, self._weather_kind), main=True),
            *own,
            Command("a", _("Add"), self._add),
            Command("e", _("Entries"), partial(host.go, Route.BROWSE)),
            Command("s", _("Survey"), partial(host.go, Route.SURVEY)),
            Command("z", _("End the day"), partial(host.go, Route.DAY_END)),
            Command("x", _("Export"), partial(host.go, Route.REPORTS)),
            Command("m", _("Menu"), self._menu),
        ]

    def on_key(self, event: events.Key) -> None:
        self._begin_check(event.character or "")

    def on_pad_pressed(self, event: Pad.Pressed) -> Any:
        self._begin_check(event.key)

    def _begin_check(self, character: str) -> None:
        """A figure typed here is the air temperature of a new climate check."""
        if re.fullmatch(r"[-+.,\d]", key(character)) and self.is_free:
            self.host.open_form(self._weather_kind, typing=character)

    async def load(self) -> None:
        ship = self.logbook.view().ship
        self.title_text = " ".join(filter(None, (ship.hull, ship.name)))
        self.show_commands()
        for hint in self.query("#hint").results(Static):
            hint.update(_("For a climate check, start with the air temperature:"))
        self._show()
        if not self._greeted:
            self._greeted = True
            self.do(self._greet)
        parts = await self.host.with_status(lambda logbook: logbook.parts())
        self._status = status_of(parts, self.logbook.view().pack)
        self._windows = list(today.windows((row for part in parts for row in part.rows), datetime.now(UTC)))
        self._show()

    @property
    def _most(self) -> int:
        return max(_FEWEST, self.app.size.height // (12 if self.host.touch else 5))

    def _show(self) -> None:
        now, host = datetime.now(UTC), self.host
        rows = [Row(columns([(badge(Verdict.WARN), Text(each, "bold"))])) for each in self.logbook.warnings()]
        rows += [heading(_("May we work now?"), first=not rows), *self._weather(now)]
        above = len(rows)
        jobs = islice(self.logbook.view().due.jobs(now), self._most * 2)
        under_way = _("Under way: pick a job to finish it now") if self._steel else _("Under way")
        sections = {
            _("Failed"): list(self._failures()),
            under_way: [Row(Text(f"■ {each.text}"), partial(self._finish, each)) for each in jobs],
            _("Coming up"): list(self._coming(now)),
        }
        rows += (row for title, own in sections.items() if own for row in (heading(title), *own))
        rows.append(heading(_("What blocks delivery?")))
        if not self._status:
            self.rows.show([*rows, Row(Text(_("Checking the logbook…")))])
            return
        status = self._status
        headline = Text.assemble(badge(Verdict.PASS) + " " if status.ready else "", (status.headline, "bold"))
        rows.append(Row(headline, partial(host.go, Route.SUBJECT, "ship", self.logbook.view().ship.hull)))
        if not self.rows.has_room_for(rows):  # the answer stays in sight, though its reasons are further down
            rows.insert(above, rows[-1] if host.touch else rows[-1]._replace(content=Text("\n") + headline))
        rows += [Row(Text(status.notice, "italic"), partial(host.go, Route.COPIES))] if status.notice else []
        whole = [*rows, *self._groups(status, whole=True)]
        self.rows.show(whole if self.rows.has_room_for(whole) else [*rows, *self._groups(status, whole=False)])

    def _weather(self, now: datetime) -> Iterator[Row]:
        if not (answers := self.logbook.view().due.weather(now)):
            none = columns([(badge(Verdict.OPEN), _("There is no climate reading yet. Take one."))])
            yield Row(none, partial(self.host.open_form, self._weather_kind))
        # Where work must stop comes first, so that it is never among those left out.
        for each in sorted(answers, key=lambda each: (each.verdict != Verdict.FAIL, not each.forecast))[
            : self._most * 2
        ]:
            text = Text.assemble((each.place, "bold"), f"  {each.why} {sparkline(each.trend)}")
            lines = [(badge(each.verdict), text), *[(badge(Verdict.WARN), Text(each.forecast))] * bool(each.forecast)]
            yield Row(columns(lines), partial(self.host.open_entry, each.entry.id))

    def _failures(self) -> Iterator[Row]:
        failed = [each for each in (self._status.blockers if self._status else ()) if each.verdict == Verdict.FAIL]
        yield from (blocker_row(self, each) for each in failed[: self._most])
        if (more := len(failed) - self._most) > 0:
            yield Row(Text(_("… and {count} more", count=more)), partial(self.host.go, Route.BLOCKERS, Verdict.FAIL))

    def _coming(self, now: datetime) -> Iterator[Row]:
        view = self.logbook.view()
        if left := view.due.steps_left():
            text = f"+ {_('Set the ship up')}: {', '.join(_(each.kind.heading) for each in left)}"
            yield Row(Text(text), partial(self.host.go, Route.SET_UP))
        yield from (Row(Text(f"✎ {each.label}"), partial(self._resume, each)) for each in drafts_of(self.logbook))
        mixes, lapsing = view.due.open_mixes(now), view.due.lapsing(now)
        for reminders in (mixes, self._windows, lapsing, view.due.planned_visits()):
            yield from map(self._reminder, islice(reminders, self._most))
        url, unsent = self.logbook.hub()
        if url and unsent:
            text = f"↑ {_('Entries not yet on the hub: {count}.', count=unsent)}"
            yield Row(Text(text), partial(self.host.go, Route.COPIES))

    async def _finish(self, job: today.Job) -> None:
        entry = job.entry
        if isinstance(entry.record, Layup) and entry.record.takes_buckets:
            self.host.go(Route.BUCKETS, self.logbook, entry)
            return
        if job.needs_form:
            self.host.open_form(entry.kind, {"until": _(NOW)}, correcting=entry.id)
            return
        done = await self.host.write(lambda logbook: logbook.correct(entry.id, reason=_("Completed"), until="now"))
        if (verdict := verdict_of(self.logbook.findings(done.id))) and verdict.blocks:
            self.host.open_entry(done.id)
        else:
            self.host.tell(f"{_('Finished')}  {badge(verdict).plain}")
            self.reload()

    def _reminder(self, reminder: today.Reminder) -> Row:
        text = Text(f"• {reminder.text}")
        if reminder.entry:
            return Row(text, partial(self.host.open_entry, reminder.entry.id))
        return Row(text, partial(self.host.open_form, reminder.kind, reminder.fields))

    def _groups(self, status: Status, *, whole: bool) -> Iterator[Row]:
        """Each with the first thing in it that is not among the failures above: `whole`, or cut to a line."""
        for name, group in sorted(status.grouped().items(), key=lambda pair: pair[1][0].verdict != Verdict.FAIL):
            first = next((each.message for each in group if each.verdict != Verdict.FAIL), _("See Failed, above."))
            first = re.sub(f"^{re.escape(name)}[ /:]+", "", first)
            text = Text.assemble((f"{name} ({len(group)})", "bold"), f"  {first}")
            line = Text.assemble(badge(group[0].shown_as), " ", text, no_wrap=True, overflow="ellipsis")
            yield Row(
                columns([(badge(group[0].shown_as), text)]) if whole else line,
                partial(self.host.go, Route.BLOCKERS, name),
            )
        if status.advice:
            text = Text.assemble(badge(Verdict.WARN), f" {_('Recommended')} ({len(status.advice)})")
            yield Row(text, partial(self.host.go, Route.BLOCKERS, Verdict.WARN))

    def _resume(self, draft: Draft) -> None:
        self.host.open_form(draft.kind, draft=draft)

    async def _greet(self) -> None:
        while not self.host.by:
            await self._sign_in()
        if drafts := drafts_of(self.logbook):
            offers: list[tuple[str, Draft | None]] = [(each.label, each) for each in drafts]
            if draft := await self.host.ask(Pick(_("Go on with a draft?"), [*offers, (_("Later"), None)])):
                self._resume(draft)

    async def _sign_in(self) -> None:
        view = self.logbook.view()
        await sign_in(self.host, [*(each.record.name for each in view.all(Person)), view.ship_entry.writer])

    async def _add(self) -> None:
        if kind := await self.host.ask(Pick(_("Add"), addable_kinds(self.logbook))):
            self.host.open_form(kind.kind)

    async def _trace(self) -> None:
        names = self.logbook.view().laminating.traceable().values()
        if name := await self.host.ask(Pick(_("Trace a lot, a mix or a part"), [(each, each) for each in names])):
            self.host.go(Route.TRACE, name)

    async def _menu(self) -> None:
        host = self.host
        deeds: dict[str, Handler] = {
            _("Import a file"): partial(import_file, host),
            _("Copies and signing"): partial(host.go, Route.COPIES),
            _("Instruments"): partial(host.go, Route.INSTRUMENTS),
            _("Set the ship up"): partial(host.go, Route.SET_UP),
            _("Ship's particulars"): partial(host.open_entry, self.logbook.ship.id),
            _("Change who is writing"): self._sign_in,
            "English / 日本語": self._switch_language,
            _("Sunlight or dark theme"): host.switch_theme,
        }
        if not host.browser or host.browser.ships:
            deeds[_("Another logbook")] = host.leave_logbook
        if not host.browser:
            deeds[_("Quit")] = self.app.exit
        if handler := await host.ask(Pick(_("Menu"), deeds.items())):
            await self.attempt(handler)

    def _switch_language(self) -> None:
        self.host.switch_language()
        self.host.go(Route.HOME, True, instead=True)

"""The end of a day: review what was logged, sign it, and get the log."""

from collections import Counter
from collections.abc import Awaitable, Callable, Iterable, Iterator
from functools import partial

from rich.text import Text

from fieldlog.errors import InputError
from fieldlog.files import unused_name
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.searching import Search
from fieldlog.logbook.views import SEVERITY, Verdict
from fieldlog.logbook.writing.appending import now
from fieldlog.logbook.writing.signing import MEANINGS
from fieldlog.records import AnyEntry
from fieldlog.records.housekeeping import Signature
from fieldlog.reports import Request, file_name
from fieldlog.tui.drafts import drafts_of
from fieldlog.tui.flows.asking import pick_day
from fieldlog.tui.flows.exporting import write_report
from fieldlog.tui.flows.signing import Means, by_finger, by_key
from fieldlog.tui.host import Host, Route
from fieldlog.tui.listing import entry_row
from fieldlog.tui.look import badge, columns
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading

_LISTED = 80


class DayEnd(Page[None]):
    def __init__(self) -> None:
        super().__init__()
        self._day = ""
        self._entries: list[AnyEntry] = []

    def commands(self) -> Iterable[Command]:
        yield Command("d", _("Another day"), self._pick_day)
        if not self._entries:
            return
        yield Command("l", _("Get the log"), self._get_log)
        if self.host.browser:
            yield Command("f", _("Sign with a finger"), partial(self._sign, by_finger))
        yield Command("s", _("Sign with my key"), partial(self._sign, by_key), main=True)

    def load(self) -> None:
        view = self.logbook.view()
        self._day = self._day or str(view.day(now()))
        self.title_text = f"{_('End the day')}: {self._day}"
        if not (entries := self.logbook.view().logged(self._day)):
            self._entries = []
            self.rows.show([Row(Text(_("Nothing was logged on this day.")))])
            return
        verdicts = {each: view.of(each).verdict or Verdict.PASS for each in entries}
        counts = Counter(verdicts.values())
        tally = "  ".join(f"{each.label} {counts[each]}" for each in reversed(Verdict) if counts[each])
        rows = [*self._signatures(), *self._loose_ends()]
        rows.append(heading(f"{_('Entries')} ({len(entries)})   {tally}", first=not rows))
        ordered = sorted(entries, key=lambda each: -SEVERITY[verdicts[each]])
        rows += (entry_row(self, view, each) for each in ordered[:_LISTED])
        if (more := len(entries) - _LISTED) > 0:
            everything = partial(self.host.go, Route.BROWSE, Search(day=self._day))
            rows.append(Row(Text(_("… and {count} more", count=more)), everything))
        rows.append(Row(Text(f"\n{_('What your signature states:')} “{_(MEANINGS['daily-log'])}”", "italic")))
        self.rows.show(rows, keep_place=False)
        self._entries = entries

    def _signatures(self) -> Iterator[Row]:
        view = self.logbook.view()
        for entry in (e for e in view.all(Signature) if str(e.record.day) == self._day):
            verdict, said, _other = view.of(entry).coverage[0]
            yield Row(
                columns([(badge(verdict), f"{view.of(entry).signed} {said}")]),
                partial(self.host.open_entry, entry.id),
            )

    def _loose_ends(self) -> Iterator[Row]:
        """What the signature would leave out, or cover unfinished."""
        for job in self.logbook.view().due.jobs(now()):
            text = f"{_('Under way')}: {job.text}"
            yield Row(columns([(badge(Verdict.OPEN), text)]), partial(self.host.open_entry, job.entry.id))
        for draft in drafts_of(self.logbook):
            yield Row(
                columns([(badge(Verdict.OPEN), draft.label)]), partial(self.host.open_form, draft.kind, draft=draft)
            )

    async def _pick_day(self) -> None:
        self._day = await pick_day(self.host) or self._day
        self.reload()

    async def _sign(self, way: Callable[[Host], Awaitable[Means | None]]) -> None:
        reviewed = self._entries
        if not (means := await way(self.host)):
            return

        def write(logbook: AppLogbook) -> AnyEntry:
            with logbook.together():
                if logbook.view().logged(self._day) != reviewed:
                    raise InputError(_("The day's entries changed meanwhile. Look them over, and sign again."))
                return logbook.sign("daily-log", day=self._day, **means)

        await self.host.write(write)
        self.reload()
        await self._get_log()

    async def _get_log(self) -> None:
        wanted = Request("daily-log", self._day)
        await write_report(self.host, wanted, unused_name(self.host.out_folder() / file_name(self.logbook, wanted)))

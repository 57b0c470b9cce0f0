"""Where a lot or a mix went, or what went into a part."""

from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.records.laminating import Lot, Mix
from fieldlog.records.names import key
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.laminating.trace import COLUMNS, cells, trace, traceable
from fieldlog.tui.listing import entry_row
from fieldlog.tui.look import badge, columns
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row, heading


class TracePage(Page[None]):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._traced, self.title_text = name, f"{_('Trace')}: {name}"

    def load(self) -> None:
        ledger, name = self.logbook.ledger(), self._traced
        uses = trace(ledger, name) if key(name) in traceable(ledger) else []
        rows = [entry_row(self, ledger, each) for each in (*ledger.all_named(Lot, name), *ledger.all_named(Mix, name))]
        parts = ", ".join(dict.fromkeys(use.entry.record.part for use in uses))
        rows.append(heading(f"{_('Part')}: {parts}" if parts else _("It has not gone into any part."), first=not rows))
        for use in uses:
            part, when, by, *rest = cells(ledger, use)
            details = (f"\n{_(title)}: {text}" for title, text in zip(COLUMNS[3:], rest, strict=True) if text)
            text = Text.assemble((part, "bold"), f"  {_(use.entry.record.heading)}  {when}  {by}", *details)
            verdict = badge(verdict_of(judge(ledger, use.entry)))
            rows.append(Row(columns([(verdict, text)]), partial(self.host.open_entry, use.entry.id)))
        self.rows.show(rows)

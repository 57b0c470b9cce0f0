"""Where a lot or a mix went, or what went into a part."""

from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook.views import TRACE_COLUMNS
from fieldlog.records.laminating import Lot, Mix
from fieldlog.records.names import key
from fieldlog.tui.listing import entry_row
from fieldlog.tui.look import badge, columns
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row, heading


class TracePage(Page[None]):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._traced, self.title_text = name, f"{_('Trace')}: {name}"

    def load(self) -> None:
        view, name = self.logbook.view(), self._traced
        uses = view.laminating.trace(name) if key(name) in view.laminating.traceable() else []
        rows = [entry_row(self, view, each) for each in (*view.all_named(Lot, name), *view.all_named(Mix, name))]
        parts = ", ".join(dict.fromkeys(use.entry.record.part for use in uses))
        rows.append(heading(f"{_('Part')}: {parts}" if parts else _("It has not gone into any part."), first=not rows))
        for use in uses:
            part, when, by, *rest = view.laminating.trace_cells(use)
            details = (f"\n{_(title)}: {text}" for title, text in zip(TRACE_COLUMNS[3:], rest, strict=True) if text)
            text = Text.assemble((part, "bold"), f"  {_(use.entry.record.heading)}  {when}  {by}", *details)
            verdict = badge(view.of(use.entry).verdict)
            rows.append(Row(columns([(verdict, text)]), partial(self.host.open_entry, use.entry.id)))
        self.rows.show(rows)

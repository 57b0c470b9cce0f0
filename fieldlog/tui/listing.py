"""Entries and blockers as lines of a list."""

from functools import partial
from typing import Any

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook.views import Blocker, ShipView
from fieldlog.records import AnyEntry, summary
from fieldlog.tui.flows.mending import mend
from fieldlog.tui.look import badge, cited, columns
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row


def entry_row(page: Page[Any], view: ShipView, entry: AnyEntry, *, stands: bool = True, indent: int = 0) -> Row:
    """An entry as a line of a list."""
    what = summary(entry.record, view.zone) or entry.reason or ""
    if stands and view.of(entry).standing.settled_by:
        what = f"({_('settled')}) {what}"
    verdict = badge(view.of(entry).verdict if stands else None)
    parts = (" " * indent, verdict, f" {view.time(entry.at)[5:]} ", (_(entry.record.heading), "bold"), " ")
    text = Text.assemble(*parts, (what, "" if stands else "strike"), no_wrap=True, overflow="ellipsis")
    return Row(text, partial(page.host.open_entry, entry.id))


def blocker_row(page: Page[Any], blocker: Blocker) -> Row:
    text = columns([(badge(blocker.shown_as), cited(blocker.message, blocker.clause))])
    return Row(text, partial(mend, page.host, blocker))

"""Entries and blockers as lines of a list."""

from functools import partial
from typing import Any

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.records import AnyEntry, summary
from fieldlog.rules import Blocker
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.tui.flows.mending import mend
from fieldlog.tui.look import badge, cited, columns
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Row


def entry_row(page: Page[Any], ledger: Ledger, entry: AnyEntry, *, stands: bool = True, indent: int = 0) -> Row:
    """An entry as a line of a list."""
    what = summary(entry.record, ledger.zone) or entry.reason or ""
    if stands and standing(ledger, entry).settled_by:
        what = f"({_('settled')}) {what}"
    verdict = badge(verdict_of(judge(ledger, entry)) if stands else None)
    parts = (" " * indent, verdict, f" {ledger.time(entry.at)[5:]} ", (_(entry.record.heading), "bold"), " ")
    text = Text.assemble(*parts, (what, "" if stands else "strike"), no_wrap=True, overflow="ellipsis")
    return Row(text, partial(page.host.open_entry, entry.id))


def blocker_row(page: Page[Any], blocker: Blocker) -> Row:
    text = columns([(badge(blocker.verdict), cited(blocker.message, blocker.clause))])
    return Row(text, partial(mend, page.host, blocker))

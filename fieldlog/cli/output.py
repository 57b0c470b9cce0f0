"""Printing, for people and as JSON. Users' text is never read as markup."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from datetime import date, tzinfo
from decimal import Decimal
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from fieldlog.i18n import _
from fieldlog.logbook.views import Finding, Verdict
from fieldlog.records import AnyEntry, summary
from fieldlog.records.times import show_time
from fieldlog.terminal import with_controls_marked

_STYLES = {Verdict.PASS: "green", Verdict.WARN: "yellow", Verdict.OPEN: "cyan", Verdict.FAIL: "bold red"}


def _console() -> Console:
    console = Console(markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 10_000  # a pipe gets whole lines
    return console


def _harmless(part: str | Text) -> Text:
    text = Text(part) if isinstance(part, str) else part
    text.plain = with_controls_marked(text.plain)
    return text


def say(*parts: str | Text) -> None:
    _console().print(Text.assemble(*map(_harmless, parts)), soft_wrap=True)


def badge(verdict: Verdict | None, label: str = "") -> Text:
    return Text(label or verdict.label, _STYLES[verdict]) if verdict else Text()


def table(rows: Iterable[Sequence[str | Text]], headings: Sequence[str] = (), indent: int = 0) -> None:
    grid = Table(*headings, box=None, show_header=bool(headings), pad_edge=False, padding=(0, 2, 0, 0))
    for row in rows:
        grid.add_row(*map(_harmless, row))
    for column in grid.columns:
        column.overflow = "fold"
    console = _console()
    console.width -= indent
    for line in console.render_lines(grid, pad=False) if grid.row_count else ():
        text = Text.assemble(" " * indent, *((each.text, each.style or "") for each in line))
        text.rstrip()
        console.print(text, soft_wrap=True)


def plain(value: Any) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == int(value) else float(value)
    if isinstance(value, date):
        return value.isoformat()
    if is_dataclass(value):
        return {each.name: getattr(value, each.name) for each in fields(value) if each.repr}
    return str(value)


def print_json(data: object) -> None:
    print(json.dumps(data, default=plain, indent=2))


def entry_data(entry: AnyEntry, findings: Sequence[Finding] | None = None) -> dict[str, Any]:
    data = {name: getattr(entry, name) for name in ("id", "kind", "fields", "recorded", "writer", "reason", "amends")}
    data["attachments"] = [each._asdict() for each in entry.attachments]
    return data if findings is None else data | {"findings": findings}


def headline(entry: AnyEntry, zone: tzinfo) -> str:
    parts = (entry.short, _(entry.record.heading), summary(entry.record, zone), show_time(entry.at, zone), entry.by)
    return "  ".join(filter(None, parts))


def print_findings(findings: Sequence[Finding]) -> None:
    table(((badge(each.verdict), f"{each.message} [{each.rule}; {each.clause}]") for each in findings), indent=2)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Shown on a terminal only, and on stderr."""
    if not (console := Console(stderr=True)).is_terminal:
        yield lambda _done, _total: None
        return
    from rich.progress import Progress

    with Progress(console=console, transient=True) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)

"""Every current entry in a spreadsheet: a sheet for each kind, with the columns that an import reads."""

import textwrap
from collections.abc import Mapping, Sequence
from datetime import date, datetime, tzinfo
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

import xlsxwriter

from fieldlog.i18n import _
from fieldlog.logbook.reading.listing import without_twins
from fieldlog.logbook.reading.repository import Repository
from fieldlog.progress import Progress
from fieldlog.records import KINDS, AnyEntry, Record
from fieldlog.records.specs import Numbers
from fieldlog.rules.explain import expected
from fieldlog.rules.findings import verdict_of
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import shipped_pack
from fieldlog.store import queries

_ROWS, _CELL = 1_000_000, 32_767  # what a sheet and a cell can hold


def _on_the_wall(moment: datetime, ledger: Ledger) -> datetime | str:
    """A spreadsheet's times have no offset, so they are the ship's; the hour that comes twice stays text."""
    local = moment.astimezone(ledger.zone).replace(microsecond=0)
    twice = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local.isoformat(" ") if twice else local.replace(tzinfo=None)


def _widths(kind: type[Record], entries: Sequence[AnyEntry], zone: tzinfo) -> dict[str, int]:
    """How many columns each field takes. A list of numbers that is too long for a cell goes on in the next."""
    widths = dict.fromkeys(kind.specs(), 1)
    for name, spec in ((name, spec) for name, spec in kind.specs().items() if isinstance(spec, Numbers)):
        long = (value for each in entries if len(value := getattr(each.record, name) or ()) > _CELL // 40)
        widths[name] = max((len(_pieces(spec.typed(each, zone))) for each in long), default=1)
    return widths


def _pieces(text: str) -> list[str]:
    return textwrap.wrap(text, _CELL) if len(text) > _CELL else [text]


def _row(ledger: Ledger, entry: AnyEntry, widths: Mapping[str, int]) -> list[object]:
    cells: list[object] = []
    for name, spec in entry.record.specs().items():
        if isinstance(value := getattr(entry.record, name), datetime):
            value = _on_the_wall(value, ledger)
        exact = isinstance(value, Decimal | int) and not isinstance(value, bool) and len(str(value)) <= 15
        cell = value if exact or value is None or isinstance(value, str | date) else spec.typed(value, ledger.zone)
        if (width := widths[name]) == 1:
            cells.append(cell)
        else:
            cells += [*_pieces(str(cell or "")), *[""] * width][:width]
    findings = judge(ledger, entry)
    missed = "\n".join(f"{each.message} [{each.clause}]" for each in findings if each.verdict != "pass")
    return [*cells, entry.id, verdict_of(findings), missed]


def _sheet(book: Any, name: str, header: Sequence[str]) -> Any:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    for column, title in enumerate(header):
        sheet.set_column(
            column, column, 18 if title in ("at", "until", "used_at", "recorded") else max(12, len(title) + 2)
        )
        sheet.write_string(0, column, title, bold)
    return sheet


def _put(sheet: Any, row: int, cells: Sequence[object], day_format: Any) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, Decimal | int):
            sheet.write_number(row, column, cell)
        elif isinstance(cell, date):
            sheet.write_datetime(row, column, cell, None if isinstance(cell, datetime) else day_format)
        elif len(text := str(cell or "")) > _CELL:
            cut = "… " + _("(cut short: fieldlog show has all of it)")
            sheet.write_string(row, column, text[: _CELL - len(cut)] + cut)
        elif text:
            sheet.write_string(row, column, text)  # never as a formula or a link


def write_workbook(repository: Repository, path: Path, progress: Progress | None = None) -> None:
    kinds = [kind for kind in KINDS.values() if not kind.internal or kind.kind == "ship"]
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}
    with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
        put = partial(_put, day_format=book.add_format({"num_format": "yyyy-mm-dd"}))
        for done, kind in enumerate(kinds):
            ledger = Ledger(repository)
            widths = _widths(kind, ledger.all(kind), ledger.zone)
            titles = [name for name, width in widths.items() for _n in range(width)]
            for n, entry in enumerate(without_twins(ledger.all(kind))):
                if not n % _ROWS:
                    name = f"{kind.kind} {n // _ROWS + 1}" if n else kind.kind
                    sheet = _sheet(book, name, [*titles, "id", "verdict", "findings"])
                put(sheet, n % _ROWS + 1, _row(ledger, entry, widths))
            repository.trim()
            if progress:
                progress(done, len(kinds))
        sheet = _sheet(book, "corrections", ("id", "kind", "amends", "recorded", "writer", "reason"))
        for n, entry in enumerate(repository.decoded(queries.amendments(repository.store, repository.mark)), 1):
            amends = " ".join(entry.amends[:100])
            put(
                sheet,
                n,
                (entry.id, entry.kind, amends, _on_the_wall(entry.recorded, ledger), entry.writer, entry.reason),
            )


def write_template(kind: type[Record], path: Path, *, as_csv: bool) -> None:
    """A blank table to fill in and import. In a spreadsheet, each column's note says what it takes."""
    specs = {name: spec for name, spec in kind.specs().items() if kind.takes(name) and not spec.auto}
    titles = [
        f"{name} ({unit})" if (unit := spec.unit_in({})) and "unit" not in specs else name
        for name, spec in specs.items()
    ]
    if as_csv:
        path.write_text(",".join(titles) + "\n", "utf-8-sig")
        return
    required = _("required")
    with path.open("wb") as file, xlsxwriter.Workbook(file) as book:
        sheet = _sheet(book, kind.kind, titles)
        for column, (name, spec) in enumerate(specs.items()):
            note = f"{_(spec.label)}{f' ({required})' * kind.needs(name)}: {expected(spec, shipped_pack())}"
            sheet.write_comment(0, column, note, {"x_scale": 2, "y_scale": 1.5})

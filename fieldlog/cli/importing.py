"""Commands that bring in what the yard already has in files."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fieldlog.cli.common import Fields, File, Json, back_up, command, pairs, reading, writing
from fieldlog.files import whole_file
from fieldlog.i18n import _

if TYPE_CHECKING:
    from fieldlog.importers import Plan
    from fieldlog.logbook import AppLogbook

_SKIPS_SHOWN = 5  # after an import; a dry run lists them all


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"
    YMD = "ymd"


@command("import")
def import_file(
    file: File,
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="CSV, text, XLSX or XLS.", readable=False)],
    kind: Annotated[str, typer.Option(help="The kind of entry that its rows are.")],
    fields: Fields = None,
    column: Annotated[
        list[str] | None, typer.Option(metavar="FIELD=COLUMN", help="A title or a number; join several with +.")
    ] = None,
    unit: Annotated[list[str] | None, typer.Option(metavar="FIELD=UNIT", help="The unit of a field's column.")] = None,
    date_order: Annotated[DateOrder | None, typer.Option(help="Where the dates can be read two ways.")] = None,
    timezone: Annotated[str | None, typer.Option(help="Of the file's times, such as +09:00 or Asia/Seoul.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Only this sheet of a workbook.")] = None,
    header_row: Annotated[str | None, typer.Option(metavar="LINES", help="Where the titles are: 4, or 3-4.")] = None,
    rows: Annotated[str | None, typer.Option(metavar="LINES", help="Only these lines: 5-20, or 5-.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of text in a code page that is not recognised.")] = None,
    skip_bad: Annotated[bool, typer.Option("--skip-bad", help="Leave out rows that cannot be read.")] = False,
    remember: Annotated[bool, typer.Option("--remember", help="Keep these choices for files like this one.")] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what it would bring, and write nothing.")] = False,
    as_json: Json = False,
) -> None:
    """Import readings or a list: all that is new, or nothing. FIELD=VALUE gives what the file lacks."""
    from fieldlog.cli.output import progress_bar
    from fieldlog.importers import Options, plan_import, read_source, run_import
    from fieldlog.importers.importing import mapping_note, with_kept_mapping
    from fieldlog.importers.options import read_span
    from fieldlog.logbook.writing.intake import addable

    given, order = pairs(fields), date_order and date_order.value
    spans = read_span("--header-row", header_row), read_span("--rows", rows)
    how = pairs(column), pairs(unit), order, timezone, sheet, encoding, skip_bad
    options = Options(addable(kind), given, *how, *spans)
    upload = read_source(source)
    with reading(file) if dry_run else writing(file, given.get("by")) as logbook:
        if not dry_run:
            back_up(logbook)  # the day's, while the file is small
        with progress_bar(_("Importing")) as progress:
            plan = (plan_import if dry_run else run_import)(logbook, upload, options, progress)
        if remember and not dry_run:
            logbook.note(mapping_note(with_kept_mapping(logbook, options, plan.layout), plan.layout))
        _report(logbook, plan, dry_run, as_json)


def _report(logbook: "AppLogbook", plan: "Plan", dry_run: bool, as_json: bool) -> None:
    from fieldlog.cli.output import badge, print_json, say, table
    from fieldlog.records import summary

    if as_json:
        print_json(
            {
                "id": plan.entry and plan.entry.id,
                "added": plan.count,
                "known": plan.known,
                "skipped": [each._asdict() for each in plan.skipped],
                "left_out": [each._asdict() for each in plan.left_out],
                "columns": plan.columns,
                "notes": plan.notes,
                "queries": plan.queries,
                "verdicts": {verdict.value: count for verdict, count in plan.verdicts.items() if verdict},
                "first": [entry.fields for entry, _verdict in plan.first],
            }
        )
        return
    most = None if dry_run else _SKIPS_SHOWN
    table((name, "←", column) for name, column in plan.columns.items())
    say("\n".join([*plan.notes, ""]))
    if dry_run:
        view = logbook.view()
        table((badge(verdict), view.time(e.at), summary(e.record, view.zone)) for e, verdict in plan.first)
    for line in (
        *(f"{_('Line {line}', line=line)}: {reason}" for line, reason in plan.skipped[:most]),
        *(f"! {query}" for query in plan.queries),
    ):
        say(line)
    say(plan.tally)
    if dry_run:
        say(_("Nothing was written."))
    elif plan.entry:
        say(_("Saved as import {id}. Voiding that entry voids all that it brought.", id=plan.entry.short))


@command("template")
def template(
    kind: Annotated[str, typer.Argument(metavar="KIND", help="`fieldlog kinds` lists them.")],
    out: Annotated[Path | None, typer.Option("--out", "-o", help="A new .xlsx or .csv file; else KIND.xlsx.")] = None,
    as_json: Json = False,
) -> None:
    """Write a blank table for a kind of entry, to fill in and import."""
    from fieldlog.cli.output import print_json, say
    from fieldlog.logbook.writing.intake import addable
    from fieldlog.reports.workbook import write_template

    record = addable(kind)
    out = out or Path(f"{record.kind}.xlsx")
    with whole_file(out, overwrite=False) as scratch:
        write_template(record, scratch, as_csv=out.suffix.lower() == ".csv")
    if as_json:
        print_json({"file": out})
    else:
        say(_("Wrote {path}", path=out))


@command("take")
def take(
    file: File,
    sister: Annotated[Path, typer.Argument(metavar="SISTER", help="The other boat's logbook.", readable=False)],
    lot: Annotated[list[str] | None, typer.Option(metavar="CODE", help="Only this lot; repeatable.")] = None,
    since: Annotated[str | None, typer.Option(metavar="DAY", help="Only the readings from this day on.")] = None,
    as_json: Json = False,
) -> None:
    """Take over a sister boat's lots, with what is left of them and their tests, and her shop's readings."""
    from fieldlog.cli.output import print_json, say
    from fieldlog.importers.sister import take_over
    from fieldlog.logbook import AppLogbook

    with writing(file) as logbook, AppLogbook.open_as_it_is(sister) as other:
        taken = take_over(logbook, other, lot or (), since)
    if as_json:
        print_json(taken._asdict())
    else:
        say(taken.summary)

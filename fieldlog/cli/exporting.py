"""The export command."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from fieldlog.cli.common import Block, Day, File, Json, Space, command, reading
from fieldlog.i18n import _


class Report(StrEnum):
    CTF = "ctf"
    CONSTRUCTION = "construction"
    DAILY_LOG = "daily-log"
    PUNCH_LIST = "punch-list"
    WORKBOOK = "workbook"
    LABELS = "labels"
    ATTENDANCE_REQUEST = "attendance-request"


@command("export")
def export_report(
    file: File,
    report: Annotated[Report, typer.Argument(metavar="REPORT", help=", ".join(Report))],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", help="For labels, a .pdf sheet, one .png, or a folder of PNGs.")
    ] = None,
    day: Day = None,
    space: Space = None,
    block: Block = None,
    only: Annotated[list[str] | None, typer.Option(help="Labels: lot, mix, part, zone, names or B1-B5.")] = None,
    as_json: Json = False,
    for_app: Annotated[bool, typer.Option("--progress", hidden=True)] = False,
) -> None:
    """Write the coating technical file, the construction record, a daily log, a punch list, a workbook or labels."""
    from fieldlog.cli.output import print_json, progress_bar, say
    from fieldlog.reports import Request, export, file_name

    with reading(file) as logbook, progress_bar(_("Exporting")) as progress:
        wanted = Request(report.value, day, space, block, tuple(only or ()))
        written = export(logbook, wanted, out or Path(file_name(logbook, wanted)), _tell_app if for_app else progress)
    if as_json:
        print_json({"files": written})
    for path in () if as_json else written:
        say(json.dumps(str(path)) if for_app else _("Wrote {path}", path=path))


def _tell_app(done: int, total: int) -> None:
    print(json.dumps([done, total]), flush=True)

"""The files that fieldlog compiles. Each report's module, and the typesetter, load only when it is asked for."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.files import safe_name, whole_file
from fieldlog.gc_pause import in_bulk
from fieldlog.i18n import N_, _
from fieldlog.logbook import AppLogbook
from fieldlog.progress import Progress

TITLES = {
    "ctf": N_("Coating technical file"),
    "construction": N_("Construction record"),
    "daily-log": N_("Daily log"),
    "punch-list": N_("Punch list"),
    "workbook": N_("Workbook"),
    "labels": N_("Labels"),
    "attendance-request": N_("Attendance request"),
}
_LIMITS = {
    "ctf": ("space",),
    "daily-log": ("day", "space", "block"),
    "labels": ("day", "space", "block"),
    "punch-list": ("space", "block"),
}


class Request(NamedTuple):
    report: str
    day: str | None = None
    space: str | None = None
    block: str | None = None
    only: Sequence[str] = ()


def file_name(logbook: AppLogbook, wanted: Request) -> str:
    parts = (logbook.ledger().ship.hull, wanted.report, wanted.day, wanted.space, wanted.block)
    return safe_name("-".join(filter(None, parts))) + (".xlsx" if wanted.report == "workbook" else ".pdf")


def export(logbook: AppLogbook, wanted: Request, out: Path, progress: Progress | None = None) -> list[Path]:
    """Write a report, and return its files: a very large one comes in volumes. A failure spares any earlier file."""
    if out.is_dir() and wanted.report != "labels":
        out /= file_name(logbook, wanted)
    if out.suffix == ".fieldlog" or (out.exists() and out.samefile(logbook.path)):
        raise InputError(_("{path} is a logbook's name. Choose another for the report.", path=out))
    for name in (each for each in ("day", "space", "block") if getattr(wanted, each)):
        if name not in _LIMITS.get(wanted.report, ()):
            raise InputError(fields={name: _("{report} cannot be limited by this", report=_(TITLES[wanted.report]))})
    repository, fingerprint = logbook.snapshot()
    if wanted.report == "workbook":
        from fieldlog.reports.workbook import write_workbook

        with whole_file(out) as scratch:
            write_workbook(repository, scratch, progress)
        return [out]
    from fieldlog.reports.report import Report

    module = import_module(f"{__name__}.{wanted.report.replace('-', '_')}")
    try:
        with TemporaryDirectory(prefix="fieldlog-") as folder, in_bulk():
            return list(module.write(Report(repository, fingerprint, Path(folder), progress), wanted, out))
    except OSError as error:
        raise InputError(_("Cannot write {path}: {cause}", path=error.filename or out, cause=error.strerror)) from None

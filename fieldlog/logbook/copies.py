"""Backups. They lie beside the logbook, in FILE.backups, unless the user names a place."""

from datetime import UTC, datetime
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.files import whole_file
from fieldlog.i18n import _
from fieldlog.store.file import Store

KEPT = 7  # daily backups


def folder_of(store: Store) -> Path:
    return store.path.with_name(store.path.name + ".backups")


def back_up(store: Store, target: Path | None = None, sort: str = "manual") -> Path:
    if target is None or target.is_dir():
        folder = target or folder_of(store)
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(_("Cannot write {path}: {cause}", path=folder, cause=error.strerror)) from None
        target = folder / f"{store.path.stem}.{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}.{sort}.fieldlog"
    with whole_file(target, overwrite=False) as scratch:
        store.copy_to(scratch)
    return target


def back_up_daily(store: Store) -> Path | None:
    """One a day, of which the last few are kept. Backups made by hand or before a migration are never removed."""
    earlier = sorted(folder_of(store).glob("*.daily.fieldlog"))
    if any(f".{datetime.now(UTC):%Y%m%d}T" in each.name for each in earlier):
        return None
    made = back_up(store, sort="daily")
    for each in earlier[: 1 - KEPT]:
        each.unlink(missing_ok=True)
    return made

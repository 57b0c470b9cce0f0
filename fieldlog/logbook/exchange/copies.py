"""Backups. They lie beside the logbook, in FILE.backups, unless the user names a place. Each is checked when made."""

from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.files import make_folder, whole_file
from fieldlog.i18n import _
from fieldlog.logbook.exchange.verifying import verify
from fieldlog.store.file import Store

KEPT = 7  # daily backups


class Backup(NamedTuple):
    path: Path
    damage: str | None  # in words


def folder_of(path: Path) -> Path:
    return path.with_name(path.name + ".backups")


def new_name(path: Path, sort: str, folder: Path | None = None) -> Path:
    make_folder(folder := folder or folder_of(path))
    return folder / f"{path.stem}.{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}.{sort}.fieldlog"


def _damage_note(path: Path) -> Path:
    """Not in the logbook, as writing to a damaged file can make it worse."""
    return folder_of(path) / "damage.txt"


def note_damage(path: Path, problem: str | None) -> None:
    """None says that the file has been found sound."""
    with suppress(OSError):
        if problem:
            folder_of(path).mkdir(exist_ok=True)
            _damage_note(path).write_text(problem, "utf-8", "replace")
        else:
            _damage_note(path).unlink(missing_ok=True)


def known_damage(path: Path) -> str | None:
    try:
        return _reported(path, _damage_note(path).read_text("utf-8", "replace"))
    except OSError:
        return None


def _reported(path: Path, problem: str) -> str:
    return _("{path} was found damaged. {problem} Run fieldlog restore on it.", path=path.name, problem=problem[:500])


def first_problem(path: Path) -> str | None:
    try:
        with closing(Store.open(path)) as store:
            return next(iter(verify(store).problems), None)
    except InputError as error:
        return str(error)


def back_up(store: Store, target: Path | None = None, sort: str = "manual") -> Backup:
    """The copy of a damaged logbook is kept too, since it may be all there is."""
    is_ours = target is None or target.is_dir()
    target = target if target and not is_ours else new_name(store.path, sort, target)
    with whole_file(target, overwrite=False) as scratch:
        store.copy_to(scratch)
        if problem := first_problem(scratch):
            problem = problem.replace(str(scratch), store.path.name)
        note_damage(store.path, problem)
    if not problem:
        return Backup(target, None)
    return Backup(target.rename(target.with_suffix(".damaged")) if is_ours else target, _reported(store.path, problem))


def back_up_daily(store: Store) -> Backup | None:
    """One a day. An old one makes way only for a sound one; those made by hand or before a migration never do."""
    folder = folder_of(store.path)
    if any(folder.glob(f"*.{datetime.now(UTC):%Y%m%d}T*.daily.*")):
        return None
    earlier = sorted(folder.glob("*.daily.fieldlog"))
    made = back_up(store, sort="daily")
    for each in () if made.damage else earlier[: 1 - KEPT]:
        each.unlink(missing_ok=True)
    return made


def newest_sound(path: Path) -> Path:
    backups = (each for each in folder_of(path).glob("*.fieldlog") if ".set-aside." not in each.name)
    for each in sorted(backups, reverse=True):
        if not first_problem(each):
            return each
    raise InputError(_("There is no sound backup in {path}. Name another tablet's copy.", path=folder_of(path)))

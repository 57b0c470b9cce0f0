"""Writing a file so that it appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import _


@contextmanager
def whole_file(path: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Yield a scratch path to write, and move it to `path` only if the block succeeds."""
    scratch = path.parent / f".{secrets.token_hex(6)}.part"
    try:
        if not overwrite and path.exists():
            raise FileExistsError
        scratch.touch(exist_ok=False)
        try:
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if not overwrite:
                path.touch(exist_ok=False)  # claims the name, should two programs race for it
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except FileExistsError:
        raise InputError(_("{path} already exists, and is never overwritten.", path=path)) from None
    except OSError as error:
        raise InputError(_("Cannot write {path}: {cause}", path=path, cause=error.strerror or error)) from None


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(_("Cannot write {path}: {cause}", path=path, cause=error.strerror)) from None


def unused_name(path: Path) -> Path:
    """`path`, or the first of name-2, name-3 … that is free."""
    numbered = (path.with_stem(f"{path.stem}-{n}") for n in count(2))
    return next(each for each in chain([path], numbered) if not each.exists())


def safe_name(text: str) -> str:
    """Users' text as part of a file name that every system accepts."""
    name = "".join(char if char.isalnum() or char in "-." else "_" for char in text).strip("._")[:80]
    devices = {"CON", "PRN", "AUX", "NUL", *(f"{port}{n}" for port in ("COM", "LPT") for n in range(10))}
    return f"_{name}" if not name or name.partition(".")[0].upper() in devices else name

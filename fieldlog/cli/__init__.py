"""The `fieldlog` command. Each command imports what it needs when it runs, so that `--help` is quick."""

import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

# isort: off
from fieldlog.cli.common import app, warn
from fieldlog.cli import starting, entries, importing, listening, judging, exporting, copies, serving  # noqa: F401

# isort: on
from fieldlog.errors import InputError
from fieldlog.gc_pause import relax
from fieldlog.i18n import set_language
from fieldlog.terminal import wrap_japanese

_ANYWHERE = ("--by", "--lang")


def _arranged(arguments: Sequence[str]) -> list[str]:
    """With the options that may stand anywhere moved to the front, and `open` before a bare file name."""
    front: list[str] = []
    rest: list[str] = []
    words = iter(arguments)
    for word in words:
        if word in _ANYWHERE:
            front += [word, next(words, "")]
        else:
            (front if word.startswith(tuple(f"{option}=" for option in _ANYWHERE)) else rest).append(word)
    is_command = bool(rest) and rest[0] in {each.name for each in app.registered_commands}
    if not rest or rest[0] == "--touch" or (not is_command and (Path(rest[0]).suffix or os.path.isfile(rest[0]))):  # noqa: PTH113
        rest.insert(0, "open")
    return front + rest


def main(arguments: Sequence[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe would otherwise take a code page without µ or ✓
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    set_language(None)
    relax()
    wrap_japanese()
    try:
        app(_arranged(sys.argv[1:] if arguments is None else arguments), prog_name="fieldlog")
    except InputError as error:
        warn(f"fieldlog: {error}")
        raise SystemExit(2) from None

"""What the commands share: arguments, who is writing, and opening the logbook."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from fieldlog import __version__, settings
from fieldlog.errors import InputError
from fieldlog.i18n import _, set_language
from fieldlog.terminal import with_controls_marked

if TYPE_CHECKING:
    from fieldlog.logbook import AppLogbook

F = TypeVar("F", bound=Callable[..., Any])

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

File = Annotated[Path, typer.Argument(metavar="FILE", help="The logbook.", readable=False)]
Id = Annotated[str, typer.Argument(metavar="ID", help="An entry's id, or its first characters.")]
Fields = Annotated[list[str] | None, typer.Argument(metavar="[FIELD=VALUE]...", help="`fieldlog kinds` lists them.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Space = Annotated[str | None, typer.Option(help="Only this space.")]
Block = Annotated[str | None, typer.Option(help="Only this block of the space.")]
Ports = Annotated[
    list[str] | None, typer.Option("--instrument", metavar="PORT", help="Such as COM3=Gauge 1; may be repeated.")
]
Day = Annotated[str | None, typer.Option(help="Only this day, such as 2026-03-02.")]


class Language(StrEnum):
    EN = "en"
    JA = "ja"


_given: dict[str, str | None] = {"by": None}


def _version(wanted: bool) -> None:
    if wanted:
        print(f"fieldlog {__version__}")
        raise typer.Exit


@app.callback()
def options(
    by: Annotated[
        str | None, typer.Option(help="Who is writing. Else FIELDLOG_USER, else the last name given.")
    ] = None,
    lang: Annotated[Language | None, typer.Option(help="Else the locale's.")] = None,
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Print it.")] = False,
) -> None:
    """A shipyard's compliance logbook. `fieldlog [FILE]` opens the app.

    Exit status: 0 done, 1 not ready or damaged, 2 refused with nothing written.
    """
    _given["by"] = by
    set_language(lang.value if lang else None)


def command(name: str) -> Callable[[F], F]:
    return app.command(name, epilog="--by NAME and --lang en|ja may stand anywhere in any command.")


def known_user() -> str | None:
    return settings.user(_given["by"])


def writer(fallback: object = None) -> str:
    if not (name := known_user() or fallback):
        raise InputError(_("Say who is writing, with --by NAME or FIELDLOG_USER."))
    return str(name)


def remember_writer() -> None:
    if _given["by"]:
        settings.remember(user=_given["by"])


def pairs(words: list[str] | None) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for word in words or ():
        name, equals, value = word.replace("＝", "=", "=" not in word).partition("=")
        name = name.strip().lower().replace("-", "_")
        if not equals or not name:
            raise InputError(_("Expected field=value, not “{text}”. Quote a value that holds spaces.", text=word))
        if name in fields:
            raise InputError(fields={name: _("is given twice")})
        fields[name] = value
    return fields


def warn(text: str) -> None:
    print(with_controls_marked(text), file=sys.stderr)


def reading(path: Path, *, quiet: bool = False) -> "AppLogbook":
    from fieldlog.logbook import AppLogbook

    logbook = AppLogbook.open(path, by=known_user())
    for text in () if quiet else logbook.warnings():
        warn(f"! {text}")
    return logbook


@contextmanager
def writing(path: Path, fallback: object = None) -> Iterator["AppLogbook"]:
    """The logbook, for a command that needs a writer's name. The day's first write also makes its backup."""
    with reading(path) as logbook:
        logbook.by = writer(fallback)
        yield logbook
        remember_writer()
        back_up(logbook)


def back_up(logbook: "AppLogbook") -> None:
    if why := logbook.back_up_daily():
        warn(f"! {why}")

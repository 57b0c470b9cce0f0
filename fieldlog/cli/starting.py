"""Commands that start something: the app, a new logbook, the demo."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fieldlog import settings
from fieldlog.cli.common import Fields, File, Json, Ports, command, known_user, pairs, remember_writer, writer
from fieldlog.errors import InputError
from fieldlog.i18n import _


def _on_terminal() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


@command("open")
def open_app(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The logbook.", readable=False)] = None,
    touch: Annotated[bool, typer.Option("--touch", help="Large targets and a number pad.")] = False,
    ports: Ports = None,
) -> None:
    """Open the app. The word `open` may be left out."""
    from fieldlog.instruments.ports import Port
    from fieldlog.logbook import AppLogbook
    from fieldlog.tui import FieldlogApp

    attached = [Port.read(each) for each in ports or ()]
    logbook = AppLogbook.open(file, by=known_user()) if file else None
    if not _on_terminal():
        raise InputError(_("The app needs a terminal. `fieldlog --help` lists the commands for scripts."))
    remember_writer()
    FieldlogApp(logbook, by=known_user(), touch=touch, ports=attached).run()


@command("init")
def init(
    file: File,
    fields: Fields = None,
    like: Annotated[Path | None, typer.Option(metavar="FILE", help="Copy a sister ship's set-up.")] = None,
    as_json: Json = False,
) -> None:
    """Start a ship's logbook. It needs hull=, material= (steel or frp) and timezone=."""
    from fieldlog.cli.output import entry_data, print_json, say
    from fieldlog.importers.sister import start_sister
    from fieldlog.logbook import AppLogbook, Logbook

    particulars = pairs(fields)
    by = particulars.pop("by", None) or writer()
    if like:
        with AppLogbook.open_as_it_is(like) as model:
            start_sister(file, model, by, particulars)
    with Logbook.open(file) if like else Logbook.create(file, by=by, **particulars) as book:
        ship = book.ship
    remember_writer()
    settings.remember_logbook(file)
    if as_json:
        print_json(entry_data(ship))
    else:
        say(_("Created {path} for hull {hull}.", path=file, hull=ship.fields["hull"]))


@command("demo")
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put them.")] = Path("demo"),
    as_json: Json = False,
) -> None:
    """Make two invented ships and their reports; on a terminal, open the app on them."""
    from fieldlog.cli.output import print_json, progress_bar, say
    from fieldlog.demo import make_demo

    with progress_bar(_("Making the demo")) as progress:
        made = make_demo(folder, progress)
    if as_json:
        print_json(made._asdict())
        return
    say(_("The ships, their people and their readings are invented."))
    for path in (*made.logbooks, *made.reports):
        say(f"  {path}")
    if _on_terminal():
        from fieldlog.tui import FieldlogApp

        for path in reversed(made.logbooks):
            settings.remember_logbook(path)
        FieldlogApp(None, by=known_user()).run()

"""The process behind one browser: `python -m fieldlog.tablet.session LOGBOOK VISIT LANGUAGE`."""

import sys
from pathlib import Path

from fieldlog.collector import relax
from fieldlog.errors import InputError
from fieldlog.i18n import set_language


def main(logbook: str, folder: str, language: str) -> None:
    relax()
    from fieldlog.logbook import Desk
    from fieldlog.tui import FieldlogApp
    from fieldlog.tui.visit import Visit

    set_language(language)
    try:
        FieldlogApp(Desk.open(logbook), touch=True, visit=Visit(Path(folder))).run()
    except InputError as error:
        sys.exit(f"fieldlog: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])

"""One browser's process: `python -m fieldlog.tablet.session LOGBOOK|FOLDER BROWSER_FOLDER LANGUAGE [PORT]...`."""

import sys
from contextlib import suppress
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.gc_pause import relax
from fieldlog.i18n import set_language


def main(served: str, folder: str, language: str, *ports: str) -> None:
    relax()
    from fieldlog.instruments.ports import Port
    from fieldlog.logbook import AppLogbook
    from fieldlog.tui import FieldlogApp
    from fieldlog.tui.browser_folder import BrowserFolder

    set_language(language)
    browser, logbook = (
        BrowserFolder(Path(folder), Path(served) if Path(served).is_dir() else None, list(map(Port.read, ports))),
        None,
    )
    named = [each for each in browser.ports if each.instrument and "ports" not in browser.recall()]
    for last in (each for each in browser.logbooks() if each.name == browser.recall().get("logbook")):
        with suppress(InputError):  # opening it from the list says what is wrong
            logbook = AppLogbook.open(last)
    try:
        FieldlogApp(
            logbook if browser.ships else AppLogbook.open(served), touch=True, browser=browser, ports=named
        ).run()
    except InputError as error:
        sys.exit(f"fieldlog: {error}")


if __name__ == "__main__":
    main(*sys.argv[1:])

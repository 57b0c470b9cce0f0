"""The serve command."""

import json
import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from fieldlog.cli.common import Json, Ports, command, reading


@command("serve")
def serve(
    file: Annotated[
        Path, typer.Argument(metavar="[FILE]", help="A logbook, or a folder of them; else this folder.")
    ] = Path(),
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: Annotated[str, typer.Option(help="0.0.0.0 serves the yard's network.")] = "127.0.0.1",
    cert: Annotated[Path | None, typer.Option(help="A PEM certificate, for TLS.")] = None,
    key: Annotated[Path | None, typer.Option(help="Its private key, if that is a file apart.")] = None,
    max_sessions: Annotated[int, typer.Option(min=1, help="Browsers at once.")] = 8,
    max_upload: Annotated[int, typer.Option(min=1, metavar="MB", help="The largest upload.")] = 200,
    ports: Ports = None,
    as_json: Json = False,
) -> None:
    """Serve the app to a browser, for touch. It prints a pairing link and its QR code."""
    from fieldlog.instruments.ports import Port
    from fieldlog.tablet import serving

    def announce(links: list[str]) -> None:
        print(json.dumps({"links": links}) if as_json else serving.invitation(links), flush=True)

    title, offered = "fieldlog", [str(Port.read(each)) for each in ports or ()]
    if not file.is_dir():
        with reading(file) as logbook:
            title = f"{logbook.ship.fields['hull']} · {title}"
    options = serving.Listening(host or "127.0.0.1", port, cert, key, max_sessions, max_upload * 10**6, offered)
    serving.serve(
        file, title, options, announce, partial(print, flush=True, file=sys.stderr if as_json else sys.stdout)
    )

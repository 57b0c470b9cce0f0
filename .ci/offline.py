"""Runs the installed `fieldlog` with every use of a socket made an error."""

import sys

from fieldlog.cli import main


def refuse(event: str, arguments: tuple[object, ...]) -> None:
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        raise RuntimeError(f"{event} {arguments}")


sys.addaudithook(refuse)
main()

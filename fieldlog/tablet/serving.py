"""Listens, and says how to pair, until it is told to stop."""

import asyncio
import io
import ipaddress
import signal
import socket
import ssl
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import qrcode
from aiohttp import web

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.tablet.server import TabletServer

Announce = Callable[[list[str]], object]  # takes the pairing links
Say = Callable[[str], object]


class Listening(NamedTuple):
    host: str
    port: int
    certificate: Path | None
    key: Path | None
    most_sessions: int
    most_bytes: int
    instruments: Sequence[str] = ()  # the ports that a browser may use


def _tls(options: Listening) -> ssl.SSLContext | None:
    if not options.certificate:
        if options.key:
            raise InputError(fields={"--cert": _("is required")})
        return None
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(options.certificate, options.key)
    except OSError as error:
        raise InputError(_("The certificate or its key cannot be read: {cause}", cause=error)) from None
    return context


def _addresses(host: str, bound: str) -> list[str]:
    """Those by which a tablet may reach this computer."""
    if not ipaddress.ip_address(bound).is_unspecified:
        return [f"[{host}]" if ":" in host else host]
    with suppress(OSError):
        if found := [each for each in socket.gethostbyname_ex(socket.gethostname())[2] if not each.startswith("127.")]:
            return found
    return [socket.gethostname()]


def warnings(bound: list[str], *, tls: bool) -> list[str]:
    if tls or all(ipaddress.ip_address(each).is_loopback for each in bound):
        return []
    return [_("Warning: without TLS, anyone on this network can read the link and all that is sent. Give --cert.")]


def invitation(links: list[str]) -> str:
    code = qrcode.QRCode(border=2)
    code.add_data(links[0])
    code.print_ascii(drawn := io.StringIO(), invert=True)
    told = _("Open this link, or scan the code. Whoever has it can write in the logbook. Ctrl+C stops.")
    return "\n".join([told, *links, drawn.getvalue()])


async def _serve(server: TabletServer, options: Listening, announce: Announce, say: Say) -> None:
    tls, runner, stop = _tls(options), await server.runner(), asyncio.Event()
    with suppress(NotImplementedError):  # Windows has Ctrl+C alone
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, stop.set)
    try:
        try:
            await web.TCPSite(runner, options.host, options.port, ssl_context=tls).start()
        except (OSError, UnicodeError) as error:
            where = f"{options.host}:{options.port}"
            raise InputError(_("Cannot listen on {address}: {cause}", address=where, cause=error)) from None
        bound, port = runner.addresses[0][:2]
        scheme = "https" if tls else "http"
        links = [f"{scheme}://{each}:{port}/?token={server.guard.token}" for each in _addresses(options.host, bound)]
        for warning in warnings([each[0] for each in runner.addresses], tls=bool(tls)):
            say(warning)
        announce(links)
        await stop.wait()
    finally:
        await runner.cleanup()


def serve(served: Path, title: str, options: Listening, announce: Announce, say: Say) -> None:
    """`served` is a logbook, or a folder of them."""
    with TemporaryDirectory(prefix="fieldlog-", ignore_cleanup_errors=True) as visits, suppress(KeyboardInterrupt):
        limits = {"most_sessions": options.most_sessions, "most_bytes": options.most_bytes}
        asyncio.run(
            _serve(TabletServer(served, title, Path(visits), options.instruments, **limits), options, announce, say)
        )

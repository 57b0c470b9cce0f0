"""Serves the page, and runs a session of the app for each browser that opens it."""

import asyncio
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote
from zoneinfo import available_timezones

import jinja2
from aiohttp import web
from textual_serve.app_service import AppService
from textual_serve.server import Server, to_int

from fieldlog.files import safe_name
from fieldlog.i18n import N_, in_every_language, language
from fieldlog.resources import font_file
from fieldlog.tablet.guard import Guard
from fieldlog.tui.browser_folder import BrowserFolder

_HERE = Path(__file__).parent
_MOST_WAITING = 5  # uploads that the app has not taken yet
_WORDS = {
    "camera": N_("Camera"),
    "file": N_("File"),
    "keyboard": N_("Keyboard"),
    "starting": N_("Starting…"),
    "ended": N_("Not connected. What you typed is kept as a draft."),
    "full": N_("Too many browsers are connected. Close one, and try again."),
    "again": N_("Connect again"),
    "failed": N_("The file was not sent."),
    "large": N_("The file is too large."),
}


def _cells(count: object) -> int:
    return max(10, min(to_int(str(count), 80), 500))


class _Session(AppService):
    """Started without a shell, which would read a logbook's name as commands."""

    arguments: list[str]

    async def _open_app_process(self, width: int = 80, height: int = 24) -> Process:
        environment = self._build_environment(width, height)
        command = [sys.executable, "-P", "-m", "fieldlog.tablet.session", *self.arguments]
        self._process = await asyncio.create_subprocess_exec(
            *command, stdin=PIPE, stdout=PIPE, stderr=PIPE, env=environment
        )
        self._stdin = self._process.stdin
        return self._process

    async def set_terminal_size(self, width: int, height: int) -> None:
        await super().set_terminal_size(_cells(width), _cells(height))

    async def run(self) -> None:
        await super().run()
        await self.remote_close()  # also when the app crashed, so that the page says so

    async def on_data(self, payload: bytes) -> None:
        with suppress(ConnectionError):  # go on reading, or an app that is saving its draft would block on its pipe
            await super().on_data(payload)

    async def stop(self) -> None:
        await super().stop()
        if self._process:
            await self._process.wait()


class TabletServer(Server):
    def __init__(
        self, served: Path, title: str, visits: Path, ports: Sequence[str], *, most_sessions: int, most_bytes: int
    ) -> None:
        super().__init__("", title=title)
        self.guard = Guard()
        self._served, self._folders, self._ports = served.absolute(), visits, ports
        self._most_sessions, self._most_bytes = most_sessions, most_bytes
        self._open: dict[str, tuple[web.WebSocketResponse, asyncio.Event]] = {}  # by browser; set once it has ended

    async def _make_app(self) -> web.Application:
        app = web.Application()
        self.guard.protect(app)
        app.add_routes(
            [
                web.get("/", self._page),
                web.get("/ws", self.handle_websocket),
                web.post("/upload", self._upload),
                web.get("/download/{name}", self._download),
                web.get("/cjk-font", self._font),
                web.static("/static", self.statics_path),
                web.static("/own", _HERE / "static"),
            ]
        )
        app.on_shutdown.append(self.on_shutdown)
        return app

    async def runner(self) -> web.AppRunner:
        runner = web.AppRunner(await self._make_app(), access_log=None)  # an access log would hold the token
        await runner.setup()
        return runner

    async def on_shutdown(self, app: web.Application) -> None:
        await asyncio.gather(*map(self._end, list(self._open)))

    def _folder_of(self, request: web.Request) -> BrowserFolder:
        return BrowserFolder(self._folders / self.guard.browser(request))

    async def _page(self, request: web.Request) -> web.Response:
        template = jinja2.Template((_HERE / "templates" / "page.html").read_text("utf-8"), autoescape=True)
        words = {name: in_every_language(text, " / ") for name, text in _WORDS.items()}
        page = template.render(title=self.title, words=words, most_bytes=self._most_bytes)
        response = web.Response(text=page, content_type="text/html")
        self.guard.pair(request, response)
        return response

    async def _font(self, request: web.Request) -> web.FileResponse:
        return web.FileResponse(font_file())

    async def _end(self, browser: str) -> None:
        socket, ended = self._open[browser]
        if socket.prepared:
            await socket.close()
        await ended.wait()

    async def handle_websocket(self, request: web.Request) -> web.WebSocketResponse:
        browser = self.guard.browser(request)
        socket, ended = web.WebSocketResponse(heartbeat=15, timeout=1), asyncio.Event()
        while browser in self._open:  # a reload; the old session writes its draft before the new one looks for it
            await self._end(browser)
        if len(self._open) >= self._most_sessions:
            await socket.prepare(request)
            await socket.close(code=1013)  # "try again later"; a page cannot read a refused handshake's status
            return socket
        self._open[browser], own = (socket, ended), BrowserFolder(self._folders / browser)
        try:
            await socket.prepare(request)
            own.begin()
            if (zone := request.query.get("zone", "")) in available_timezones() and "timezone" not in own.recall():
                own.remember(timezone=zone)
            await self._run_session(socket, own, *(_cells(request.query.get(side)) for side in ("width", "height")))
        finally:
            own.end()
            del self._open[browser]
            ended.set()
        return socket

    async def _run_session(
        self, socket: web.WebSocketResponse, browser: BrowserFolder, width: int, height: int
    ) -> None:
        async def close() -> None:
            await socket.close()

        session = _Session(
            "",
            write_bytes=socket.send_bytes,
            write_str=socket.send_str,
            close=close,
            download_manager=self.download_manager,
        )
        session.arguments = [str(self._served), str(browser.folder), language(), *self._ports]
        await session.start(width, height)
        try:
            with suppress(ValueError, LookupError, TypeError, AttributeError, AssertionError, ConnectionError):
                await self._process_messages(socket, session)  # anything but our page's messages ends the session
        finally:
            await session.stop()

    async def _upload(self, request: web.Request) -> web.Response:
        """The body is the file itself; `name` is in the query."""
        browser, size = self._folder_of(request), 0
        too_large = web.HTTPRequestEntityTooLarge(self._most_bytes, request.content_length or 0)
        if (request.content_length or 0) > self._most_bytes:
            raise too_large
        if not browser.folder.is_dir() or browser.waiting >= _MOST_WAITING:
            raise web.HTTPConflict
        given = Path(request.query.get("name", "").replace("\\", "/"))
        name = safe_name(given.stem)[:60] + (f".{safe_name(given.suffix)[:10]}" if given.suffix else "")
        try:
            with browser.arriving(name) as path, path.open("wb") as file:
                async for chunk in request.content.iter_chunked(1 << 16):
                    if (size := size + file.write(chunk)) > self._most_bytes:
                        raise too_large
        except OSError:
            raise web.HTTPInsufficientStorage from None
        return web.Response(status=204)

    async def _download(self, request: web.Request) -> web.FileResponse:
        offered = {each.name: each for each in self._folder_of(request).outbox.glob("*")}
        if not (path := offered.get(request.match_info["name"])):
            raise web.HTTPNotFound
        disposition = f"attachment; filename*=UTF-8''{quote(path.name, safe='')}"
        return web.FileResponse(path, headers={"Content-Disposition": disposition})

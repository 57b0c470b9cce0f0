"""Lets in only a browser that has been paired, and only from our own page."""

import re
import secrets
from collections.abc import Awaitable, Callable

from aiohttp import web

from fieldlog.i18n import N_, in_every_language

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]

_HEADERS = {
    # The terminal writes its own style elements. Nothing may be fetched from anywhere else.
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
    "frame-ancestors 'none'; form-action 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}
_UNPAIRED = N_("Open the pairing link that fieldlog printed, or scan its QR code.")


class Guard:
    def __init__(self) -> None:
        self.token = secrets.token_urlsafe(24)
        # Cookies are shared between ports, and one computer may serve several ships.
        tag = secrets.token_hex(4)
        self._token_cookie, self._browser_cookie = f"fieldlog-{tag}", f"fieldlog-{tag}-browser"

    def _is_token(self, text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode("utf-8", "replace"), self.token.encode())

    def browser(self, request: web.Request) -> str:
        """A name for the browser that asks, fit for a folder."""
        name = request.cookies.get(self._browser_cookie, "")
        return name if re.fullmatch("[0-9a-f]{32}", name) else secrets.token_hex(16)

    def pair(self, request: web.Request, response: web.StreamResponse) -> None:
        for name, value in ((self._token_cookie, self.token), (self._browser_cookie, self.browser(request))):
            response.set_cookie(name, value, max_age=30 * 86400, httponly=True, samesite="Lax", secure=request.secure)

    def protect(self, app: web.Application) -> None:
        @web.middleware
        async def admit(request: web.Request, handler: Handler) -> web.StreamResponse:
            own = f"{request.scheme}://{request.host}"
            if request.headers.get("Origin", own) != own:
                raise web.HTTPForbidden
            if not (
                self._is_token(request.query.get("token")) or self._is_token(request.cookies.get(self._token_cookie))
            ):
                raise web.HTTPUnauthorized(text=in_every_language(_UNPAIRED, "\n"))
            return await handler(request)

        async def stamp(request: web.Request, response: web.StreamResponse) -> None:
            response.headers.update(_HEADERS)
            response.headers["Cache-Control"] = "private, no-cache"

        app.middlewares.append(admit)
        app.on_response_prepare.append(stamp)

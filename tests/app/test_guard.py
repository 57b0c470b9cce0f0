"""Who is let in, and what a paired browser may still not do."""

import ssl
from contextlib import asynccontextmanager
from datetime import UTC, datetime, timedelta

import aiohttp
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from yarl import URL

from browsing import served
from driving import driving
from fieldlog.tablet.serving import warnings
from fieldlog.tui.browser_folder import BrowserFolder
from yard import new_boat

ROUTES = ["/", "/ws", "/upload", "/download/a.pdf", "/cjk-font", "/static/js/textual.js", "/own/page.js", "/absent"]


@pytest.fixture(scope="module")
def link(tmp_path_factory):
    with (
        new_boat(tmp_path_factory.mktemp("served") / "F-3; echo &.fieldlog") as book,
        served(book.path, "--max-sessions", 1, "--max-upload", 1) as (link, said),
    ):
        assert "Warning" not in said
        yield URL(link)


@asynccontextmanager
async def paired(link):
    async with aiohttp.ClientSession(link.origin(), cookie_jar=aiohttp.CookieJar(unsafe=True)) as browser:
        assert (await browser.get("/", params=link.query)).status == 200
        yield browser


async def running(browser):
    socket, seen = await browser.ws_connect("/ws?width=80&height=40"), b""
    while b"Who is writing" not in seen:
        seen += await socket.receive_bytes(timeout=60)
    return socket


def test_it_listens_on_loopback(link):
    assert link.host == "127.0.0.1"


@pytest.mark.parametrize("query", ["", "?token=", "?token=wrong", "?token=%E8%86%9C"])
async def test_without_the_token_every_route_is_refused(link, query):
    async with aiohttp.ClientSession(link.origin()) as stranger:
        answers = {(await stranger.request(how, route + query)).status for route in ROUTES for how in ("GET", "POST")}
    assert answers == {401}


@pytest.mark.parametrize("origin", ["http://elsewhere.invalid", "null", "http://127.0.0.1:1"])
async def test_a_foreign_origin_is_refused_even_when_paired(link, origin):
    async with paired(link) as browser:
        assert {(await browser.get(route, headers={"Origin": origin})).status for route in ROUTES} == {403}
        with pytest.raises(aiohttp.WSServerHandshakeError, match="403"):
            await browser.ws_connect("/ws", origin=origin)


async def test_sessions_are_capped_but_a_reload_takes_its_own_place(link):
    async with paired(link) as first, paired(link) as second:
        old = await running(first)
        assert (await (await second.ws_connect("/ws")).receive()).data == 1013
        new = await running(first)
        async for _frame in old:
            pass
        assert old.closed
        await new.close()


async def test_uploads_are_capped_and_downloads_stay_in_the_browsers_own_folder(link):
    async def endless():
        for _n in range(20):
            yield b"x" * 100_000

    async with paired(link) as browser:
        assert (await browser.post("/upload?name=a.jpg", data=b"x")).status == 409  # no session yet
        while (socket := await browser.ws_connect("/ws")) and (await socket.receive()).data == 1013:
            pass  # the last test's session is still ending
        assert (await browser.post("/upload?name=../../a.jpg", data=b"x" * 10**6)).status == 204
        assert (await browser.post("/upload?name=a.jpg", data=b"x" * (10**6 + 1))).status == 413
        assert (await browser.post("/upload?name=a.jpg", data=endless())).status == 413
        for name in ("..%2Fpreferences.json", "..%5C..%5Cx", "%2E%2E"):
            assert (await browser.get(URL(f"/download/{name}", encoded=True))).status == 404
        await socket.close()


async def test_a_served_app_never_reads_a_typed_path(boat, tmp_path, photo):
    (browser := BrowserFolder(tmp_path / "visit")).begin()
    async with driving(boat.path, browser=browser) as user:
        user.app.open_form("document", {"category": "other", "title": "Plan", "file": str(photo)})
        await user.sees("choose the file with Attach")
        await user.keys("ctrl+s")
        await user.keys("f4")
        await user.sees("Tap Camera or File")
    assert not boat.entries("document")


async def test_a_certificate_gives_tls(boat, tmp_path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "localhost")])
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
    pem = serialization.Encoding.PEM
    (both := tmp_path / "yard.pem").write_bytes(
        certificate.sign(key, hashes.SHA256()).public_bytes(pem)
        + key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    trust = ssl.create_default_context(cafile=both)
    trust.check_hostname = False
    with served(boat.path, "--cert", both) as (link, _said):
        async with aiohttp.ClientSession() as browser:
            answer = await browser.get(link, ssl=trust)
    assert (answer.url.scheme, answer.status) == ("https", 200)
    assert all(cookie["secure"] and cookie["httponly"] for cookie in answer.cookies.values())


@pytest.mark.parametrize(("bound", "tls", "warned"), [("0.0.0.0", 0, 1), ("0.0.0.0", 1, 0), ("::1", 0, 0)])
def test_serving_a_network_without_tls_is_warned_of(bound, tls, warned):
    assert len(warnings([bound], tls=tls)) == warned


def test_a_bad_certificate_or_a_busy_port_is_named(run, boat, link, photo):
    status, _out, error = run("serve", boat.path, "--cert", photo)
    assert (status, "certificate" in error) == (2, True)
    status, _out, error = run("serve", boat.path, "--port", link.port)
    assert (status, "Cannot listen" in error) == (2, True)

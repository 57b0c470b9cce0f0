"""The yard's hub: the entries and attachments of many ships in PostgreSQL. It only ever reads and inserts.

A write is one message, which the server begins only once it has all of it and commits unasked. So a tablet that
falls asleep never holds a lock.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.store.file import FORMAT
from fieldlog.store.lines import Line

if TYPE_CHECKING:
    from psycopg import Connection

PATIENCE = 20  # seconds to wait for a lock
_TABLES = """
SELECT pg_advisory_xact_lock(hashtext('fieldlog'));
CREATE TABLE IF NOT EXISTS fieldlog_entry (
    ship text NOT NULL, id text NOT NULL, seq bigint GENERATED ALWAYS AS IDENTITY,
    format integer NOT NULL, body text NOT NULL, PRIMARY KEY (ship, id));
CREATE INDEX IF NOT EXISTS fieldlog_entry_first ON fieldlog_entry (ship) WHERE id = ship;
CREATE TABLE IF NOT EXISTS fieldlog_attachment (
    ship text NOT NULL, sha256 text NOT NULL, content bytea NOT NULL, PRIMARY KEY (ship, sha256));
"""
_PASSWORD = re.compile(r"://[^:/@]*:(.*)@|password\s*=\s*('(?:\\.|[^'])*'|[^\s&]*)", re.IGNORECASE | re.DOTALL)


def without_password(url: str) -> str:
    url = re.sub(r"(://[^:/@]*):.*@", r"\1@", url, flags=re.DOTALL)
    return re.sub(r"(?i)\b\w*password\s*=\s*('(?:\\.|[^'])*'|[^\s&]*)&?", "", url).rstrip("?& ")


class Hub:
    """A ship is known by the id of its first entry."""

    def __init__(self, connection: "Connection[Any]") -> None:
        self._db = connection
        self._db.execute(f"SET lock_timeout = '{PATIENCE}s'")
        if self._db.execute("SELECT to_regclass('fieldlog_attachment') IS NULL").fetchall()[0][0]:
            self._db.execute(_TABLES)

    def ships(self) -> list[tuple[str, str]]:
        """The id and body of each ship's first entry."""
        return self._db.execute("SELECT id, body FROM fieldlog_entry WHERE id = ship ORDER BY seq").fetchall()

    def ids(self, ship: str) -> list[str]:
        """In order of arrival, which puts parents first."""
        query = "SELECT string_agg(id, ' ' ORDER BY seq), max(format) FROM fieldlog_entry WHERE ship = %s"
        listed, version = self._db.execute(query, [ship]).fetchall()[0]
        if version and version > FORMAT:
            raise InputError(
                _("The hub holds this ship in the newer format {version}. Upgrade fieldlog.", version=version)
            )
        return str(listed or "").split()

    def bodies(self, ship: str, ids: Sequence[str]) -> list[tuple[str, str]]:
        query = "SELECT id, body FROM fieldlog_entry WHERE ship = %s AND id = ANY(%s) ORDER BY seq"
        return self._db.execute(query, [ship, list(ids)]).fetchall()

    def append(self, ship: str, lines: Sequence[Line]) -> None:
        from psycopg import ClientCursor

        # One sender at a time, or two that hold the same entries in different orders could deadlock.
        query = (
            "SELECT pg_advisory_xact_lock(hashtext(%s)); "
            "INSERT INTO fieldlog_entry (ship, format, id, body) SELECT %s, %s, id, body "
            "FROM unnest(%s::text[], %s::text[]) WITH ORDINALITY AS sent (id, body, n) "
            "ORDER BY n ON CONFLICT DO NOTHING"
        )
        with ClientCursor(self._db) as cursor:
            cursor.execute(query, [ship, ship, FORMAT, [line.id for line in lines], [line.body for line in lines]])

    def attachment_hashes(self, ship: str) -> set[str]:
        return {row[0] for row in self._db.execute("SELECT sha256 FROM fieldlog_attachment WHERE ship = %s", [ship])}

    def attachment(self, ship: str, sha256: str) -> bytes | None:
        query = "SELECT content FROM fieldlog_attachment WHERE ship = %s AND sha256 = %s"
        row = self._db.execute(query, [ship, sha256], binary=True).fetchone()
        return bytes(row[0]) if row else None

    def attach(self, ship: str, sha256: str, content: bytes) -> None:
        query = "INSERT INTO fieldlog_attachment (ship, sha256, content) VALUES (%s, %s, %b) ON CONFLICT DO NOTHING"
        self._db.execute(query, [ship, sha256, content])


@contextmanager
def connected(url: str) -> Iterator[Hub]:
    try:
        import psycopg
    except ImportError:
        raise InputError(_("The hub needs psycopg. Install fieldlog with its hub extra: fieldlog[hub].")) from None
    if not url.startswith(("postgresql://", "postgres://")):
        raise InputError(_("A hub's address begins with postgresql://."))
    options: dict[str, Any] = {"connect_timeout": 10, "keepalives_idle": 10, "keepalives_interval": 5}
    try:
        with psycopg.connect(url, autocommit=True, client_encoding="utf8", **options) as connection:
            yield Hub(connection)
    except psycopg.errors.LockNotAvailable:
        text = _("The hub at {url} is held up by another sender. Nothing is lost; sync again later.")
        raise InputError(text.format(url=without_password(url))) from None
    except (psycopg.Error, UnicodeError) as error:
        cause = " ".join(str(error).split())
        for secret in (each for match in _PASSWORD.findall(url) for each in match if each):
            # libpq quotes pieces of an address that it cannot parse.
            for piece in filter(None, {secret, unquote(secret), *re.split("[@/:?]", secret)}):
                cause = re.sub(rf"(?<!\w){re.escape(piece)}(?!\w)", "***", cause)
        text = _("The hub at {url} failed: {cause} Nothing is lost; sync again to go on.")
        raise InputError(text.format(url=without_password(url), cause=cause.rstrip(".") + ".")) from None

"""One SQLite file: opening it, writing to it in whole transactions, and saying plainly why that failed."""

import json
import os
import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from functools import cache
from itertools import chain, compress
from pathlib import Path
from typing import Any, Self

from sqlalchemy import ClauseElement, Executable, NullPool, create_engine, delete, event, insert, select, text
from sqlalchemy.dialects import sqlite
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.sql.compiler import SQLCompiler

from fieldlog.errors import DamagedFileError, InputError
from fieldlog.i18n import _
from fieldlog.resources import data_folder
from fieldlog.store.lines import Line
from fieldlog.store.tables import AMENDMENT, ATTACHMENT, ENTRY, HEAD, SCRATCH, STAGING

FORMAT = 2  # the number of the last migration in db/versions
_LAST_FORMAT = 256  # a file that states a higher one is damaged
APPLICATION_ID = 0x464C4F47  # "FLOG"
PATIENCE = 15.0  # seconds to wait for another program's write
LAST = "\U0010ffff"  # sorts after any text that begins alike

_MIGRATING = threading.Lock()  # Alembic keeps its context in a global
_HEADS, _ADD_HEAD, _DROP_HEADS = select(HEAD.c.id).order_by(HEAD.c.id), insert(HEAD), delete(HEAD)
_MARK = text("SELECT max((SELECT coalesce(max(seq), 0) FROM entry), (SELECT coalesce(max(last), 0) FROM staging))")
_COLUMNS = ENTRY.columns.keys()
PAGE_SIZE = 16384  # bytes; an import is a sixth slower with the usual 4096
AT_ONCE = 4000  # entries to a statement


def _adding(columns: Mapping[str, Sequence[object]]) -> tuple[str, tuple[object, ...]]:
    """An import is mostly this statement and its values, so one that all rows share is given once.

    OR FAIL spares it a journal of its own: any error undoes the whole write.
    """
    shared = {name: first for name, cells in columns.items() if cells.count(first := cells[0]) == len(cells)}
    shared.pop("seq", None)  # a lone row needs a value of its own too
    own = {name: cells for name, cells in columns.items() if name not in shared}
    rows = ", ".join([f"({', '.join('?' * len(own))})"] * len(own["seq"]))
    into = f"{ENTRY.name} ({', '.join([*shared, *own])})"
    values = (*shared.values(), *chain.from_iterable(zip(*own.values(), strict=True)))
    return f"INSERT OR FAIL INTO {into} SELECT {'?, ' * len(shared)}* FROM (VALUES {rows})", values


def _explain(path: Path, error: BaseException) -> InputError:
    name = getattr(error, "sqlite_errorname", "")
    causes = {
        "SQLITE_BUSY": _("{path} is locked by another program. Nothing was written; try again."),
        "SQLITE_READONLY_DBMOVED": _("{path} was restored or replaced. Nothing was written; open it again."),
        "SQLITE_READONLY": _("{path} is read-only. Nothing was written."),
        "SQLITE_FULL": _("The disk that holds {path} is full. Nothing was written."),
        "SQLITE_IOERR": _("The disk that holds {path} is full or failing. Nothing was written."),
        "SQLITE_CANTOPEN": _("{path} cannot be opened or written. Check its permissions and its folder's."),
        "SQLITE_NOTADB": _("{path} is not a fieldlog logbook. If it was one, run fieldlog restore on it."),
    }
    cause = next((text for code, text in causes.items() if name.startswith(code)), None)
    if cause:
        return InputError(cause.format(path=path))
    damaged = _("{path} is damaged or truncated ({cause}). Run fieldlog restore on it.")
    return DamagedFileError(damaged.format(path=path, cause=error))


def journal_of(path: Path) -> Path:
    return path.with_name(f"{path.name}-journal")


def refuse_newer(path: Path, version: int) -> None:
    if FORMAT < version < _LAST_FORMAT:
        raise InputError(_("{path} has the newer format {version}. Upgrade fieldlog.", path=path, version=version))


def stated_format(path: Path) -> int:
    """From the header alone, for a file that SQLite may not open; 0 if that is gone."""
    with path.open("rb") as file:
        header = file.read(72)
    return int.from_bytes(header[60:64]) if int.from_bytes(header[68:]) == APPLICATION_ID else 0


@contextmanager
def to_be_replaced(path: Path) -> Iterator[None]:
    """Keeps other programs out of a file, however damaged, and removes its journal, which would spoil the next."""
    with closing(sqlite3.connect(path, timeout=0)) as holder:
        try:
            holder.execute("BEGIN EXCLUSIVE")
        except UnicodeError:
            pass  # as SQLite quotes a spoiled schema
        except sqlite3.Error as error:
            if error.sqlite_errorname.startswith("SQLITE_BUSY"):
                raise _explain(path, error) from None
        if os.name == "nt":  # where an open file cannot be replaced, which keeps them out as well
            holder.close()
        journal_of(path).unlink(missing_ok=True)
        yield


@cache
def _compiled(statement: ClauseElement) -> tuple[str, dict[str, object]]:
    compiled = SQLCompiler(sqlite.dialect(paramstyle="named"), statement)
    return str(compiled), {name: each.value for each, name in compiled.bind_names.items()}


class Store:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.lock = threading.RLock()
        self._unwritable = ""  # why, for a file that is read in an older format
        self.migration_backup: Path | None = None  # if opening it changed its format
        self._engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(path, timeout=PATIENCE, check_same_thread=False),
            poolclass=NullPool,
            isolation_level="AUTOCOMMIT",  # so that reading never holds a lock; `writing` begins by hand
        )
        event.listen(self._engine, "handle_error", self._refuse)
        self._connection = self._engine.connect()
        self._sqlite: sqlite3.Connection = self._connection.connection.driver_connection  # type: ignore[assignment]
        try:
            # A late spill keeps a large import from locking readers out before it commits.
            for pragma in ("synchronous = FULL", "cache_size = -8000", "cache_spill = -100000", "trusted_schema = OFF"):
                self._connection.exec_driver_sql(f"PRAGMA {pragma}")
        except InputError:
            self.close()
            raise

    def _refuse(self, context: ExceptionContext) -> None:
        if isinstance(error := context.original_exception, sqlite3.ProgrammingError | sqlite3.IntegrityError):
            return  # our mistake, not the user's
        if isinstance(error, sqlite3.Error | UnicodeDecodeError | MemoryError):
            raise _explain(self.path, error) from None

    @classmethod
    def create(cls, path: Path) -> Self:
        store = cls(path)
        store._connection.exec_driver_sql(f"PRAGMA page_size = {PAGE_SIZE}")
        store._migrate()
        return store

    @classmethod
    def open(cls, path: Path, before_migration: Callable[["Store"], Path | None] | None = None) -> Self:
        """An older format is migrated if there is a `before_migration` to back it up, and both can be written.

        Otherwise it is read as it is, and refuses every write.
        """
        try:
            if not path.is_file():
                raise InputError(_("There is no logbook at {path}.", path=path))
        except OSError as error:
            raise InputError(_("Cannot read {path}: {cause}", path=path, cause=error.strerror)) from None
        store = cls(path)
        try:
            if store.pragma("application_id") != APPLICATION_ID:
                raise InputError(
                    _("{path} is not a fieldlog logbook. If it was one, run fieldlog restore on it.", path=path)
                )
            refuse_newer(path, version := store.pragma("user_version"))
            if not 0 < version <= FORMAT:
                raise _explain(path, ValueError(_("its header is spoiled")))
            if path.stat().st_size % store.pragma("page_size"):
                raise _explain(path, ValueError(_("its last page is cut short")))
            if version < FORMAT:
                store._bring_up_to_date(before_migration)
        except BaseException:
            store.close()
            raise
        return store

    def _bring_up_to_date(self, back_up: Callable[["Store"], Path | None] | None) -> None:
        self._connection.exec_driver_sql(f"CREATE TEMP TABLE staging ({', '.join(STAGING.columns.keys())})")
        try:
            if not back_up:
                raise InputError(_("{path} is read-only. Nothing was written.", path=self.path))
            with self.writing():
                pass  # so that a file which cannot be written is not backed up at every opening
            backup = back_up(self)
            with self.writing():
                self._connection.exec_driver_sql("DROP TABLE temp.staging")
                self._migrate()
            self.migration_backup = backup
        except DamagedFileError:
            raise
        except InputError as error:
            self._unwritable = str(error)

    def _migrate(self) -> None:
        from alembic import command
        from alembic.config import Config

        config = Config(attributes={"connection": self._connection})
        config.set_main_option("script_location", str(data_folder("db")).replace("%", "%%"))
        with self.writing(), _MIGRATING:
            command.upgrade(config, "head")
            self._connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
            self._connection.exec_driver_sql(f"PRAGMA user_version = {FORMAT}")

    def close(self) -> None:
        with self.lock:
            self._connection.close()
            self._engine.dispose()

    @property
    def is_writing(self) -> bool:
        return self._sqlite.in_transaction

    def pragma(self, name: str) -> Any:
        return self.rows(text(f"PRAGMA {name}"))[0][0]

    def execute(self, statement: Executable) -> None:
        with self.writing():
            self._connection.execute(statement)

    def rows(self, statement: Executable, **parameters: object) -> Sequence[Any]:
        with self.lock:
            if self._connection.closed:
                raise InputError(_("{path} has been closed.", path=self.path))
            return self._connection.execute(statement, parameters).all()

    def tuples(self, statement: ClauseElement, **parameters: object) -> list[Any]:
        """As `rows`, for a constant statement that is run very often: it goes straight to the driver."""
        sql, constants = _compiled(statement)
        with self.lock:
            if self._connection.closed:
                raise InputError(_("{path} has been closed.", path=self.path))
            try:
                return self._sqlite.execute(sql, constants | parameters).fetchall()
            except (sqlite3.Error, UnicodeDecodeError, MemoryError) as error:
                raise _explain(self.path, error) from None

    def mark(self) -> int:
        """The `seq` of the last arrival. As entries are only added, it names one state of this copy."""
        return int(self.rows(_MARK)[0][0])

    def heads(self) -> list[str]:
        return [row[0] for row in self.rows(_HEADS)]

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All that is written inside is on the disk when the block ends, or none of it is."""
        with self.lock:
            if self._connection.closed:
                raise InputError(_("{path} has been closed.", path=self.path))
            if self._unwritable:
                raise InputError(self._unwritable)
            if self._sqlite.in_transaction:
                yield
                return
            self._connection.exec_driver_sql("BEGIN IMMEDIATE")
            try:
                yield
                self._connection.exec_driver_sql("COMMIT")
            except BaseException:
                self._sqlite.rollback()
                raise

    def append(self, lines: Sequence[Line], followed: Iterable[str] = ()) -> None:
        """Add new entries, parents first. `followed` names any of them that an earlier arrival has as a parent."""
        if lines:
            with self.writing():
                self.insert(lines)
                self.move_heads((line.id for line in lines), chain(followed, *(line.parents for line in lines)))

    def insert(self, lines: Sequence[Line]) -> None:
        """The first half of `append`."""
        with self.writing():
            most = min(AT_ONCE, self._sqlite.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) // len(_COLUMNS))
            first = self.mark() + 1
            columns: dict[str, Sequence[Any]] = dict(zip(Line._fields, zip(*lines, strict=True), strict=True))
            columns["seq"] = range(first, first + len(lines))
            for n in range(0, len(lines), most):
                self._connection.exec_driver_sql(*_adding({name: columns[name][n : n + most] for name in _COLUMNS}))
            amending = compress(enumerate(lines, first), columns["amends"])
            if amended := [{"target": target, "seq": seq} for seq, line in amending for target in set(line.amends)]:
                self._connection.execute(insert(AMENDMENT), amended)

    def move_heads(self, added: Iterable[str], followed: Iterable[str]) -> None:
        with self.writing():
            heads = {*self.heads(), *added}.difference(followed)
            self._connection.execute(_DROP_HEADS)
            self._connection.execute(_ADD_HEAD, [{"id": head} for head in heads])

    def attach(self, sha256: str, content: bytes) -> None:
        with self.writing():
            self._connection.execute(
                insert(ATTACHMENT).prefix_with("OR IGNORE"), {"sha256": sha256, "content": content}
            )

    def attachment(self, sha256: str) -> bytes | None:
        rows = self.rows(select(ATTACHMENT.c.content).where(ATTACHMENT.c.sha256 == sha256))
        return rows[0][0] if rows and isinstance(rows[0][0], bytes) else None

    def attachment_hashes(self) -> set[str]:
        return {row[0] for row in self.rows(select(ATTACHMENT.c.sha256))}

    def recall(self, prefix: str) -> dict[str, Any]:
        """The notes whose keys begin with `prefix`, by the rest of the key."""
        rows = self.rows(select(SCRATCH).where(SCRATCH.c.key >= prefix, SCRATCH.c.key < prefix + LAST))
        try:
            return {key.removeprefix(prefix): json.loads(value) for key, value in rows}
        except ValueError:
            return {}

    def note(self, notes: Mapping[str, object]) -> None:
        """Keep notes outside the record. None drops one."""
        with self.writing():
            for key, value in notes.items():
                self._connection.execute(delete(SCRATCH).where(SCRATCH.c.key == key))
                if value is not None:
                    self._connection.execute(insert(SCRATCH), {"key": key, "value": json.dumps(value)})

    @contextmanager
    def impatient(self) -> Iterator[None]:
        """For writes that are better skipped than waited for."""
        with self.lock:
            self.pragma("busy_timeout = 50")
            try:
                yield
            finally:
                self.pragma(f"busy_timeout = {PATIENCE * 1000:.0f}")

    def copy_to(self, path: Path) -> None:
        """A consistent copy, even while other programs write."""
        try:
            with self.lock, closing(sqlite3.connect(path)) as target:
                self._sqlite.backup(target)
        except sqlite3.Error as error:
            raise _explain(path.parent, error) from None

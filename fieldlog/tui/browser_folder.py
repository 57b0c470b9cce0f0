"""One browser's folder on the serving computer. Besides it, a served app touches only logbooks and signing keys."""

import json
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fieldlog.instruments.ports import Port
from fieldlog.records.names import natural


class BrowserFolder:
    def __init__(self, folder: Path, ships: Path | None = None, ports: Sequence[Port] = ()) -> None:
        self.ports = ports  # those that the serving computer offers
        self.folder, self.ships = folder, ships  # the folder of logbooks, where more than one is served
        self.outbox = folder / "outbox"  # what the browser may download
        self._inbox, self._taken = folder / "inbox", folder / "taken"
        self._preferences = folder / "preferences.json"

    def logbooks(self) -> list[Path]:
        found = (each for each in (self.ships.glob("*.fieldlog") if self.ships else ()) if not each.is_symlink())
        return sorted(filter(Path.is_file, found), key=lambda each: natural(each.name))

    def begin(self) -> None:
        for folder in (self.outbox, self._inbox):
            folder.mkdir(parents=True, exist_ok=True)

    def end(self) -> None:
        """No report stays behind. An upload does, as opening the camera may drop the connection."""
        for folder in (self.outbox, self._taken):
            shutil.rmtree(folder, ignore_errors=True)

    def recall(self) -> dict[str, Any]:
        with suppress(OSError, ValueError):
            return dict(json.loads(self._preferences.read_text("utf-8")))
        return {}

    def remember(self, **values: object) -> None:
        with suppress(OSError):
            self._preferences.write_text(json.dumps(self.recall() | values), "utf-8")

    @property
    def waiting(self) -> int:
        return len(list(self._inbox.glob("*")))

    @contextmanager
    def arriving(self, name: str) -> Iterator[Path]:
        """Yield a path to write. The app sees the file only once it is whole."""
        folder = self.folder / secrets.token_hex(8)
        folder.mkdir()
        try:
            yield folder / name
            folder.rename(self._inbox / folder.name)
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def take(self) -> Path | None:
        """The next upload. It lasts until another is taken."""
        if arrived := next(self._inbox.glob("*/*"), None):
            shutil.rmtree(self._taken, ignore_errors=True)
            with suppress(OSError):
                return arrived.parent.rename(self._taken) / arrived.name
        return None

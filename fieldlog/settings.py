"""What this user's fieldlog remembers: their name, recent logbooks, the theme, and where their signing keys lie."""

import json
import os
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from platformdirs import user_config_path

from fieldlog.errors import InputError
from fieldlog.files import safe_name, whole_file


def folder() -> Path:
    return Path(os.environ.get("FIELDLOG_HOME") or user_config_path("fieldlog", appauthor=False))


def recall() -> dict[str, Any]:
    try:
        return dict(json.loads((folder() / "settings.json").read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return {}


def remember(**values: object) -> None:
    """A convenience, so it never fails."""
    if (settings := recall()) != (changed := settings | values):
        with suppress(OSError, InputError):
            folder().mkdir(parents=True, exist_ok=True)
            with whole_file(folder() / "settings.json") as scratch:
                scratch.write_text(json.dumps(changed, indent=1), "utf-8")


def user(given: str | None = None) -> str | None:
    return given or os.environ.get("FIELDLOG_USER") or recall().get("user")


def recent() -> list[Path]:
    return [path for each in recall().get("recent", ()) if (path := Path(each)).is_file()]


def remember_logbook(path: Path) -> None:
    remember(recent=[str(each) for each in dict.fromkeys([path.resolve(), *recent()])][:8])


def keys_of(name: str) -> list[Path]:
    """The newest first."""
    first = key_path(name)
    later = takewhile(Path.is_file, (first.with_stem(f"{first.stem}-{n}") for n in count(2)))
    return [each for each in (first, *later) if each.is_file()][::-1]


def key_path(name: str) -> Path:
    with suppress(OSError):  # writing the key will name the cause
        (folder() / "keys").mkdir(parents=True, exist_ok=True)
    return folder() / "keys" / f"{safe_name(name.casefold())}.pem"

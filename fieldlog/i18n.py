"""English and Japanese, through the gettext catalogues in `locale/`."""

import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from fieldlog.resources import PACKAGE

LANGUAGES = ("en", "ja")

_default = "en"
# A report may be written in one language on a worker while the screen goes on in another.
_override: ContextVar[str | None] = ContextVar("language", default=None)


def language() -> str:
    return _override.get() or _default


def set_language(code: str | None) -> None:
    """Choose the program's language; None takes it from the locale."""
    global _default
    _default = code or _locale_language()


@contextmanager
def speaking(code: str) -> Iterator[None]:
    token = _override.set(code)
    try:
        yield
    finally:
        _override.reset(token)


def _locale_language() -> str:
    names = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    try:
        name = next(filter(None, names), None) or locale.getlocale()[0] or ""  # Windows says "Japanese_Japan"
    except ValueError:
        name = ""
    return "ja" if name.lower().startswith("ja") else "en"


@cache
def _catalogue(code: str) -> dict[tuple[str | None, str], str]:
    import polib

    messages = polib.pofile(str(PACKAGE / "locale" / f"{code}.po"), encoding="utf-8")
    return {(message.msgctxt, message.msgid): message.msgstr for message in messages if message.msgstr}


def translate(text: str, code: str, context: str | None = None) -> str:
    return text if code == "en" else _catalogue(code).get((context, text), text)


def in_every_language(text: str, between: str) -> str:
    """For a reader whose language is not known."""
    return between.join(dict.fromkeys(translate(text, code) for code in LANGUAGES))


def _(text: str, /, **values: object) -> str:
    """Translate `text` and fill in its {placeholders}. Users' text goes in `values`, never in `text`."""
    translated = translate(text, language())
    return translated.format(**values) if values else translated


def N_(text: str) -> str:  # noqa: N802  (gettext's customary name)
    """Mark `text` for the catalogue; it is translated where it is shown."""
    return text

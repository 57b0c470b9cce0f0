"""Lists every message that needs a translation, and brings the catalogues into line with the list."""

import ast
import shutil
import tomllib
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import polib

from fieldlog import Logbook
from fieldlog.i18n import LANGUAGES
from fieldlog.records import KINDS, Record
from fieldlog.records.planning import Batch, LayupPlan
from fieldlog.records.specs import Choice, Many
from fieldlog.records.stored import Newer
from fieldlog.resources import PACKAGE
from fieldlog.rules.pack import shipped_files

Message = tuple[str | None, str]  # a context, and the English

_PACK_WORDS = ("title", "text", "reading")


def _in_code() -> Iterator[Message]:
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = (each for each in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(each, ast.Call))
        for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
            if isinstance(call.func, ast.Name) and call.func.id in ("_", "N_"):
                yield from ((None, str(each.value)) for each in call.args[:1] if isinstance(each, ast.Constant))


def _in_records() -> Iterator[Message]:
    kinds: list[type[Record]] = [*KINDS.values(), Newer, Batch, LayupPlan]
    for kind in kinds:
        yield None, kind.heading
        for spec in kind.specs().values():
            yield from ((None, text) for text in (spec.label, spec.help) if text)
            if isinstance(choice := spec.each if isinstance(spec, Many) else spec, Choice):
                yield from ((choice.label, choice.english(option)) for option in choice.options)


def _in_table(table: dict[str, object]) -> Iterator[Message]:
    for name, value in table.items():
        if isinstance(value, dict):
            yield from _in_table(value)
        elif name in _PACK_WORDS and isinstance(value, str):
            yield None, value


def _released_packs() -> Iterator[bytes]:
    """A logbook keeps its pack, so their words stay in the catalogues for good."""
    for path in sorted((PACKAGE.parent / "tests" / "frozen").glob("*.fieldlog")):
        with TemporaryDirectory() as folder, Logbook.open(shutil.copy(path, folder)) as book:
            yield from (book.attachment(file) for pack in book.entries("pack") for file in pack.attachments)


def messages() -> list[Message]:
    packs = (tomllib.loads(each.decode("utf-8")) for each in (*shipped_files().values(), *_released_packs()))
    return list(dict.fromkeys([*_in_records(), *_in_code(), *(each for pack in packs for each in _in_table(pack))]))


def catalogues() -> list[Path]:
    return [PACKAGE / "locale" / f"{code}.po" for code in LANGUAGES if code != "en"]


def main() -> None:
    for path in catalogues():
        catalogue = polib.pofile(str(path), encoding="utf-8", wrapwidth=0)
        known: dict[Message, polib.POEntry] = {(each.msgctxt, each.msgid): each for each in catalogue}
        wanted = [known.pop(each, polib.POEntry(msgctxt=each[0], msgid=each[1])) for each in messages()]
        catalogue[:] = wanted
        catalogue.save(newline="\n")
        print(f"{path.name}: {len(catalogue.untranslated_entries())} of {len(catalogue)} messages to translate")


if __name__ == "__main__":
    main()

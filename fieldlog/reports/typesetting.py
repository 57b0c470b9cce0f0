"""From data to PDF/A-3b. Users' text reaches the templates as JSON strings, so it is never read as markup."""

import json
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cache, lru_cache, partial
from itertools import count
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.resources import data_folder, font_file

Printed = str | list[str]  # a line may break between the pieces of a list

# Latin, Greek and Cyrillic letters that the typesetter's own fonts supply where Noto Sans CJK has none.
_FALLBACK = (range(0xA0, 0x250), range(0x384, 0x3CF), range(0x400, 0x483), range(0x1E00, 0x1F00))
_SELECTORS = (range(0xFE00, 0xFE10), range(0xE0100, 0xE01F0))  # they pick a variant of the character before
_CODE = re.compile(r"[^\s\u2e80-\uffff]{20,}|(?=[A-Za-z_]*\d|[A-Z_]{14})\w{14,}", re.ASCII)
_AT_ONCE = 2  # files; a full volume takes half a gigabyte
_TYPESET = "import json, os, sys, typst; typst.compile(**json.loads(sys.argv[1])); os._exit(0)"


@cache
def _glyphs() -> frozenset[int]:
    from fontTools.ttLib import TTFont

    with TTFont(font_file(), lazy=True) as font:
        return frozenset(font.getBestCmap())


@cache
def _drawn(char: str, fallback: bool) -> str:
    if char.isspace():
        return char if char in "\n\u3000" else " "
    spare = any(ord(char) in each for each in (*_SELECTORS, *(_FALLBACK if fallback else ())))
    if unicodedata.category(char)[0] != "C" and (spare or ord(char) in _glyphs()):
        return char
    return f"[U+{ord(char):04X}]"


def drawable(text: str, *, fallback: bool = True) -> str:
    """With each character that has no glyph named in its place: one would abort a PDF/A."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(_drawn(char, fallback) for char in unicodedata.normalize("NFC", text))


@lru_cache(maxsize=4096)
def printed(text: str) -> Printed:
    """A long code comes in pieces, or it would overprint the next cell."""
    text = drawable(text)
    cuts = [cut for code in _CODE.finditer(text) for cut in range(code.start() + 4, code.end(), 4)]
    return [text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True)] if cuts else text


def typeset(
    template: str, jobs: Mapping[Path, object], folder: Path, progress: Callable[[int], object] | None = None
) -> None:
    """`jobs` has the data for each file to write, and `folder` the files that the data names."""
    for each in data_folder("exports").glob("*.typ"):
        shutil.copyfile(each, folder / each.name)
    pool = ThreadPoolExecutor(min(_AT_ONCE, os.cpu_count() or 1))
    try:
        causes = pool.map(partial(_set, template, folder), count(1), jobs, jobs.values())
        for done, cause in enumerate(causes, 1):
            if cause:
                raise InputError(_("The report could not be typeset: {cause}", cause=cause))
            if progress:
                progress(done)
    finally:
        pool.shutdown(cancel_futures=True)


def _set(template: str, folder: Path, number: int, out: Path, data: object) -> str | None:
    """Returns why it failed, if it did. A process of its own gives the typesetter's memory back."""
    (folder / f"data{number}.json").write_text(json.dumps(data, ensure_ascii=False), "utf-8")
    options = {
        "input": str(folder / template),
        "output": str(folder / f"out{number}.pdf"),
        "sys_inputs": {"data": f"data{number}.json"},
        "font_paths": [str(font_file(weight).parent) for weight in ("regular", "bold")],
        "ignore_system_fonts": True,
        "pdf_standards": "a-3b",
        "pdf_tags": False,  # tags make a file 17 times the size
    }
    command = [sys.executable, "-c", _TYPESET, json.dumps(options)]
    done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, check=False)
    if done.returncode:
        return done.stderr.decode("utf-8", "replace").strip().rpartition("\n")[2] or str(done.returncode)
    shutil.copyfile(folder / f"out{number}.pdf", out)
    return None

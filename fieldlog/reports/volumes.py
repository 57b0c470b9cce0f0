"""Parts a long report into volumes, between tanks, and typesets them so that the first can give the others' pages."""

import csv
import re
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from math import ceil
from pathlib import Path

import pypdfium2 as pdfium

from fieldlog.files import whole_file
from fieldlog.i18n import LANGUAGES, N_, _, translate
from fieldlog.reports.pdf_builder import PAGE, Block, PdfBuilder
from fieldlog.reports.typesetting import typeset

VOLUME = 360 * PAGE  # lines; the typesetter's memory grows with them
_NUMBERED = N_("Volume {number} of {count}")


def _with_lines(blocks: Iterable[Block]) -> Iterator[tuple[Block, int]]:
    """Each with the lines that it takes, and any that it leaves blank by starting a page."""
    used = 0
    for block in blocks:
        lines = block["lines"] + (-used % PAGE if block.get("page") else 0)
        used += lines
        yield block, lines


def length(blocks: Iterable[Block]) -> int:
    return sum(lines for _block, lines in _with_lines(blocks))


def _split(blocks: Sequence[Block]) -> Iterator[list[Block]]:
    """Each ends before a heading if it can, and the next repeats the headings that it continues."""
    volume: list[Block] = []
    above: dict[int, Block] = {}
    used = 0
    for block, lines in _with_lines(blocks):
        if is_heading := block["sort"] == "heading":
            above = {level: each for level, each in above.items() if level < block["level"]}
        if used + lines > VOLUME * (1 if is_heading else 1.2) and volume and volume[-1]["sort"] != "heading":
            yield volume
            volume, used = [each | {"anchor": "", "page": False} for each in above.values()], 0
        if is_heading:
            above[block["level"]] = block
        volume.append(block)
        used += lines
    yield volume


def volumes_of(blocks: Sequence[Block], tanks: Sequence[Sequence[Block]] = ()) -> list[list[Block]]:
    """`blocks`, and then the `tanks` in volumes of about one size."""
    volumes, sizes = list(_split(blocks)), list(map(length, tanks))
    left, count, packed, used = sum(sizes), ceil(sum(sizes) / VOLUME), list[Block](), 0
    for n, (tank, size) in enumerate(zip(tanks, sizes, strict=True), 1):
        packed, used = [*packed, *tank], used + size
        following = sizes[n] if n < len(sizes) else 0
        if not following or used + following > VOLUME or used + following / 2 > left / max(count, 1):
            volumes += _split(packed)
            left, count, packed, used = left - used, count - 1, [], 0
    return volumes


def _with_files(pdf: PdfBuilder, blocks: Sequence[Block]) -> list[Block]:
    """With its rows joined into tables, and no file twice."""
    tables: dict[str, list[Block]] = {}
    for block in (each for each in blocks if each["sort"] == "rows"):
        tables.setdefault(block["name"], []).append(block)
    with pdf.aside() as joined:
        for name, parts in tables.items():
            with (path := pdf.new_file(".csv")).open("w", encoding="utf-8-sig", newline="") as file:
                csv.writer(file).writerow(parts[0]["header"])
                for part in parts:
                    with (pdf.folder / part["file"]).open(encoding="utf-8", newline="") as rows:
                        shutil.copyfileobj(rows, file)
            pdf.embed(path, name, parts[0]["text"], "text/csv")
    files = {each["name"]: each for each in (*blocks, *joined) if each["sort"] == "embed"}
    return [*(each for each in blocks if each["sort"] not in ("rows", "embed")), *files.values()]


def _anchors(blocks: Sequence[Block]) -> Iterator[str]:
    for block in blocks:
        yield from filter(None, (block.get("anchor"), *(row[2] for row in block.get("rows", ()))))


def _cited(blocks: Sequence[Block]) -> Iterator[str]:
    """The anchors whose pages they give."""
    for block in blocks:
        cells = (cell for row in block.get("rows", ()) for cell in row[0] if isinstance(cell, dict))
        yield from (anchor for cell in cells for anchor in cell.get("anchors", ()))


def _pages_of(path: Path, blocks: Sequence[Block]) -> dict[str, int]:
    """Of each heading's anchor, from the volume's own bookmarks."""
    anchors = [each["anchor"] for each in blocks if each["sort"] == "heading"]
    with closing(pdfium.PdfDocument(path)) as document:
        pages = [each.get_dest().get_index() + 1 for each in document.get_toc()]
    return dict(zip(anchors, pages, strict=True)) if len(pages) == len(anchors) else {}


def write_volumes(
    pdf: PdfBuilder,
    volumes: Sequence[Sequence[Block]],
    data: Mapping[str, object],
    out: Path,
    progress: Callable[[int, int], object],
) -> list[Path]:
    """All of them, or none."""
    count, pages = len(volumes), dict[str, int]()
    homes = {anchor: number for number, blocks in enumerate(volumes, 1) for anchor in _anchors(blocks)}

    def job(number: int) -> dict[str, object]:
        def place(anchor: str, home: int) -> str:
            return f"{home}:{pages[anchor]}" if anchor in pages else _("Volume {number}", number=home)

        blocks = volumes[number - 1]
        away = (each for each in _cited(blocks) if homes.get(each, number) != number)
        return {
            **data,
            "blocks": _with_files(pdf, blocks),
            "volume": _(_NUMBERED, number=number, count=count) if count > 1 else None,
            "elsewhere": {each: place(each, homes[each]) for each in away},
        }

    paths = [_path_of(out, number) for number in range(1, count + 1)]
    with ExitStack() as stack:
        first, *later = (stack.enter_context(whole_file(each)) for each in paths)
        typeset(
            "report.typ",
            {path: job(n) for n, path in enumerate(later, 2)},
            pdf.folder,
            lambda done: progress(done, count),
        )
        for path, blocks in zip(later, volumes[1:], strict=True):
            pages |= _pages_of(path, blocks)
        typeset("report.typ", {first: job(1)}, pdf.folder)
    _remove_from(out, count + 1)
    return paths


def _path_of(out: Path, number: int) -> Path:
    return out.with_stem(f"{out.stem}-{number}") if number > 1 else out


def _remove_from(out: Path, number: int) -> None:
    """The volumes of an earlier, longer report. A file that only has such a name is left alone."""
    with suppress(OSError, pdfium.PdfiumError):
        while (path := _path_of(out, number)).is_file():
            with closing(pdfium.PdfDocument(path)) as document:
                text = "".join(document[0].get_textpage().get_text_range().split())
            marks = (translate(_NUMBERED, code).format(number=number, count=r"\d+") for code in LANGUAGES)
            if not any(re.search(mark.replace(" ", ""), text) for mark in marks):
                return
            path.unlink()
            number += 1

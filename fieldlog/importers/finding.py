"""From a file's bytes to the tables that it holds of one kind, and what else is in it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.importers.captures import capture
from fieldlog.importers.headers import SEARCHED, holds_readings
from fieldlog.importers.headings import FILM, Headings
from fieldlog.importers.layout import Layout
from fieldlog.importers.options import Options, UndecidedError
from fieldlog.importers.sources import SEPARATORS, decoded, encoding_of, is_binary, is_spreadsheet, not_a_table, split
from fieldlog.importers.spreadsheets import sheets
from fieldlog.importers.tables import Tables, is_whole
from fieldlog.importers.vocabulary import says
from fieldlog.instruments.lines import GAUGE_LINE
from fieldlog.records.coating import Dft
from fieldlog.records.names import key, suggest

_CODE_PAGES = ("cp932", "cp949", "gb18030", "cp950")


@dataclass
class Found:
    layouts: list[Layout] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)  # what, and why
    code_page: str | None = None  # if it was only inferred

    def take(self, tables: Tables) -> None:
        self.layouts += tables.layouts
        if tables.sheet and not tables.layouts:
            self.left_out.append((_("Sheet {name}", name=tables.sheet), _("it holds no such table")))
        else:
            self.left_out += ((place_of(tables.sheet, lines), why) for lines, why in tables.left_out)

    def leave_out(self, layouts: Sequence[Layout], why: str) -> None:
        self.left_out += ((place_of(each.sheet, each.span), why) for each in layouts)
        self.layouts = [each for each in self.layouts if not any(each is other for other in layouts)]

    @property
    def advice(self) -> str:
        said = _("If the titles look garbled, give --encoding: cp932, cp949, gb18030 or cp950.")
        return f"\n{said}" if self.code_page else ""


def place_of(sheet: str | None, lines: str) -> str:
    return _("Sheet {name}, lines {lines}", name=sheet, lines=lines) if sheet else _("Lines {lines}", lines=lines)


def which_table(cause: str, layouts: Sequence[Layout]) -> UndecidedError:
    names = list(dict.fromkeys(each.sheet or "" for each in layouts))
    if len(names) > 1:
        return UndecidedError(cause, "sheet", names)
    return UndecidedError(cause, "rows", list(dict.fromkeys(each.span for each in layouts)))


def find_tables(content: bytes, options: Options, headings: Headings) -> Found:
    found = (_in_workbook if is_spreadsheet(content) else _in_text)(content, options, headings)
    if not found.layouts:
        said = _("No table of readings was found. Its columns need titles, such as those of a template.")
        how = _("Or say where it is with --header-row and --rows, and name its columns with --column.")
        raise InputError(f"{said}\n{how}{found.advice}")
    kind, best = options.kind, max(found.layouts, key=lambda each: each.score)
    whole = [each for each in found.layouts if is_whole(kind, each)]
    if kind.weather and any("at" in each.columns for each in whole):
        whole = [each for each in whole if "at" in each.columns]
    elif not (kind.weather or kind is Dft):
        whole = [each for each in whole if 2 * len(each.columns) > len(best.columns) or each is best]
    if options.columns or not whole:  # the user's own mapping makes a table whole
        whole = [each for each in found.layouts if each.titles == best.titles or any(each is e for e in whole)]
    whole = [each for each in whole if any(map(any, each.body))] or whole[:1]
    lesser = [each for each in found.layouts if not any(each is other for other in whole)]
    found.leave_out(
        [e for e in lesser if is_whole(kind, e) and any(map(any, e.body))], _("it has no times, or too few columns")
    )
    told = {each.sheet for each in whole}
    found.left_out += (
        (_("Sheet {name}", name=name), _("it holds no such table"))
        for name in dict.fromkeys(e.sheet for e in lesser if e.sheet not in told)
    )
    found.layouts = whole
    if kind is Dft:
        _only_dry_film(found)
    return found


def _only_dry_film(found: Found) -> None:
    def is_dry(layout: Layout) -> bool:
        return any(says(layout.titles[n], "title.dry") for n in layout.columns.get("readings", ()))

    def is_own(layout: Layout) -> bool:
        """Whether the heading stands right over it, and not over an earlier table."""
        return (
            next(each for each in found.layouts if (each.sheet, each.caption) == (layout.sheet, layout.caption))
            is layout
        )

    for sort, why in (("wet", _("wet film")), ("other", _("another quantity"))):
        headed = [each for each in found.layouts if each.facts.get(FILM) == sort]
        others = [each for each in headed if not is_dry(each)]
        doubted = [each for each in headed if is_dry(each) and is_own(each) and sort == "wet"]
        if doubted or len(others) == len(found.layouts):
            said = _("By its heading, the table at {place} holds no dry film readings: {what}.")
            first = (doubted or others)[0]
            raise which_table(said.format(place=place_of(first.sheet, first.span), what=why), found.layouts)
        found.leave_out(others, why)
    summaries = [each for each in found.layouts if says(each.caption, "summary.caption")]
    found.leave_out(summaries if len(summaries) < len(found.layouts) else [], _("a summary or a specification"))


def _tables(lines: list[str], separator: str, options: Options, headings: Headings) -> Tables:
    (tables := Tables(headings)).read(split(lines, separator), options)
    for each in tables.layouts:
        each.separator = separator
    return tables


def _best_of(lines: list[str], options: Options, headings: Headings) -> tuple[Layout, Tables] | None:
    """With the separator that makes the best table."""
    best: tuple[Layout, Tables] | None = None
    rank: tuple[bool, bool, float] = (False, False, -1)
    for separator in (each for each in SEPARATORS if each == "," or any(each in line for line in lines)):
        is_blank = separator.isspace() and separator != "\t"
        if is_blank and rank[:2] == (True, True):
            break
        tables = _tables(lines, separator, options, headings)
        if not (layout := max(tables.layouts, key=lambda each: each.score, default=None)):
            continue
        if is_blank and layout.start > layout.top:  # a title of two words would shift every column after it
            first = next((row for row in layout.body if holds_readings(row)), [])
            if len(first) != len(layout.rows[layout.start - 1]):
                continue
        parted = sum(map(bool, layout.titles if layout.start > layout.top else next(iter(layout.body), ())))
        is_split = (
            parted > 1
            and not is_blank
            and ("at" in layout.columns or not options.kind.weather or bool(options.header_row))
        )
        if (own := (is_whole(options.kind, layout), is_split, layout.score)) > rank:
            best, rank = (layout, tables), own
    return best


def _readings_of(content: bytes, options: Options) -> Iterator[tuple[str, list[str]]]:
    """The text in the likeliest encoding, and then in each other code page that it could be in."""
    encoding = options.encoding or encoding_of(content)
    yield encoding, decoded(content, encoding)
    for other in () if options.encoding or encoding.startswith("utf") else _CODE_PAGES:
        if other != encoding:
            with suppress(InputError):
                yield other, decoded(content, other)


def _in_text(content: bytes, options: Options, headings: Headings) -> Found:
    reach = max(SEARCHED, *options.header_row or (0,), *(options.rows or (0,))[:1]) + 200
    encoding, lines, best, score = "", [""], None, -1.0
    for name, text in _readings_of(content, options):
        trial = None if is_binary(text) else _best_of(text[:reach], options, headings)
        if (own := trial[0].score if trial else 0) > score + 0.1:
            encoding, lines, best, score = name, text, trial, own
    found = Found(code_page=None if options.encoding or encoding.startswith("utf") else encoding)
    is_framed = any(re.search("[\x02\x03\x04]", line) for line in lines[:reach])
    is_table = best and not is_framed and _has_own_header(options, best[0], len(best[1].layouts))
    if not (is_table or options.header_row or options.rows) and (stream := capture(headings, lines)):
        found.layouts = [stream]
        return found
    if is_binary(lines):
        raise not_a_table()
    if best:
        separator = best[0].separator or ","
        found.take(best[1] if len(lines) <= reach else _tables(lines, separator, options, headings))
    return found


def _has_own_header(options: Options, layout: Layout, tables: int) -> bool:
    """A gauge's first line, or a meter's, can pass for one."""
    is_titled = is_whole(options.kind, layout) and layout.start > layout.top and max(len(layout.titles), tables) > 1
    header = layout.rows[layout.top : layout.start]
    is_titled = is_titled and any(layout.titles[n] for ns in layout.columns.values() for n in ns)
    return (
        is_titled
        and not holds_readings(header[-1])
        and not any(GAUGE_LINE.fullmatch(" ".join(e).strip()) for e in header)
    )


def _in_workbook(content: bytes, options: Options, headings: Headings) -> Found:
    found, names = Found(), []
    for name, rows in sheets(content):
        names.append(name)
        if options.sheet is not None and key(options.sheet) != key(name):
            found.left_out.append((_("Sheet {name}", name=name), _("another was chosen")))
        elif any(map(any, rows)):
            (tables := Tables(headings, name)).read(rows, options)
            if not tables.layouts and (stream := capture(headings, ["\t".join(row) for row in rows])):
                facts, stream.caption = headings.read([[name]])
                stream.facts = facts | stream.facts
                stream.sheet, tables.layouts, tables.left_out = name, [stream], []
            found.take(tables)
    if options.sheet is not None and key(options.sheet) not in map(key, names):
        raise InputError(fields={"--sheet": _("there is no such sheet.") + " " + suggest(options.sheet, names)})
    if options.sheet is None and any(each.is_ours for each in found.layouts):
        return Found([each for each in found.layouts if (each.sheet or "").partition(" ")[0] == options.kind.kind])
    return found

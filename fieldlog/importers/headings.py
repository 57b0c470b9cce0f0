"""What a heading, or a sheet's name, says of the table under it: its date, space, block and coat, wet or dry."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from fieldlog.importers import dates
from fieldlog.importers.cells import counts_up, filled, has_figures, sort_of
from fieldlog.importers.columns import (
    Match,
    coat_in,
    field_of,
    labels_of,
    member_in,
    without_brackets,
    without_unit,
)
from fieldlog.importers.sources import Rows
from fieldlog.importers.vocabulary import plain, says, says_more, words
from fieldlog.records import Record
from fieldlog.records.coating import Climate, Dft
from fieldlog.records.names import key

FIELDS = ("at", "space", "block", "place", "coat", "member")
FILM = "film"  # a fact of its own: "wet", "other" for another quantity, or "dry"
_BLOCK = re.compile(r"b(?:lk?)?-?\d{1,3}[a-z]?", re.IGNORECASE)
_MONTH = re.compile(r"(?:\d{4}|令和 ?\d\d?)年 ?\d\d?月(?! ?\d)")
_DAY = re.compile(r"\d{4}[年년] ?\d\d?[月월] ?\d\d?[日일]")
_FILLER = ("title.film", "title.wet", "coat.word", "coat.final", "coat.1", "coat.2", "coat.3", "summary.filler")

Facts = dict[str, str]


def is_title(cell: str) -> bool:
    found = (field_of(kind, cell) for kind in (Dft, Climate))
    return any(each and each[1] > Match.NAMED for each in found) or says(cell, "title.index", "time.title")


@dataclass(frozen=True)
class Headings:
    """Reads them for one kind of entry, knowing the ship's own names."""

    kind: type[Record]
    spaces: Sequence[str] = ()
    blocks: dict[str, str] = field(default_factory=dict)  # by key

    def label(self, text: str) -> str | None:
        if words("heading.date").fullmatch(plain(without_brackets(text)).strip(" :")):
            return "at"
        name = labels_of(self.kind).get(without_unit(text))
        return name if name in FIELDS[1:] else None

    def block_in(self, text: str) -> str | None:
        text = without_brackets(text)
        if labelled := next((value for label, value in self._halves(text) if self.label(label) == "block"), None):
            return labelled if re.fullmatch(r"\S*\d\S*", labelled) else self.blocks.get(key(labelled))
        return self.blocks.get(key(text)) or (text if self.kind is Dft and _BLOCK.fullmatch(text) else None)

    def space_in(self, text: str) -> str | None:
        return next((each for each in self.spaces if key(each) == key(without_brackets(text))), None)

    def _halves(self, text: str) -> Iterator[tuple[str, str]]:
        """Each way to read "Block B2" or "B2ブロック" as a label and a value."""
        for gap in re.finditer(r" +|(?<=[^ -~])(?=[!-~])|(?<=[!-~])(?=[^ -~])", text[:40]):
            before, after = text[: gap.start()], text[gap.end() :]
            yield from ((before, after), (after, before))

    def _value(self, name: str, text: str) -> str | None:
        if name == "at":
            day, clock = dates.parts(text)
            return f"{day} {clock}".strip() if dates.meanings(day) or dates.YEARLESS.fullmatch(day) else None
        if name == "coat":
            text = re.sub(r" ?(of|/) ?\d$", "", text)
            return coat_in(text) or coat_in(f"{text} coat")
        if name == "member":
            return member_in(text)
        is_name = self.space_in(text) or self.block_in(text) or not (self.label(text) or is_title(text))
        return text if is_name and re.search(r"[^\W_]", text) and not text.endswith(":") else None

    def _labelled(self, cells: list[str]) -> Iterator[tuple[str, str]]:
        pieces = [piece for cell in cells for piece in self._pieces(cell)]
        for n, (label, value) in enumerate(pairwise(pieces)):
            further = pieces[n + 2 : n + 3]
            name = self.label(label)
            is_list = name and further and (counts_up(pieces[n + 1 :]) or _look(further[0]) == _look(value))
            if name and not is_list and (found := self._value(name, value)):
                yield name, found
            if label.endswith(":") and not says_more(value, "title.wet", "title.film", "summary.filler"):
                yield from _film_in(value).items()

    def _pieces(self, cell: str) -> list[str]:
        """A cell such as "Tank: WBT 1 Block: B2", as its labels and their values."""
        parts = [each.strip() for each in re.split(r"(?<!\d):|:(?!\d\d)", cell)]
        pieces = list[str]()
        for n, part in enumerate(parts[:-1]):
            splits = [(part[: gap.start()], part[gap.end() :]) for gap in re.finditer(r"[ ,;/]+", part)]
            known = (e for e in splits if self.label(e[1]) and (n or "  " in part or re.search(r"\d", e[0])))
            value, label = next(known, splits[-1] if splits and n else ("", part))
            pieces += (value, f"{label}:")
        return list(filter(None, (*pieces, parts[-1])))

    def _of_caption(self, text: str) -> Facts:
        """A line that labels nothing, such as "WBT 1P, B12, 2nd coat (wet)"."""
        facts = _film_in(text) | {"coat": coat_in(text) or ""}
        if month := _MONTH.search(text):
            facts["month"] = month[0]
        if sort_of(text) in ("date", "moment") or dates.YEARLESS.fullmatch(text):
            return {"at": text}
        if (day := _DAY.search(text)) and not says(text, "time.not_observed"):
            facts["at"] = day[0]
        if self.kind.weather and says(text, "heading.bay") and re.search(r"\d", text) and len(text) < 12:
            return {"place": text}
        for name in sorted(self.spaces, key=len, reverse=True):
            spelled = rf"(?<![a-z\d]){' ?'.join(map(re.escape, ''.join(name.split())))}(?![a-z\d])"
            if found := re.search(spelled, text, re.IGNORECASE):
                facts["space"], text = name, text.replace(found[0], " ").strip(" ,/-_")
                break
        if block := self.block_in(text):
            return facts | {"block": block}
        if "space" not in facts and says(text, "heading.tank") and re.fullmatch(r"\D{0,8}\d\d? ?[PSC]?", text):
            return facts | {"space": text}
        if not says_more(text, *_FILLER, *(f"member.{each}" for each in filter(None, [member_in(text)]))):
            said = re.split(r"[ ,_()]+|(?<=[^ -~])(?=[!-~])|(?<=[!-~])(?=[^ -~])", text)
            facts["block"] = next(filter(None, map(self.block_in, said)), "")
            facts["at"] = next((each for each in text.split() if sort_of(each) == "date"), facts.get("at", ""))
            facts["member"] = member_in(text) or ""
        return facts

    def facts(self, row: Sequence[str]) -> Facts:
        cells = [unicodedata.normalize("NFKC", cell) for cell in filled(row) if len(cell) < 200]
        if "年" in cells:  # a date with a cell for each part
            cells = re.sub(r"(\d+)\t年\t(\d+)\t月\t(\d+)\t日", r"\1年\2月\3日", "\t".join(cells)).split("\t")
        facts = dict(self._labelled(cells))
        if not facts and not has_figures(cells) and len(cells) <= 2:
            said = [self._of_caption(each) if ":" not in each or sort_of(each) else {} for each in cells]
            names = [name for each in said for name, value in each.items() if value]
            are_titles = cells[1:] and (all(map(is_title, cells)) or len(set(names)) < len(names))
            if all(any(each.values()) for each in said) and not are_titles:
                facts = {name: value for each in said for name, value in each.items() if value}
        loose = (b for a, b in pairwise(cells) if b not in facts.values() and (a in facts.values() or sort_of(a)))
        if has_figures(list(loose)):  # a row of readings, which names its zone
            return {}
        wanted = (*self.kind.specs(), "month", *[FILM] * (self.kind is Dft))
        return {name: value for name, value in facts.items() if name in wanted}

    def read(self, rows: Rows) -> tuple[Facts, str]:
        """The facts of a heading, and the last of its lines that is none."""
        facts, caption, days = Facts(), "", set[str]()
        for n, row in enumerate(rows):
            found, names = self.facts(row), [self.label(cell) for cell in row]
            if not found and sum(map(bool, names)) > 1 and not any(map(has_figures, rows[n + 2 : n + 3])):
                pairs = zip(names, rows[n + 1] if rows[n + 1 :] else (), strict=False)  # labels over their values
                found = {name: value for name, cell in pairs if name and (value := self._value(name, cell.strip()))}
            facts |= found
            days.update(dates.parts(each)[0] for each in filter(None, [found.get("at")]))
            is_caption = len(cells := filled(row)) == 1 and ":" not in cells[0] and not found.keys() & FIELDS
            if is_caption and not words("heading.nothing").fullmatch(plain(cells[0])):
                caption = cells[0]
        return facts | ({"at": ""} if len(days) > 1 else {}), caption


def _look(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)


def _film_in(text: str) -> Facts:
    is_wet = says(text, "title.wet") and not says(text, "heading.bulb")
    if says(text, "title.dry") and not says(text, "heading.bulb"):
        return {FILM: "dry"}
    if is_wet:
        return {FILM: "wet"}
    if says(text, "heading.not_paint"):
        return {FILM: "other"}
    return {FILM: "dry"} if says(text, "heading.thickness") else {}

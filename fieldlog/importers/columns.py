"""What a column's title says: which field it holds, in what unit, and whether it is a decoy."""

import re
import unicodedata
from decimal import Decimal
from enum import IntEnum
from functools import cache, lru_cache

from fieldlog.i18n import LANGUAGES, _, translate
from fieldlog.importers.vocabulary import LISTS, first_in, plain, says, says_more, words
from fieldlog.records import Record
from fieldlog.records.names import key
from fieldlog.records.numbers import convert
from fieldlog.records.specs import Number, bare


class Match(IntEnum):
    """How well a title names a field. The best column is taken, and two equally good ones are a question."""

    UNIT = 1
    NAMED = 2  # with further words, which may make it something else
    QUALIFIED = 3  # an average, or a second probe
    WORD = 4
    LABEL = 5


_SYNONYMS = LISTS["field"]
_QUANTITIES = [f"quantity.{name}" for name in LISTS["quantity"]]
_DECOYS = ("title.limit", "title.derived", "title.flag", "title.other")
_OTHER_UNIT = re.compile(r"[(\[] ?(mm|cm|[hk]?pa|mbar|m/s|km/h|m?v|m?a|g/m3|g/kg|lux|lx|ppm|w/m2|h|min|s) ?[)\]]")
_POINT = re.compile(r"(?:no\.? ?|[#rp第])?(\d{1,3})(?:st|nd|rd|th|[回点]目?|회|次)?")
_PLY = re.compile(r"(ply|layer|第)#?\d+層?目?|\d+(層目?|プライ|(st|nd|rd|th)(ply|layer))")
CODE = re.compile(r"[a-z]{1,3}-?\d{1,3}[a-z]?")  # as blocks are named, and points too
_FOREIGN_UNITS = {"k", "ft", "ft2", "sqft", "in", "inch", "lb", "lbs", "oz"}


def _degrees(text: str) -> str | None:
    """The degree sign may be lost, or mangled into anything."""
    for unit, word in (("°F", "fahrenheit|華氏"), ("°C", "celsius|centigrade|摂氏")):
        letter = unit[1].lower()
        if re.search(rf"{word}|(?:[^\w\s#.-]|[ー°âo]\b|ー|deg(?:rees?|\.)? ?|temp\w* |, |^){letter}(?![\w-])", text):
            return unit
    return None


def unit_in(title: str, wanted: str) -> str | None:
    """The unit that a title, or a line of a preamble, states for a number in `wanted`."""
    text = plain(title).replace("°o", "°").replace("oc)", "°c)").replace("of)", "°f)")
    if wanted == "°C" and (degrees := _degrees(text)):
        return degrees
    if wanted == "%" and "%" in text:
        return "%"
    bracketed = re.findall(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]", text)
    for word in (*bracketed, text, *re.split(r"[\s,:;]+", text)[:0:-1]):
        try:
            if wanted:
                convert(Decimal(1), word, wanted)
                return word
        except ValueError:
            if word in _FOREIGN_UNITS and word in bracketed:
                return word  # so that it is refused by name
    return None


def only_summarises(label: str) -> bool:
    """Whether it says no more than "Lowest reading" does. "Mean waterline" says more."""
    return bool(words("summary.word").match(label)) and not says_more(label, "summary.word", "summary.filler")


def time_part(title: str) -> str | None:
    line = without_unit(title.rpartition("\n")[2])
    return next((part for part in LISTS["time_part"] if words(f"time_part.{part}").fullmatch(line)), None)


def ordinal(title: str) -> int | None:
    """The place in a row of readings that a title gives, as "3", "No. 3", "3rd" and "C" do."""
    text = plain(title.rpartition("\n")[2])
    if match := _POINT.fullmatch(text):
        return int(match[1])
    return ord(text) - ord("a") + 1 if re.fullmatch("[a-j]", text) else None


def coat_in(text: str) -> str | None:
    """The coat that a title or a label names, as the field takes it."""
    text = plain(text)
    if (
        not words("coat.word", "coat.final").search(text)
        or says(text, "title.wet")
        or re.search(r"stripe|\d ?coats", text)
    ):
        return None
    word = words("coat.word").pattern
    if found := re.search(
        rf"(?<![a-z\d])(\d)(?:st|nd|rd|th|\.|回目?)? ?(?:{word})|(?:{word}) ?(?:no\.?|#)? ?(\d)(?!\d)", text
    ):
        return found[1] or found[found.re.groups]
    return next((name for name in LISTS["coat"] if name != "word" and says(text, f"coat.{name}")), None)


def is_numbered_ply(title: str) -> bool:
    return bool(_PLY.fullmatch(key(title.rpartition("\n")[2])))


def member_in(text: str) -> str | None:
    return first_in("member", plain(text))


def without_brackets(line: str) -> str:
    return re.sub(r"[(\[].*?[)\]]|(?<![a-z])[uμµ]m\b", "", unicodedata.normalize("NFKC", line)).strip()


@cache
def labels_of(kind: type[Record]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for name in (each for each in kind.specs() if each in _SYNONYMS):
        labels |= dict.fromkeys(map(bare, _SYNONYMS[name]), name)
    if kind.named_by:
        headings = [translate(kind.heading, code) for code in LANGUAGES]
        for each in (kind.kind, "name", "名称", *headings, *_SYNONYMS.get(kind.kind, ())):
            labels[bare(each)] = kind.named_by
    for name, spec in reversed(kind.specs().items()):
        labels |= {bare(translate(spec.label, code)): name for code in LANGUAGES}
    labels |= {bare(name): name for name in kind.specs()}
    return {label: name for label, name in labels.items() if label and kind.takes(name)}


def without_unit(line: str) -> str:
    return bare(re.sub(r"[(\[].*?[)\]]|[*.:]", "", unicodedata.normalize("NFKC", line)))


@lru_cache(maxsize=4096)
def field_of(kind: type[Record], title: str, cell_unit: str = "") -> tuple[str, Match] | None:
    """`title` has a line for each header row. `cell_unit` is what follows the figure in the column's first cell."""
    specs, lines = kind.specs(), title.split("\n")
    text = " ".join(map(plain, lines))
    if kind.weather and (found := _quantity(text, lines, cell_unit)):
        return found if found[0] in specs and not _is_ruled_out(found[0], lines, cell_unit) else None
    for weight, spec in specs.items():  # "Resin (kg)" is the weight, where "Resin" alone is the lot
        if (
            isinstance(spec, Number)
            and spec.unit
            and without_unit(lines[-1]) == bare(spec.label)
            and unit_in(lines[-1], spec.unit)
        ):
            return weight, Match.LABEL
    named = (labels_of(kind).get(each) for line in reversed(lines) for each in _spellings(kind, line))
    if (name := next(filter(None, named), None)) and name != "readings":
        return name, Match.LABEL
    if "plies" in specs and is_numbered_ply(title):
        return "plies", Match.LABEL
    return _film(lines, cell_unit, is_labelled=bool(name)) if "readings" in specs else None


def _film(lines: list[str], cell_unit: str, *, is_labelled: bool) -> tuple[str, Match] | None:
    text = " ".join(map(plain, lines))
    if says(text, *_DECOYS, "summary.word", "time.title", "title.not_film", "title.wet"):
        return None
    if any(says(line, "title.index") for line in lines) or re.search(
        r"%|[(\[](m[2²]?|h|°[cf])[)\]]", f"{text} {cell_unit}"
    ):
        return None
    if re.fullmatch(r"[\d.,]+ ?([uμm]m|mils?|microns?)", plain(lines[-1])):  # a figure of the preamble
        return None
    if any(unit_in(each, "µm") for each in (*lines, cell_unit) if not re.search(r"\bm\b", each)):
        return "readings", Match.LABEL
    if is_labelled or says(text, "title.film"):
        return "readings", Match.WORD if re.search(r"\d|thick|dft|dry|value|[厚値值두]", text) else Match.QUALIFIED
    if any(coat_in(line) or member_in(line) for line in lines):
        return "readings", Match.QUALIFIED
    if ordinal(lines[-1]) is not None:
        return "readings", Match.UNIT
    return ("readings", Match.NAMED) if CODE.fullmatch(plain(lines[-1])) else None


def _spellings(kind: type[Record], line: str) -> list[str]:
    """The title as it is, without its brackets, and without a last word that is the field's unit."""
    head, _gap, last = line.strip().rpartition(" ")
    spec = kind.specs().get(labels_of(kind).get(bare(head.rstrip(",")), ""))
    has_unit = isinstance(spec, Number) and unit_in(last, spec.unit)
    return [bare(line), without_unit(line), *([bare(head.rstrip(","))] if has_unit else [])]


def _quantity(text: str, lines: list[str], cell_unit: str) -> tuple[str, Match] | None:
    known = (*_QUANTITIES, "title.plain", "title.average", "title.second_probe")
    for line in (*map(plain, reversed(lines)), text):
        # A model's name, as in "Ultra °C/%RH", may speak of both; the line nearest the figures decides.
        names = [name for name in LISTS["quantity"] if says(line, f"quantity.{name}")]
        if names and names[0] in ("rh", "air_temp"):
            names = [
                name for name in ("dew_point", "wet_bulb", "steel_temp") if says(text, f"quantity.{name}")
            ] or names
        if names and not ("%" in line and _degrees(line) and len(lines) > 1):
            name = "air_temp" if names == ["rh", "air_temp"] and "%" not in line else names[0]
            if says_more(without_brackets(line), *known):
                return name, Match.NAMED
            return name, Match.QUALIFIED if says(text, "title.average", "title.second_probe") else Match.WORD
    for line in (*reversed(lines), cell_unit):
        if "%" in plain(line):  # so many things are a percentage
            return None if says_more(lines[-1], *known) else ("rh", Match.UNIT)
        if _degrees(plain(line)):
            return "air_temp", Match.UNIT
    return None


def _is_ruled_out(name: str, lines: list[str], cell_unit: str) -> bool:
    """By a word, or by a unit that is not the field's."""
    text = " ".join(map(plain, lines))
    if says(text, *_DECOYS) or _OTHER_UNIT.search(f"{text} ({plain(lines[-1])}) ({plain(cell_unit)})"):
        return True
    said = f"{text} {plain(cell_unit)}"
    is_percentage, is_degrees = "%" in said, bool(_degrees(text) or _degrees(plain(cell_unit)))
    return is_percentage != is_degrees and is_percentage != (name == "rh")


def why_unused(kind: type[Record], title: str) -> str:
    reasons = {
        ("title.limit",): _("a limit or a target"),
        ("title.flag",): _("a flag"),
        ("summary.word", "title.derived"): _("a summary"),
        ("title.wet",): _("wet film") if "readings" in kind.specs() else _("another quantity"),
        ("title.index",): _("a count of the rows"),
    }
    if found := field_of(kind, title):
        return _("another column is the better match for {field}", field=kind.label(found[0]))
    if reason := next((why for names, why in reasons.items() if says(title, *names)), None):
        return reason
    if says(title, "title.other", "title.not_film", *_QUANTITIES) or _OTHER_UNIT.search(plain(title)):
        return _("another quantity")
    return _("its title names no field") if title else _("it has no title")

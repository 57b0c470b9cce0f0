"""One reader for what instruments send, whether it comes from a port, a paste or a captured file.

A line is a reading only if all of it is understood. Anything else is a `Notice`, which says what it was.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records.numbers import convert, read_number

# Perhaps a count, the reading, its unit, and the kind of substrate.
GAUGE_LINE = re.compile(
    r"(?:(?:no\.? ?|#|n ?= *|(?!\d+,\d\d?(?![\d.])))\d+[\s,;:]+(?=\S+\s*[uµμm]))?"  # 352,5 is no count
    r"([-+]?\d[\d.,]*)\s*([uµμ]m|mils?|mm)?[\s,;]*(?:[FN]\d?|N?FE|NON-?FE)?",
    re.IGNORECASE,
)
_FIGURE = r"([-+]? *\d+(?:[.,]\d+)?)"
_AND_SCALE = re.compile(rf"(ST|US|OL|QT),(?:(?:NT|GS|TR?),)?(?:{_FIGURE} *(\S+)|.*)")
_SICS_SCALE = re.compile(rf"S ([SDI+-])(?: +{_FIGURE} *(\S+))?")
_METER = re.compile(rf"([A-Za-z][\w-]{{0,7}}?)[\s:=,]*?{_FIGURE} *(°? ?[CF]|%(?: ?RH)?|[A-Za-z/]*)", re.IGNORECASE)
_METER_FIELDS = {"ta": "air_temp", "ts": "steel_temp", "rh": "rh", "td": "dew_point", "ts-td": "margin"}
_METER_LABEL = re.compile(rf"(ts-td|ta|ts|rh|td)(?![a-z])[\s:=,]*(?:{_FIGURE} *(°? ?[CF]|%(?: ?RH)?))?", re.IGNORECASE)
_STX, _ENDS = b"\x02", re.compile(rb"([\r\n\x02\x03\x04])")
_LONGEST = 200  # bytes to a line


class Sort(StrEnum):
    FILM = "film"
    CLIMATE = "climate"
    WEIGHT = "weight"


class Reading(NamedTuple):
    sort: Sort
    texts: Mapping[str, str]  # by field, each with its unit; a lone figure is the "value"

    def __str__(self) -> str:
        return " · ".join(self.texts.values())


class Notice(NamedTuple):
    why: str
    line: str
    is_text: bool = False  # a whole line, which is only not understood
    is_good: bool = False

    def __str__(self) -> str:
        return f"{self.why}: {self.line}" if self.line else self.why


Message = Reading | Notice


def bare_figure(line: str) -> str:
    """Without what a gauge adds to its figure and unit."""
    gauged = GAUGE_LINE.fullmatch(line)
    return f"{gauged[1]} {gauged[2] or ''}" if gauged and not gauged.start(1) else line


def _decoded(raw: bytes) -> str:
    try:
        text = raw.decode("utf-8")
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # for µ and °
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("μ", "µ")


def _shown(text: str) -> str:
    return "".join(each if each.isprintable() else "\ufffd" for each in " ".join(text.split()))[:60]


class LineReader:
    """With `bare`, a film reading needs no unit: a person's paste has none, and a port's half line has lost it."""

    def __init__(self, *, bare: bool = False) -> None:
        self._bare, self._pending, self._is_cut = bare, b"", False
        self._units: dict[object, str] = {}
        self._climate: dict[str, str] = {}

    def forget_units(self) -> None:
        self._units.clear()

    def joined_late(self) -> None:
        """What comes next may be the end of a line."""
        self._is_cut = True

    def feed(self, data: bytes) -> Iterator[Message]:
        *pieces, self._pending = _ENDS.split(self._pending + data)
        for line, end in zip(pieces[::2], pieces[1::2], strict=True):
            is_cut = end == _STX or (self._is_cut and not line.startswith((b"  ", b"ST,", b"S ")))
            if line.strip():
                yield from [Notice(_("Half a line"), _shown(_decoded(line)))] if is_cut else self._line(_decoded(line))
            self._is_cut = False
        if len(self._pending) > _LONGEST:
            yield Notice(_("Line noise. Check the port's settings"), _shown(_decoded(self._pending)))
            self._pending, self._is_cut = b"", True

    def pause(self) -> Iterator[Message]:
        """The line has fallen silent."""
        if self._pending.strip():
            yield Notice(_("Half a line"), _shown(_decoded(self._pending)))
            self._pending, self._is_cut = b"", True
        yield from self._end_climate()

    def _line(self, text: str) -> Iterator[Message]:
        line = text.strip()
        try:
            if not line.replace("\t", " ").isprintable():
                yield Notice(_("Line noise. Check the port's settings"), _shown(line))
            elif match := _AND_SCALE.fullmatch(line) or _SICS_SCALE.fullmatch(line):
                yield self._weight(line, *match.groups())
            elif match := _METER_LABEL.match(line):
                yield from self._meter(line, match)
            elif (match := GAUGE_LINE.fullmatch(line)) and (match[2] or self._bare):
                yield self._film(line, *match.groups(""))
            elif re.fullmatch(r"-{2,}.{0,12}", line):
                yield Notice(_("The gauge took no reading"), line)
            elif not (self._climate and _METER.fullmatch(line)):  # a meter's further quantities are passed over
                yield Notice(_("Half a line") if match else _("Not understood"), _shown(line), not match)
        except ValueError as error:
            yield Notice(str(error), _shown(line))

    def _keep_unit(self, quantity: object, unit: str) -> None:
        if (first := self._units.setdefault(quantity, unit)) != unit:
            raise ValueError(_("The unit changed from {old} to {new}", old=first, new=unit))

    def _film(self, line: str, figure: str, unit: str) -> Message:
        unit = {"um": "µm", "μm": "µm", "mils": "mil"}.get(unit.lower(), unit.lower())
        if read_number(figure) < 0:
            return Notice(_("Below zero"), line)
        if unit and not self._bare:
            self._keep_unit(Sort.FILM, unit)
        return Reading(Sort.FILM, {"value": f"{read_number(figure):f} {unit}".strip()})

    def _weight(self, line: str, state: str, figure: str | None, unit: str | None) -> Message:
        if state in ("US", "D"):
            return Notice(_("The weight is not steady"), "")
        if state in ("OL", "+", "-"):
            return Notice(_("The scale is overloaded, or out of its range"), "")
        if state == "I":
            return Notice(_("The scale is busy"), "")
        if not figure or unit not in ("g", "kg") or state == "QT" or ",T" in line:
            return Notice(_("No weight in g or kg"), _shown(line))
        self._keep_unit(Sort.WEIGHT, unit)
        if (weight := Decimal(figure.replace(" ", "").replace(",", "."))) <= 0:
            return Notice(_("Nothing is on the scale"), "")
        return Reading(Sort.WEIGHT, {"value": f"{weight:f} {unit}"})

    def _meter(self, line: str, match: re.Match[str]) -> Iterator[Message]:
        name, unit = _METER_FIELDS[match[1].lower()], (match[3] or "").replace(" ", "").lstrip("°").upper()
        if name in self._climate:
            yield from self._end_climate()
        self._climate[name] = ""  # until it is known to be whole
        if name == "margin":
            yield from self._end_climate()
        elif match.end() < len(line) or not unit or unit.startswith("%") != (name == "rh"):
            yield Notice(_("Not understood"), _shown(line))
        elif name == "rh":
            self._climate[name] = f"{read_number(match[2])} %"
        else:
            self._keep_unit(Sort.CLIMATE, f"°{unit}")
            self._climate[name] = f"{convert(read_number(match[2]), f'°{unit}', '°C')} °C"

    def _end_climate(self) -> Iterator[Message]:
        found, self._climate = self._climate, {}
        needed = {"air_temp", "rh", *["steel_temp"] * ("margin" in found or "steel_temp" in found)}
        texts = {name: found[name] for name in ("air_temp", "rh", "steel_temp", "dew_point") if found.get(name)}
        if texts.keys() >= needed:
            yield Reading(Sort.CLIMATE, texts)
        elif found:
            yield Notice(_("Only part of a climate reading"), " · ".join(texts.values()))


def read_text(text: str) -> list[Message]:
    """All of a paste or a capture, whose last line needs no end."""
    reader = LineReader(bare=True)
    return [*reader.feed(text.encode("utf-8", "replace") + b"\n"), *reader.pause()]

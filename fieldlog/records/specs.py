"""What a field is: how it is labelled, read from typing, stored and shown.

A record annotates each of its fields with one of these. Forms, the command line, imports, exports and the
reference pages read them and nothing else.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, tzinfo
from decimal import Decimal
from functools import lru_cache
from typing import Any, ClassVar, NamedTuple

from pydantic_core import CoreSchema, core_schema

from fieldlog.i18n import LANGUAGES, N_, _, language, translate
from fieldlog.records.names import key
from fieldlog.records.numbers import read_number, read_numbers
from fieldlog.records.times import iso_times, read_date, read_time, show_time, stored_time

Values = Mapping[str, Any]
UNLIMITED = N_("unlimited")

_decimal = lru_cache(maxsize=16384)(Decimal)  # a million film thicknesses share a few thousand objects


class Clock(NamedTuple):
    """What typed times are read against."""

    zone: tzinfo
    now: datetime


@dataclass(frozen=True, eq=False)
class Spec:
    label: str
    _: KW_ONLY
    help: str = ""
    more: bool = False  # rarely needed: a form folds it away
    sticky: bool = False  # a form offers the last value again; never set this on a measured value
    when: tuple[str, ...] = ()  # (field, value, ...): a form shows it only while that field has one of the values
    instead_of: str = ""  # another way to give what this field does, so a form passes over it once that is filled
    technical: bool = False  # for programs: screens and reports leave it out
    auto: bool = False  # filled in by the logbook
    expected: bool = False  # optional, but so rarely absent that forms and imports ask for it

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        """The value meant by what was typed; `earlier` holds the fields declared before this one."""
        raise NotImplementedError

    def dump(self, value: Any) -> object:
        """As JSON."""
        return value

    def dump_all(self, values: Iterable[Any]) -> Iterator[object]:
        return map(self.dump, values)

    def load(self, stored: Any) -> object:
        return stored

    def typed(self, value: Any, zone: tzinfo) -> str:
        """Text that `parse` reads back."""
        return str(value)

    def show(self, value: Any, zone: tzinfo) -> str:
        """For people, in their language, without the unit."""
        return self.typed(value, zone)

    def unit_in(self, values: Values) -> str:
        return ""

    def __get_pydantic_core_schema__(self, source: object, handler: object) -> CoreSchema:
        def validate(value: object, info: core_schema.ValidationInfo) -> object:
            return self.parse(value, info.data, info.context)  # type: ignore[arg-type]

        return core_schema.with_info_plain_validator_function(validate)


def clean_text(value: object, *, lines: bool = False) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float | Decimal):
        raise ValueError(_("expected text, not “{text}”", text=str(value)[:60]))
    text = str(value).replace("\r\n", "\n").strip()
    if not text.isprintable():
        if not lines:
            text = re.sub(r"[\t\n]+", " ", text)
        if any(unicodedata.category(char) in ("Cc", "Cs") and char not in "\n\t" for char in text):
            raise ValueError(_("holds a control character, or bytes that are not text"))
    if len(text) > (longest := 20_000 if lines else 500):
        raise ValueError(_("is longer than {count} characters", count=longest))
    return text


@dataclass(frozen=True, eq=False)
class Text(Spec):
    _: KW_ONLY
    lines: bool = False
    recurs: bool = False  # a name that comes up again, so that earlier ones are offered

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        return clean_text(value, lines=self.lines)


@dataclass(frozen=True, eq=False)
class Listed(Text):
    """One of the items in a table of the rule pack. The logbook checks it, as only it knows the pack."""

    table: str
    titles: ClassVar[dict[str, str]] = {}  # by table and id, from each pack that is read

    def show(self, value: str, zone: tzinfo) -> str:
        return _(self.titles.get(f"{self.table.rstrip('.')}.{value}", value))


@dataclass(frozen=True, eq=False)
class Link(Text):
    """The name of a set-up entry of kind `to`. It follows that entry through its corrections."""

    to: str
    _: KW_ONLY
    loose: bool = False  # an unknown name is kept as typed
    only: tuple[str, ...] = ()  # (field, value, ...) that the entry must have


@dataclass(frozen=True, eq=False)
class Cites(Text):
    """The id of another entry, of kind `to` if that is given."""

    to: str = ""

    def show(self, value: str, zone: tzinfo) -> str:
        return short_id(value)


def short_id(entry_id: str) -> str:
    return entry_id[:10]


@dataclass(frozen=True, eq=False)
class File(Text):
    """A file to attach. The field keeps its name."""


@dataclass(frozen=True, eq=False)
class Choice(Spec):
    values: str  # separated by spaces
    _: KW_ONLY
    labels: Mapping[str, str] = field(default_factory=dict)  # where the value itself does not read well
    also: Mapping[str, str] = field(default_factory=dict)  # other spellings
    loose: bool = False  # other text is kept as typed

    @property
    def options(self) -> list[str]:
        return self.values.split()

    def english(self, option: str) -> str:
        return self.labels.get(option, option.replace("-", " "))

    def option_for(self, text: str) -> str | None:
        """The option that `text` spells, in any language."""
        if text in self.options:
            return text
        for code in LANGUAGES:
            spellings = {translate(self.english(option), code, self.label): option for option in self.options}
            for spelling, option in {**spellings, **self.also, **{each: each for each in self.options}}.items():
                if bare(spelling) == bare(text):
                    return option
        return None

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        if option := self.option_for(text := clean_text(value)):
            return option
        if self.loose:
            return text
        options = ", ".join(self.show(each, clock.zone) for each in self.options)
        raise ValueError(_("expected one of {options}, not “{text}”", options=options, text=text[:60]))

    def show(self, value: str, zone: tzinfo) -> str:
        return translate(self.english(value), language(), self.label) if value in self.options else value


def bare(text: str) -> str:
    """As `key`, and without hyphens: "Sea trial" is sea-trial."""
    return key(text).replace("-", "").replace("_", "").replace("⁄", "/")


@dataclass(frozen=True, eq=False)
class Many(Spec):
    """Several values of one sort, typed with commas between them. `Many(Link(...))` takes the link's label."""

    label: str = field(init=False)
    each: Spec

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", self.each.label)

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        items = value if isinstance(value, list | tuple) else re.split(r"[,;、，；\n]", clean_text(value, lines=True))
        parsed = [self.each.parse(item, earlier, clock) for item in items if str(item).strip()]
        if not parsed:
            raise ValueError(_("expected at least one name"))
        return tuple({key(str(item)): item for item in parsed}.values())

    def dump(self, value: tuple[str, ...]) -> object:
        return list(value)

    def load(self, stored: list[str]) -> object:
        return tuple(stored)

    def typed(self, value: tuple[str, ...], zone: tzinfo) -> str:
        return ", ".join(value)

    def show(self, value: tuple[str, ...], zone: tzinfo) -> str:
        return ", ".join(self.each.show(item, zone) for item in value)


@dataclass(frozen=True, eq=False)
class Flag(Spec):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        word = key(str(value))
        if word in ("yes", "y", "true", "1", "はい", "有", "あり"):
            return True
        if word in ("no", "n", "false", "0", "none", "いいえ", "無", "なし"):
            return False
        raise ValueError(_("expected yes or no, not “{text}”", text=str(value)[:60]))

    def typed(self, value: bool, zone: tzinfo) -> str:
        return "yes" if value else "no"

    def show(self, value: bool, zone: tzinfo) -> str:
        return _("yes") if value else _("no")


@dataclass(frozen=True, eq=False)
class Number(Spec):
    unit: str = ""
    _: KW_ONLY
    low: float | None = 0  # outside low..high a value is impossible, and refused
    high: float | None = None
    positive: bool = False  # something is divided by it
    whole: bool = False
    usual: tuple[float, float] | None = None  # outside this a value is queried, but saved
    unit_from: str = ""  # an earlier field that names the unit

    def unit_in(self, values: Values) -> str:
        unit = str(values.get(self.unit_from) or self.unit) if self.unit_from else self.unit
        return "µm" if unit == "um" else unit

    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        unit = self.unit_in(earlier)
        return self._possible(read_number(value, unit), unit)

    def _possible(self, number: Decimal, unit: str) -> Decimal | int:
        if self.positive and number <= 0:
            raise ValueError(_("must be above zero, not {value}", value=number))
        if self.low is not None and self.high is not None and not self.low <= number <= self.high:
            span = f"{self.low:g} … {self.high:g} {unit}".strip()
            raise ValueError(_("expected {range}, not {value}", range=span, value=number))
        if self.low is not None and number < self.low:
            raise ValueError(_("must be at least {low}, not {value}", low=f"{self.low:g}", value=number))
        if self.whole and number != int(number):
            raise ValueError(_("expected a whole number, not {value}", value=number))
        return int(number) if self.whole else number

    def dump(self, value: Any) -> object:
        return value if self.whole else text if "E" not in (text := str(value)) else f"{value:f}"

    def load(self, stored: Any) -> object:
        return stored if self.whole else _decimal(stored)

    def typed(self, value: Any, zone: tzinfo) -> str:
        return str(self.dump(value))


@dataclass(frozen=True, eq=False)
class NumberOrUnlimited(Number):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        if key(str(value)) in (key(translate(UNLIMITED, code)) for code in LANGUAGES):
            return UNLIMITED
        return super().parse(value, earlier, clock)

    def load(self, stored: Any) -> object:
        return stored if stored == UNLIMITED else super().load(stored)

    def show(self, value: Any, zone: tzinfo) -> str:
        return _(UNLIMITED) if value == UNLIMITED else super().show(value, zone)


@dataclass(frozen=True, eq=False)
class Numbers(Number):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        unit = self.unit_in(earlier)
        return tuple(self._possible(number, unit) for number in read_numbers(value, unit))

    def dump(self, value: tuple[Any, ...]) -> list[object]:
        return list(value) if self.whole else [f"{number:f}" for number in value]

    def load(self, stored: list[Any]) -> object:
        return tuple(stored if self.whole else map(_decimal, stored))

    def typed(self, value: tuple[Any, ...], zone: tzinfo) -> str:
        return " ".join(map(str, self.dump(value)))


@dataclass(frozen=True, eq=False)
class Day(Spec):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        return read_date(value)

    def dump(self, value: date) -> object:
        return value.isoformat()

    def load(self, stored: str) -> object:
        return date.fromisoformat(stored)


@dataclass(frozen=True, eq=False)
class Time(Spec):
    def parse(self, value: object, earlier: Values, clock: Clock) -> object:
        return read_time(value, clock.zone, earlier.get("at") or clock.now)

    def dump(self, value: datetime) -> object:
        return value.isoformat()

    def dump_all(self, values: Iterable[datetime]) -> Iterator[object]:
        return iso_times(values)

    def load(self, stored: str) -> object:
        return stored_time(stored)

    def typed(self, value: datetime, zone: tzinfo) -> str:
        return show_time(value, zone)

"""Numbers as people type them. A refusal is a ValueError that says what was expected."""

import re
import unicodedata
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from numbers import Real

from fieldlog.i18n import _
from fieldlog.records.names import DASHES, key

# Units of one dimension, each with its size and its other spellings.
_DIMENSIONS: list[dict[str, tuple[str, ...]]] = [
    {
        "µm": ("1", "um", "micron", "microns", "ミクロン"),
        "mil": ("25.4", "mils", "thou"),
        "mm": ("1e3",),
        "cm": ("1e4",),
        "m": ("1e6",),
    },
    {"g": ("1",), "kg": ("1e3",)},
    {"mm²": ("1",), "cm²": ("1e2",), "m²": ("1e6", "sqm")},
    {"min": ("1", "mins", "minutes", "分"), "h": ("60", "hr", "hrs", "hours", "時間"), "d": ("1440", "days", "日")},
    {"N/mm²": ("1e3", "MPa"), "GPa": ("1e6",), "kPa": ("1", "kN/m²")},
    {"N": ("1",), "kN": ("1e3",)},
    {"mg/m²": ("1",), "µg/cm²": ("10", "ug/cm2")},
    {"µS/cm": ("1", "uS/cm", "µS", "uS"), "mS/m": ("10",)},
    {"ml": ("1", "cc"), "l": ("1e3",)},
    {"P": ("100", "poise", "dPa·s"), "mPa·s": ("1", "cP", "mPas"), "Pa·s": ("1e3",)},
    {"%": ("1", "%RH", "RH%", "% r.h.")},
    {"°C": ("1", "C", "deg C", "度", "ºC", "˚C")},
    {"kn": ("1", "kt", "knots")},
    {"years": ("1", "year", "y", "年")},
]
_SIZES = {
    key(spelling): (dimension, Decimal(size))
    for dimension, units in enumerate(_DIMENSIONS)
    for unit, (size, *others) in units.items()
    for spelling in (unit, *others)
}
_FAHRENHEIT = {key(spelling) for spelling in ("°F", "F", "deg F", "ºF", "˚F")}
_FIGURE = re.compile(r"([+-]?)\s*([0-9][0-9.,]*|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?\s*([^0-9.,+-].*)?", re.DOTALL)
_LARGEST, _FINEST = Decimal("1e12"), -20


def _plain(text: str) -> str:
    if text.replace("°", "").isascii():
        return text.strip()
    # Superscripts are spared, or 10³ would become 103; an IME types its long vowel mark for a minus.
    parts = re.split("([²³¹⁰-⁹])", text)
    text = "".join(part if index % 2 else unicodedata.normalize("NFKC", part) for index, part in enumerate(parts))
    return re.sub(r"^[ー▲△]", "-", text.translate(DASHES).strip())


def read_number(value: object, unit: str = "") -> Decimal:
    """`value` in `unit`, converted if it was typed with another unit of the same dimension."""
    if isinstance(value, str):
        return _read_text(value, unit)
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise ValueError(_("expected a number, not “{text}”", text=value))
    return _finite(Decimal(str(float(value) if isinstance(value, Fraction) else value)))


@lru_cache(maxsize=2**17)
def _read_text(typed: str, unit: str) -> Decimal:
    try:
        if not (match := _FIGURE.fullmatch(_plain(typed))):
            raise InvalidOperation
        sign, digits, exponent, suffix = match.groups("")
        number = _finite(Decimal(sign + (_with_decimal_point(digits) if "," in digits else digits) + exponent))
    except InvalidOperation:
        raise ValueError(_("expected a number, not “{text}”", text=typed[:60])) from None
    return _finite(convert(number, suffix, unit)) if suffix else number


def _with_decimal_point(digits: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        whole, part = digits.split(",")
        raise ValueError(
            _("“{text}” could be {a} or {b}; type one of those", text=digits, a=whole + part, b=f"{whole}.{part}")
        )
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", digits):
        digits = digits.replace(".", "")
    return digits.replace(",", ".")


def _finite(number: Decimal) -> Decimal:
    if not number.is_finite() or number.copy_abs() >= _LARGEST or (number and number.adjusted() < _FINEST):
        raise ValueError(_("expected a number, not “{text}”", text=number))
    return number + 0  # turns -0 into 0, and keeps to the precision that the rules compute with


def convert(number: Decimal, source: str, target: str) -> Decimal:
    """`number`, given in the unit `source` however that is spelled, in the unit `target`."""
    if key(source) == key(target):
        return number
    if target == "°C" and key(source) in _FAHRENHEIT:
        celsius = (number - 32) * 5 / 9
        short = round(celsius, 3)
        # Limits are whole tenths: rounding must not carry a reading onto one.
        return trimmed(round(celsius, 9) if short == round(short, 1) else short)
    given, wanted = _SIZES.get(key(source)), _SIZES.get(key(target))
    if not given or not wanted or given[0] != wanted[0]:
        if target:
            raise ValueError(_("expected a number in {unit}, not in “{text}”", unit=target, text=source[:30]))
        raise ValueError(_("expected a plain number, without “{text}”", text=source[:30]))
    return number if given[1] == wanted[1] else trimmed(round(number * given[1] / wanted[1], 9))


def read_numbers(value: object, unit: str = "") -> tuple[Decimal, ...]:
    """A list of numbers, from a sequence or from text divided by spaces, semicolons or commas."""
    if isinstance(value, str):
        items: list[object] = list(_split_numbers(_plain(value).strip("[]() ")))
    elif hasattr(value, "__iter__") and not isinstance(value, bytes | dict):
        items = list(value)
    else:
        items = [value]
    if not items:
        raise ValueError(_("expected at least one number"))
    return tuple(read_number(item, unit) for item in items)


def _split_numbers(text: str) -> list[str]:
    words = [word for word in re.split(r"[;、]|,?\s+|,$", text) if word]
    pieces = words[0].split(",") if words else []
    if len(pieces) > 1 and not any(word[0].isdigit() for word in words[1:]):
        # Commas alone: between readings, or decimal?
        lone_digit = any(re.fullmatch(r"\d(?![\d.]).*", piece) for piece in pieces)
        if not lone_digit and (len(pieces) > 2 or "." in words[0]):
            words = pieces + words[1:]
        elif len(pieces) > 2 or not (pieces[0] == "0" or re.fullmatch(r"\d(?![\d.]).*", pieces[1])):
            raise ValueError(_("“{text}” could be one number or several; put spaces between readings", text=text[:60]))
    figures: list[str] = []
    for word in words:
        if figures and not _FIGURE.fullmatch(word):
            figures[-1] += " " + word  # a unit
        else:
            figures.append(word)
    # A unit after the last figure alone speaks for them all: "12 13 14 mil".
    units = [match[4] if (match := _FIGURE.fullmatch(figure)) else None for figure in figures]
    if units and units[-1] and not any(units[:-1]):
        return [f"{figure} {units[-1]}" for figure in figures[:-1]] + figures[-1:]
    return figures


def trimmed(number: Decimal) -> Decimal:
    """Without trailing zeros, and never with an exponent."""
    return Decimal(f"{number.normalize() + 0:f}")


def exact(number: Decimal) -> Decimal:
    """Rid of the last digits that division leaves, so that three thirds compare equal to one."""
    return trimmed(round(number, 12)) if number.adjusted() < 14 else number


def figure(value: Decimal, *limits: Decimal | int | None, places: int = 1) -> str:
    """`value` rounded for reading, with as many more places as keep it on its own side of every limit."""
    bounds = [limit for limit in limits if limit is not None]
    for digits in range(places, 13 if value.adjusted() < 14 else 0):
        shown = round(value, digits)
        if all(shown.compare(limit) == value.compare(limit) for limit in bounds):
            return f"{trimmed(shown):f}"
    return f"{trimmed(value):f}"


def between(low: object, high: object) -> str:
    """A range, of which either end may be None."""
    return f"≤ {high}" if low is None else f"≥ {low}" if high is None else f"{low}–{high}"

"""Film thickness outside PSPC: ISO 19840 and SSPC-PA 2."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import ceil

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.coating import Dft
from fieldlog.records.numbers import exact, figure, trimmed
from fieldlog.records.spaces import Space, System
from fieldlog.rules.findings import Finding
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule

ISO, SSPC = "film.iso-19840", "film.sspc-pa2"
THICK = "thick"  # the miss that more paint does not cure


def _lacking(system: System, *fields: str) -> list[str]:
    return [f"{system.name}: {label}" for label in system.absent(*fields)]


def by_iso(rule: Rule, system: System, readings: Sequence[Decimal]) -> Finding:
    if system.ndft is None or system.correction is None:
        return rule.lacks(*_lacking(system, "ndft", "correction"))
    if system.ndft < rule["least_ndft"]:
        return rule.open(_("ISO 19840 is not for an NDFT under {least} µm.", least=rule["least_ndft"]))
    film, ndft = [each - system.correction for each in readings], system.ndft
    mean, floor = exact(sum(film, Decimal(0)) / len(film)), trimmed(ndft * rule["floor_share"] / 100)
    below = Decimal(100 * sum(each < ndft for each in film)) / len(film)
    values = {"count": len(film), "mean": mean, "min": min(film), "max": max(film), "percent_below_ndft": below}
    message = _(
        "Readings: {count}, less {correction} µm. Mean {mean} µm ({ndft} needed). Thinnest {min} µm ({floor} needed). "
        "Below NDFT: {below} % (under {share} % allowed). Thickest {max} µm ({most} allowed).",
        **values | {"mean": figure(mean, ndft), "below": figure(below, rule["below_share"])},
        correction=system.correction,
        ndft=ndft,
        floor=floor,
        share=rule.figures["below_share"],
        most=system.max_dft or "?",
    )
    misses = {"mean": ndft - mean, "thinnest": floor - min(film), "share": below * (below >= rule["below_share"])}
    misses[THICK] = max(film) - (system.max_dft or max(film))
    if max(misses.values()) <= 0 and system.max_dft is None:
        return rule.lacks(*_lacking(system, "max_dft"), **values)
    return rule.judge(max(misses.values()) <= 0, message, **values).missed_by(**misses)


def in_order_taken(ledger: Ledger, sets: Iterable[Entry[Dft]]) -> list[list[Decimal]]:
    """The readings of each set, with its retests' in the place of those that they replace."""
    places: dict[Entry[Dft], list[list[Decimal]]] = {}  # a place holds one reading, or none
    firsts: dict[Entry[Dft], list[list[Decimal]]] = {}  # all the places of a set that retests no other
    for entry in sets:
        chain, readings = [ledger.twins(each)[0] for each in ledger.chain(entry)], entry.record.microns
        old = places.get(chain[1], []) if chain[1:] else []
        own = [old[n - 1] for n in entry.record.replaces or range(1, len(old) + 1) if n <= len(old)]
        for place in own:
            place.clear()
        added: list[list[Decimal]] = [[] for _n in readings[len(own) :]]
        places[entry] = own + added
        firsts.setdefault(chain[-1], []).extend(added)
        for place, value in zip(places[entry], readings, strict=False):
            place.append(value)
    return [[value for place in each for value in place] for each in firsts.values()]


def _means(values: Sequence[Decimal], size: int) -> list[Decimal]:
    return [sum(values[n : n + size], Decimal(0)) / size for n in range(0, len(values) - size + 1, size)]


def areas_wanted(rule: Rule, m2: Decimal) -> int:
    first = min(ceil(m2 / rule["area_m2"]), int(rule["first_areas"]))
    return first + max(0, ceil(m2 / Decimal(rule["first_m2"])) - 1)


def by_sspc(rule: Rule, system: System, sets: Sequence[Sequence[Decimal]], m2: Decimal | None) -> Finding:
    if (least := system.ndft) is None:
        return rule.lacks(*_lacking(system, "ndft"))
    most, per_spot = system.max_dft or Decimal("Infinity"), int(rule["per_spot"])
    readings = [value for own in sets for value in own[: len(own) - len(own) % per_spot]]
    size = per_spot * int(rule["per_area"])
    spots, areas = (list(map(exact, _means(readings, each))) for each in (per_spot, size))
    values, low, high = {"spots": len(spots), "areas": len(areas)}, rule["least_share"], rule["most_share"]
    groups = (
        ("spot", spots, least * low / 100, most * high / 100, _("Spot {number}: {value} µm, outside {range} µm.")),
        ("area", areas, least, most, _("Area {number}: mean {value} µm, outside {range} µm.")),
    )
    said, misses = [], dict[str, Decimal]()
    for name, means, bottom, top, text in groups:
        span = f"{figure(bottom)}–{figure(top) if top.is_finite() else ''}"
        for number, mean in enumerate(means, 1):
            if (beyond := max(bottom - mean, mean - top)) > 0:
                said.append(text.format(number=number, value=figure(mean, bottom, top), range=span))
                miss = THICK if mean > top else name
                misses[miss] = misses.get(miss, Decimal(0)) + beyond
    if said:
        return rule.judge(False, " ".join(said[:6]) + " …" * (len(said) > 6), **values).missed_by(**misses)
    if short := next((len(each) for each in sets if len(each) % per_spot), 0):
        text = _("A set of {count} readings ends within a spot of {size}. Correct it, with the rest of that spot.")
        return rule.open(text.format(count=short, size=per_spot), **values)
    wanted = max(areas_wanted(rule, m2) if m2 else 1, ceil(len(readings) / size)) * size
    if len(readings) < wanted:
        return rule.open(
            _("Readings: {count} of {wanted}.", count=len(readings), wanted=wanted) + f" {rule.text}", **values
        )
    if absent := [*_lacking(system, "max_dft"), *[Space.label("area")] * (not m2)]:
        return rule.lacks(*absent, **values)
    return rule.judge(True, _("Spots: {spots}. Areas: {areas}. All are within limits.", **values), **values)

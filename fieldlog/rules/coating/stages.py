"""The columns of the tank board: their names, their order, and the one that each entry belongs in."""

from fieldlog.i18n import N_, _
from fieldlog.records import AnyEntry
from fieldlog.records.coating import Coat, Dft
from fieldlog.rules.coating.stack import Coating, Sort

SURFACE, SALT, FINAL, INSPECTION = "surface", "salt", "dft final", "inspection"

_TITLES = {
    SURFACE: N_("Prep"),
    SALT: N_("Salt"),
    "stripe": N_("Stripe"),
    "full": N_("Coat"),
    "dft": N_("DFT"),
    INSPECTION: N_("Record"),
}


def stripe(number: int) -> str:
    return f"stripe {number}"


def full(number: int) -> str:
    return f"full {number}"


def film(number: int) -> str:
    return f"dft {number}"


def stage_of(coating: Coating, entry: AnyEntry) -> str:
    """A touch-up or a primer goes with the last full coat before it."""
    record = entry.record
    if isinstance(record, Dft):
        return film(record.after_coat) if record.after_coat and not coating.pool_of(entry) else FINAL
    if not isinstance(record, Coat):
        return entry.kind
    if record.type == "stripe":
        return stripe(record.number or 1)
    own = [each.number for each in coating.layers if entry in each.coats]
    return full(own[0] if own else max((e.number for e in coating.layers if e.coats[0].at <= entry.at), default=1))


def start_of(coating: Coating, name: str) -> tuple[str, dict[str, str]]:
    """The kind and the fields of an entry in this column."""
    sort, _gap, number = name.partition(" ")
    if sort in ("stripe", "full"):
        return Coat.kind, {"type": "touch-up"} if coating.sort == Sort.REPAIR else {"type": sort, "number": number}
    if sort == Dft.kind:
        return sort, {"coat": number}
    return sort, {"stage": "final" if sort == INSPECTION else coating.stage}


def stage_title(name: str) -> str:
    sort, _gap, number = name.partition(" ")
    return f"{_(_TITLES[sort])} {_('final') if number == 'final' else number}".strip()


def stage_order(name: str) -> tuple[float, int]:
    sort, _gap, number = name.partition(" ")
    return float("inf") if name in (FINAL, INSPECTION) else int(number or 0), list(_TITLES).index(sort)

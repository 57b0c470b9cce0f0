"""The columns of the tank board, in words and in order."""

from fieldlog.i18n import N_, _

_TITLES = {
    "surface": N_("Prep"),
    "salt": N_("Salt"),
    "stripe": N_("Stripe"),
    "full": N_("Coat"),
    "dft": N_("DFT"),
    "inspection": N_("Record"),
}


def stage_title(name: str) -> str:
    sort, _gap, number = name.partition(" ")
    return f"{_(_TITLES[sort])} {_('final') if number == 'final' else number}".strip()


def stage_order(name: str) -> tuple[float, int]:
    sort, _gap, number = name.partition(" ")
    last = number == "final" or sort == "inspection"
    return float("inf") if last else int(number or 0), list(_TITLES).index(sort)

"""How a film set stands while it is typed, in a line."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.logbook.views import NINETY_TEN, SSPC, Pack, Target, readings_required, statistics
from fieldlog.records.numbers import figure, read_number
from fieldlog.records.spaces import MEMBERS


def so_far(pack: Pack, microns: Sequence[Decimal], ndft: Decimal | None) -> str:
    if not microns:
        return ""
    found = statistics(microns, ndft, pack.rules[NINETY_TEN])
    line = _("Count {count} · min {min} · mean {mean} µm", **(found | {"mean": figure(found["mean"])}))
    return f"{line} · {_('{share} % at NDFT', share=figure(found['percent_at_ndft'], 90, 100))}" if ndft else line


def still_wanted(pack: Pack, target: Target | None, header: Mapping[str, str], count: int) -> str:
    """After `count` readings."""
    if target and target.rule.id == SSPC:
        spot, reading = divmod(count, int(target.rule["per_spot"]))
        return _("next: spot {spot}, reading {reading}", spot=spot + 1, reading=reading + 1)
    if target and target.rule.id != NINETY_TEN:
        return target.rule.clause
    if (member := header.get("member", "")) not in MEMBERS.split() or header.get("replaces"):
        return ""
    try:
        left = readings_required(member, read_number(header.get("extent")), pack.rules["pspc.dft.sampling"]) - count
    except ValueError:
        return ""
    return _("annex 3 wants {count} more", count=left) if left > 0 else _("annex 3 is met")

"""A mix keeps to its maker's ratios and pot life; the rules give no figures of their own."""

from datetime import timedelta
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot, Mix, Moulding
from fieldlog.records.numbers import between, figure
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.lots import mixes_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


def _dose(mix: Mix, agent: str, grams: Decimal, rule: Rule, ledger: Ledger) -> Finding:
    lot, percent = ledger.named(Lot, mix.resin), mix.percent(grams)
    fields, values = (f"{agent}_min", f"{agent}_max"), {f"{agent}_percent": percent}
    least, most = (getattr(lot, field, None) for field in fields)
    missed = (least is not None and percent < least) or (most is not None and percent > most)
    if not missed and (least is None or most is None):
        absent = lot.absent(*fields) if lot else map(Lot.label, fields)
        return rule.lacks(*(f"{mix.resin}: {label}" for label in absent), **values)
    message = _(
        "{agent} {percent} % of the resin; the maker allows {range} %.",
        agent=mix.label(f"{agent}_g"),
        percent=figure(percent, least, most, places=2),
        range=between(least, most),
    )
    return rule.judge(not missed, message, **values)


@check("frp.mix.ratio", Mix)
def hardener(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding:
    return _dose(entry.record, "hardener", entry.record.hardener_g, rule, ledger)


@check("frp.mix.accelerator", Mix)
def accelerator(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding | None:
    grams = entry.record.accelerator_g
    return None if grams is None else _dose(entry.record, "accelerator", grams, rule, ledger)


@check("frp.mix.pot-life", Mix)
def pot_life(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding | None:
    mix, lot = entry.record, ledger.named(Lot, entry.record.resin)
    if mix.used_at is None:
        return None
    minutes = Decimal((mix.used_at - mix.at) // timedelta(microseconds=1)) / 60_000_000
    if not lot or lot.pot_life_min is None:
        return rule.lacks(f"{mix.resin}: {Lot.label('pot_life_min')}", minutes=minutes)
    life = lot.pot_life_min
    message = _("Used up after {minutes} min; the pot life is {life} min.", minutes=figure(minutes, life), life=life)
    return rule.judge(minutes <= life, message, minutes=minutes)


@check("frp.work.mix-time", Moulding)
def mix_time(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    """Gelled resin cannot be laid, so a mix from outside the job's hours points to a wrong code or time."""
    work = entry.record
    for mix in mixes_in(ledger, work):
        lot = ledger.named(Lot, mix.resin)
        life = timedelta(minutes=float(lot.pot_life_min)) if lot and lot.pot_life_min is not None else None
        spent = mix.used_at or (life and mix.at + life)
        if (spent and spent < work.at) or (work.until and mix.at > work.until):
            return rule.hold(False, _("Mix {code} was made at {time}.", code=mix.code, time=ledger.time(mix.at)))
    return None

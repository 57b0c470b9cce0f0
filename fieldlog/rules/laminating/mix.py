"""A mix keeps to its maker's ratios and pot life; the rules give no figures of their own."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot, Mix, Moulding
from fieldlog.records.numbers import between, figure
from fieldlog.rules.findings import SEVERITY, Finding, Verdict, worst
from fieldlog.rules.judge import check, judge
from fieldlog.rules.laminating.usage import lots_in, mixes_in
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import inherited_causes
from fieldlog.rules.pack import Rule

MIXES = "frp.layup.mixes"


def density_of(lots: list[Lot]) -> Decimal | None:
    """Of the hardener among them."""
    densities = {each.density for each in lots if each.material == "hardener"}
    return densities.pop() if len(densities) == 1 else None


def _own(entry: Entry[Mix], finding: Finding, **amounts: Decimal | None) -> Finding:
    """Its causes name the mix, so that a nonconformity on a lay-up covers no other bucket."""
    return finding.missed_by(**{f"{entry.origin[:16]}:{name}": amount for name, amount in amounts.items()})


def _dose(entry: Entry[Mix], agent: str, grams: Decimal, rule: Rule, ledger: Ledger) -> Finding:
    mix = entry.record
    lot, percent = ledger.named(Lot, mix.resin), mix.percent(grams)
    fields, values = (f"{agent}_min", f"{agent}_max"), {f"{agent}_percent": percent}
    ranges = [each.dose_limits(agent) for each in lots_in(ledger, entry)]  # the agent's maker may give one too
    least = max((low for low, _high in ranges if low is not None), default=None)
    most = min((high for _low, high in ranges if high is not None), default=None)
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
    beyond = {"low": least and least - percent, "high": None if most is None else percent - most}
    return _own(entry, rule.judge(not missed, message, **values), **beyond)


@check("frp.mix.ratio", Mix)
def hardener(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding | None:
    mix, density = entry.record, density_of(lots_in(ledger, entry))
    weights = [] if mix.hardener_g is None else [mix.hardener_g]
    weights += [mix.hardener_ml * density] if mix.hardener_ml is not None and density else []
    if not weights:
        return rule.lacks(_("the hardener's lot, with its density"))
    return worst(_dose(entry, "hardener", grams, rule, ledger) for grams in weights)


@check("frp.mix.accelerator", Mix)
def accelerator(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding | None:
    grams = entry.record.accelerator_g
    return None if grams is None else _dose(entry, "accelerator", grams, rule, ledger)


@check("frp.mix.pot-life", Mix)
def pot_life(entry: Entry[Mix], rule: Rule, ledger: Ledger) -> Finding | None:
    mix, lot = entry.record, ledger.named(Lot, entry.record.resin)
    if mix.used_at is None or mix.metered:
        return None
    minutes = Decimal((mix.used_at - mix.at) // timedelta(microseconds=1)) / 60_000_000
    if not lot or lot.pot_life_min is None:
        return rule.lacks(f"{mix.resin}: {Lot.label('pot_life_min')}", minutes=minutes)
    life = lot.pot_life_min
    message = _("Used up after {minutes} min; the pot life is {life} min.", minutes=figure(minutes, life), life=life)
    return _own(entry, rule.judge(minutes <= life, message, minutes=minutes), late=minutes - life)


@check("frp.work.mix-time", Moulding)
def mix_time(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    """Gelled resin cannot be laid, so a mix from outside the job's hours points to a wrong code or time."""
    work = entry.record
    for mix in (each.record for each in mixes_in(ledger, entry)):
        lot = ledger.named(Lot, mix.resin)
        life = timedelta(minutes=float(lot.pot_life_min)) if lot and lot.pot_life_min is not None else None
        spent = mix.used_at or (life and not mix.metered and mix.at + life)
        if (spent and spent < work.at) or (work.until and mix.at > work.until):
            return rule.hold(False, _("Mix {code} was made at {time}.", code=mix.code, time=ledger.time(mix.at)))
    return None


def mix_findings(ledger: Ledger, entry: Entry[Moulding]) -> list[tuple[Entry[Mix], Finding]]:
    """Those about the resin itself. One that was binned fails the work by another rule."""
    mixes = (each for each in mixes_in(ledger, entry) if not each.record.is_discarded)
    return [(mix, each) for mix in mixes for each in judge(ledger, mix) if each.rule.startswith("frp.mix.")]


@check(MIXES, Moulding)
def worst_mix(entry: Entry[Moulding], rule: Rule, ledger: Ledger) -> Finding | None:
    if not (found := mix_findings(ledger, entry)):
        return None
    mix, finding = max(found, key=lambda pair: SEVERITY[pair[1].verdict])
    mixes = [each.record for each in dict(found)]
    total = sum((each.resin_kg for each in mixes), Decimal(0))
    said = _("Mixes: {count}, {kg} kg.", count=len(mixes), kg=total)
    said += "" if finding.verdict == Verdict.PASS else f" {mix.record.code}: {finding.message}"
    causes = tuple(inherited_causes(ledger, found))
    return replace(rule.says(finding.verdict, said, mixes=len(mixes), resin_kg=total), causes=causes)

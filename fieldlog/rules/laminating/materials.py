"""Raw material tests (Guidance 4.1.2). The pack describes each property; one check serves them all."""

from collections.abc import Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records import Entry
from fieldlog.records.laminating import Lot
from fieldlog.records.names import key, says_something
from fieldlog.records.numbers import between, figure
from fieldlog.records.testing import MaterialTest
from fieldlog.rules.findings import Finding
from fieldlog.rules.judge import check
from fieldlog.rules.laminating.lots import has_failed, sort_of, tests_of
from fieldlog.rules.laminating.specimens import columns_of, computed, mean
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.pack import Rule


class Missing(Exception):  # noqa: N818
    """Carries the labels of what a test cannot be judged without."""


def results_of(test: MaterialTest, rule: Rule, lot: Lot) -> Sequence[Decimal]:
    if test.results:
        return test.results
    raws = rule.words("raw")
    if not raws or not getattr(test, raws[0]):
        raise Missing(test.label("results"))
    if absent := test.absent(*raws):
        raise Missing(*absent)
    columns = columns_of(test, raws)
    if rule.traits["formula"] == "weight_deviation":
        if lot.areal_weight is None:
            raise Missing(f"{lot.code}: {lot.label('areal_weight')}")
        columns.append([lot.areal_weight / (1000 if lot.material == "roving" else 1)])
    return computed(rule.traits["formula"], *columns)


def _range(entry: Entry[MaterialTest], rule: Rule, lot: Lot, ledger: Ledger) -> tuple[Decimal | None, Decimal | None]:
    """The Guidance's limits, narrowed by any that were typed from the certificate, here or on the test retested."""
    test, chain = entry.record, [each.record for each in ledger.chain(entry)]
    lows = [each.minimum for each in chain if each.minimum is not None]
    highs = [each.maximum for each in chain if each.maximum is not None]
    lows += [rule["least"]] if "least" in rule.figures else []
    highs += [rule["most"]] if "most" in rule.figures else []
    if name := rule.traits.get("share_of"):
        normal = ledger.pack.listed("frp.material.")[name]
        assert isinstance(normal, Rule)
        same = (e for e in ledger.all(MaterialTest) if (key(e.record.lot), e.record.tested) == (key(lot.code), name))
        if not (tests := ledger.standing(same)):
            raise Missing(normal.title)
        lows.append(mean(results_of(tests[-1].record, normal, lot)) * rule["share"] / 100)
    if not lows and not highs and not rule.traits.get("reference"):
        raise Missing(f"{test.label('minimum')} / {test.label('maximum')}")
    return max(lows, default=None), min(highs, default=None)


def _specimens_met(test: MaterialTest, results: Sequence[Decimal], rule: Rule) -> list[bool]:
    """For adhesive joints on FRP, where the way that each specimen broke counts too."""
    if absent := test.absent("substrate_failure", *(["cohesive_failure"] if "broken" in rule.figures else [])):
        if "broken" not in rule.figures:
            return [each >= rule["least"] for each in results]
        raise Missing(*absent)
    assert test.substrate_failure
    substrate, cohesive = test.substrate_failure, test.cohesive_failure or [Decimal(0)] * len(results)
    if not len(results) == len(substrate) == len(cohesive):
        raise Missing(_("the kind of failure of each specimen"))
    broken = rule["broken"] if "broken" in rule.figures else 0
    return [
        base + glue >= broken and (base >= rule["substrate"] or result >= rule["least"])
        for result, base, glue in zip(results, substrate, cohesive, strict=True)
    ]


@check("frp.material.", MaterialTest)
def material(entry: Entry[MaterialTest], rule: Rule, ledger: Ledger) -> Finding:
    test, lot = entry.record, ledger.named(Lot, entry.record.lot)
    if not lot or sort_of(lot) == "core":
        return rule.lacks(f"{test.lot}: {Lot.label('core_type')}" if lot else test.label("lot"))
    if sort_of(lot) not in rule.words("on"):
        return rule.open(_("{what} is not a test of this material.", what=rule.title))
    try:
        finding = _judge(entry, rule, lot, ledger)
    except Missing as missing:
        return rule.lacks(*missing.args)
    return finding if finding.verdict.blocks else _void_retest(entry, rule, lot, ledger) or finding


def _void_retest(entry: Entry[MaterialTest], rule: Rule, lot: Lot, ledger: Ledger) -> Finding | None:
    """4.1.2-2(4): a failed test is repeated once, before a witness."""
    first = ledger.chain(entry)[-1]
    if first == entry or not has_failed(ledger, first):
        return None
    earlier = (e for e in tests_of(ledger, lot) if e.order < entry.order and ledger.chain(e)[1:][-1:] == [first])
    if any(has_failed(ledger, each) for each in earlier):
        return rule.open(_("A raw material is retested only once, and this one has failed its retest."))
    return None if says_something(entry.record.witness) else rule.lacks(entry.record.label("witness"))


def _judge(entry: Entry[MaterialTest], rule: Rule, lot: Lot, ledger: Ledger) -> Finding:
    test, retested = entry.record, ledger.retested(entry)
    results = results_of(test, rule, lot)
    least, most = _range(entry, rule, lot, ledger)
    value = max(results) if rule.traits.get("result") == "worst" else mean(results)
    needed = int(rule["specimens"]) if "specimens" in rule.figures else 1
    if retested:  # 4.1.2-2(4)
        needed = 2 * (needed if "specimens" in rule.figures else len(results_of(retested.record, rule, lot)))
    if len(results) < needed:
        return rule.open(_("Specimens: {count}; {needed} are needed.", count=len(results), needed=needed), result=value)

    def within(number: Decimal) -> bool:
        return (least is None or number >= least) and (most is None or number <= most)

    by_failure = "substrate" in rule.figures
    each_met = _specimens_met(test, results, rule) if by_failure else [within(each) for each in results]
    if retested or by_failure or rule.traits.get("result") == "each":
        met = all(each_met)
    else:
        met = within(value) and sum(each_met) >= (rule["passing"] if "passing" in rule.figures else 0)
    found = f"{rule.title}: {figure(value, least, most, places=2)} {test.unit or ''}".strip() + "."
    if least is None and most is None:
        return rule.judge(True, f"{found} {_('For reference only.')}", result=value)
    span = between(*(None if each is None else figure(each, value, places=2) for each in (least, most)))
    allowed = rule.text if by_failure else _("Allowed: {range}.", range=span)
    tally = _("Specimens that meet it: {met} of {count}.", met=sum(each_met), count=len(results))
    return rule.judge(met, f"{found} {allowed} {tally}", result=value)

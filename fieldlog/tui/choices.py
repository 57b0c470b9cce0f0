"""What a form offers to pick from, so that little is ever typed."""

from collections import Counter
from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from zoneinfo import available_timezones

from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.history import name_of
from fieldlog.logbook.reading.searching import Search
from fieldlog.logbook.views import ShipView
from fieldlog.records import KINDS, Record, summary
from fieldlog.records.general import LimitName, Person, TimeZone
from fieldlog.records.laminating import Schedule
from fieldlog.records.names import key, natural
from fieldlog.records.spaces import Space
from fieldlog.records.specs import Choice, Cites, Day, Flag, Link, Listed, Many, Spec, Text, Time

Options = list[tuple[str, str]]  # a label, and the text that it puts in the field


def addable_kinds(logbook: AppLogbook) -> list[tuple[str, type[Record]]]:
    """Those that this ship has a use for, the day's work first."""
    material = logbook.view().ship.material
    kinds = [each for each in KINDS.values() if not each.internal and each.hull_material in ("", material)]
    return [(_(each.heading), each) for each in sorted(kinds, key=lambda each: (each.set_up, not each.hull_material))]


def single(spec: Spec) -> Spec:
    return spec.each if isinstance(spec, Many) else spec


def has_choices(spec: Spec) -> bool:
    spec = single(spec)
    listed = Choice | Flag | Listed | Link | Cites | TimeZone | Time | Day | LimitName
    return isinstance(spec, listed) or (isinstance(spec, Text) and spec.recurs)


def is_open(spec: Spec) -> bool:
    """Whether text that is not on the list will do."""
    spec = single(spec)
    if isinstance(spec, Choice | Link):
        return spec.loose
    return isinstance(spec, Cites | Time) or (isinstance(spec, Text) and spec.recurs)


def kind_offered(spec: Spec) -> type[Record] | None:
    """What “New…” adds, for a field that names other entries."""
    spec = single(spec)
    return KINDS[spec.to] if isinstance(spec, Link | Cites) and spec.to else None


def fixed_words(spec: Spec, view: ShipView | None) -> dict[str, str]:
    """For a field with a fixed list: each value, and the words that stand for it on the screen."""
    if isinstance(spec, Choice):
        return {option: spec.show(option, UTC) for option in spec.options}
    if isinstance(spec, Flag):
        return {"yes": _("yes"), "no": _("no")}
    if isinstance(spec, Listed) and view:
        items = view.pack.listed(spec.table)
        times = Counter(item.title for item in items.values())
        return {name: e.title if times[e.title] == 1 else f"{e.title} [{e.clause}]" for name, e in items.items()}
    return {}


def choices(logbook: AppLogbook | None, kind: type[Record], name: str, values: Mapping[str, str]) -> Options:
    spec, view = single(kind.specs()[name]), logbook.view() if logbook else None
    if isinstance(spec, TimeZone):
        return [(each, each) for each in sorted(available_timezones()) if "/" in each or each == "UTC"]
    words = fixed_words(spec, view)
    if not logbook or not view or isinstance(spec, Choice | Flag):
        return [(each, each) for each in words.values()]
    if isinstance(spec, Listed):
        items = view.pack.listed(spec.table).items()
        own = (each for each, item in items if item.traits.get("material", view.ship.material) == view.ship.material)
        return [(words[each], words[each]) for each in own if spec.table != "rule" or _limits_of(view, each)]
    if isinstance(spec, LimitName):
        return _limits_of(view, values.get("rule", ""))
    if isinstance(spec, Time):
        now = datetime.now(UTC)
        times = (view.time(now - timedelta(minutes=15 * n + (n and now.minute % 15))) for n in range(49))
        return [(each, each) for each in times]
    if isinstance(spec, Cites):
        kinds = [spec.to] if spec.to else [kind.kind] if name == "retest_of" else []
        found = logbook.view().search(Search(kinds))
        return [
            (f"{view.time(e.at)}  {_(e.record.heading)}  {summary(e.record, view.zone)}", name_of(e)) for e in found
        ]
    if isinstance(spec, Link):
        records = [each.record for each in view.all(KINDS[spec.to])]
        fit = [each for each in records if not spec.only or getattr(each, spec.only[0]) in spec.only[1:]]
        fit = sorted(fit, key=lambda each: natural(each.called)) if KINDS[spec.to].set_up else fit[::-1]
        return list({key(each.called): (summary(each, view.zone), each.called) for each in fit}.values())
    return [(each, each) for each in _names(logbook, view, name, values)] if isinstance(spec, Text) else []


def _limits_of(view: ShipView, rule_id: str) -> Options:
    """Each figure that a yard may change, marked in the rule's own sentence."""
    if not (rule := view.pack.rules.get(rule_id)):
        return []
    sentences = [_(rule.traits[each]) for each in ("text", "reading") if each in rule.traits]
    return [
        (
            next((e for e in sentences if f"{{{name}}}" in e), f"{{{name}}}").format(
                **{**rule.figures, name: f"【{figure}】"}
            ),
            name,
        )
        for name, figure in rule.figures.items()
        if figure.sort != "fixed"
    ]


def _names(logbook: AppLogbook, view: ShipView, field: str, values: Mapping[str, str]) -> list[str]:
    """Those that were planned, and those used lately."""
    space = view.named(Space, values.get("space")) if field == "block" else None
    names = [each.record.name for each in view.all(Person)] if field == "by" else []
    if space:
        names = list(view.coating.blocks(space.name))
    kinds = [name for name, each in KINDS.items() if field in each.specs() and (not space or "space" in each.specs())]
    lately = logbook.view().search(Search(kinds, space=space.name if space else None), 300)
    names += (name for each in lately if isinstance(name := getattr(each.record, field), str))
    if field == "part":
        names += (each.record.part for each in view.all(Schedule))
    if field == "place":  # one logger's readings would crowd the other bays out
        names += logbook.view().bays()
    return sorted({key(name): name for name in reversed(names)}.values(), key=natural)

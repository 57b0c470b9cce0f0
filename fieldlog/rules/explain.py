"""Words for what a field takes and what it is held to, for help lines and reference pages."""

from collections.abc import Iterator, Mapping

from fieldlog.i18n import N_, _
from fieldlog.records import KINDS, Record
from fieldlog.records.drawings import Pins
from fieldlog.records.specs import Choice, Cites, Day, File, Flag, Link, Listed, Many, Number, Numbers, Spec, Text, Time
from fieldlog.rules.judge import rules_on
from fieldlog.rules.pack import Pack, Rule

MARKS = N_(
    "† is not in the rules: it is fieldlog's default or the yard's own figure. ‡ comes from outside the rule texts."
)


def expected(spec: Spec, pack: Pack) -> str:
    match spec:
        case Pins():
            return "ID@X/Y#N"
        case Many():
            return _("several, with commas between: {each}", each=expected(spec.each, pack))
        case Choice():
            return ", ".join(spec.options)
        case Listed():
            return _("a rule's id") if spec.table == "rule" else ", ".join(pack.listed(spec.table))
        case Link():
            return _("the name of: {kind}", kind=_(KINDS[spec.to].heading))
        case Numbers():
            return f"{_('numbers')} {spec.unit}".strip()
        case Number():
            return spec.unit or _("a number")
    plain = {Cites: _("an entry's id"), File: _("a file"), Flag: "yes, no", Day: "2026-03-02", Time: "2026-03-02 09:30"}
    return plain.get(type(spec), _("text"))


def hint(spec: Spec) -> str:
    """For a form: what the label does not say already, if there is anything."""
    if isinstance(spec, Day):
        return _("Type it as 20301231, or pick it from the calendar.")
    if isinstance(spec, Numbers):
        return _("One or several, with spaces between.")
    if isinstance(spec, Number) and spec.usual:
        return _("Usually {low} to {high}.", low=f"{spec.usual[0]:g}", high=f"{spec.usual[1]:g}")
    return _("Several, with commas between.") if isinstance(spec, Many) and type(spec.each) is Text else ""


def picked_rule(kind: type[Record], values: Mapping[str, object], pack: Pack) -> Rule | None:
    field, prefix = kind.picks_rule or ("", "")
    return pack.rules.get(f"{prefix}{values.get(field)}")


def is_asked(kind: type[Record], name: str, values: Mapping[str, object], pack: Pack) -> bool:
    """Whether a form that holds `values` so far should show the field."""
    spec = kind.specs()[name]
    if spec.auto or spec.technical or (name == "retest_of" and (kind.weather or kind.set_up)):
        return False
    if spec.when:
        return values.get(spec.when[0]) in spec.when[1:]
    if kind.picks_rule and not kind.needs(name):
        asked = {field for rule in pack.listed(kind.picks_rule[1]).values() for field in rule.words("asks")}
        rule = picked_rule(kind, values, pack)
        return name not in asked or bool(rule and name in rule.words("asks"))
    return True


def rules_for(kind: type[Record], name: str, values: Mapping[str, object], pack: Pack) -> Iterator[Rule]:
    """The rules that read this field."""
    if (picked := picked_rule(kind, values, pack)) and (name in picked.words("asks") or kind.needs(name)):
        yield picked
    yield from (rule for rule in rules_on(kind, pack) if name in rule.words("fields"))

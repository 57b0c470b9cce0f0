"""The rule pack: limits, clauses and checklist items, read from TOML. docs/extending.md describes the tables."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cache, lru_cache
from typing import Any, NamedTuple, TypeVar

from fieldlog.i18n import N_, _, language
from fieldlog.records.general import Limit
from fieldlog.records.names import suggest
from fieldlog.records.specs import Listed
from fieldlog.resources import data_folder
from fieldlog.rules.findings import Finding, Verdict

SORTS = ("floor", "ceiling", "yard", "fixed")
_FOREIGN = {"steel": ("FRP", "Guidance"), "frp": ("PSPC", "UI")}
_CLAUSE_WORDS = (
    N_("good practice"),
    N_("maker's data"),
    N_("approved drawing"),
    N_("commentary"),
    N_("Guidance"),
    N_("Part C"),
    N_("table"),
    N_("annex"),
    N_("note"),
)


@lru_cache(maxsize=1024)
def _cite(clause: str, code: str) -> str:
    return re.sub("|".join(_CLAUSE_WORDS), lambda word: _(word[0]), clause)


class Figure(NamedTuple):
    """A floor may be raised and a ceiling lowered; a yard figure (†) may be changed, and a fixed one not."""

    value: Any
    sort: str
    outside: bool = False  # ‡: from outside the rule texts
    changed: bool = False  # by this yard

    def __str__(self) -> str:
        return f"{self.value}{'†' if self.sort == 'yard' or self.changed else ''}{'‡' if self.outside else ''}"


@dataclass(frozen=True, eq=False)
class Item:
    """A line of the pack. `traits` holds whatever else its table says."""

    id: str
    traits: Mapping[str, Any]

    @property
    def title(self) -> str:
        return _(self.traits["title"])

    @property
    def clause(self) -> str:
        return _cite(self.traits["clause"], language())

    def words(self, trait: str) -> list[str]:
        return str(self.traits.get(trait, "")).split()


I = TypeVar("I", bound=Item)  # noqa: E741


@dataclass(frozen=True, eq=False)
class Rule(Item):
    figures: Mapping[str, Figure] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Any:
        return self.figures[name].value

    @property
    def text(self) -> str:
        """The requirement in a sentence, with today's figures."""
        return _(self.traits["text"]).format(**self.figures)

    @property
    def reading(self) -> str:
        """How we read the rule, where its text leaves room."""
        return _(self.traits["reading"]).format(**self.figures) if "reading" in self.traits else ""

    def says(self, verdict: Verdict, message: str, /, **values: Any) -> Finding:
        return Finding(self.id, verdict, self.clause, message, values)

    def judge(self, met: bool, message: str, /, **values: Any) -> Finding:
        """Pass, or the verdict that the pack gives to a miss."""
        return self.says(Verdict.PASS if met else Verdict(self.traits.get("miss", "fail")), message, **values)

    def hold(self, met: bool, found: str, /, **values: Any) -> Finding:
        """As `judge`, with the requirement stated after what was `found`."""
        return self.judge(met, f"{found} {self.text}", **values)

    def open(self, message: str, /, **values: Any) -> Finding:
        return self.says(Verdict.OPEN, message, **values)

    def lacks(self, *labels: str, **values: Any) -> Finding:
        """Open, for want of the things with these (translated) labels."""
        return self.open(_("Missing: {what}.", what=", ".join(labels)) + " " + self.text, **values)

    def refusal(self, name: str, value: Decimal) -> str | None:
        """Why a yard may not set this figure to `value`, if it may not."""
        changeable = {each: figure for each, figure in self.figures.items() if figure.sort != "fixed"}
        if not (figure := changeable.get(name)):
            return _("{rule} has no such limit to change.", rule=self.title) + " " + suggest(name, changeable)
        if (figure.sort == "floor" and value < figure.value) or (figure.sort == "ceiling" and value > figure.value):
            return _("would loosen the rules' {limit}; a yard may only tighten it", limit=figure.value)
        return None


@dataclass(frozen=True, eq=False)
class Pack:
    version: int
    rules: Mapping[str, Rule]
    tables: Mapping[str, Mapping[str, Item]]  # document, confirmation, attendance, checklist
    unread: tuple[str, ...] = ()  # the lines of a newer pack that this release has no code for

    def listed(self, table: str) -> Mapping[str, Item]:
        """The items that a `Listed` field may name. A table name ending in a dot stands for the rules under it."""
        if table == "rule":
            return self.rules
        if table == "requirement":
            return _requirements(self.tables)
        if table.endswith("."):
            return {name.removeprefix(table): rule for name, rule in self.rules.items() if name.startswith(table)}
        return self.tables.get(table, {})

    def with_limits(self, limits: Iterable[Limit]) -> "Pack":
        rules = dict(self.rules)
        for limit in limits:
            # Checked again here, as an upgrade may have overtaken the yard's figure.
            if (rule := rules.get(limit.rule)) and not rule.refusal(limit.name, limit.value):
                figure = rule.figures[limit.name]._replace(value=limit.value, outside=False, changed=True)
                rules[rule.id] = replace(rule, figures={**rule.figures, limit.name: figure})
        return replace(self, rules=rules)

    def for_ship(self, material: str) -> "Pack":
        """A line that serves both materials cites only this one's rules."""
        foreign = _FOREIGN.get(material, ())

        def own(item: I) -> I:
            cited = item.traits["clause"].split("; ")
            kept = [each for each in cited if not each.startswith(foreign)]
            if kept == cited or "material" in item.traits or item.id.startswith(("pspc.", "frp.", "built.")):
                return item
            return replace(item, traits={**item.traits, "clause": "; ".join(kept) or "good practice"})

        tables = {table: {name: own(each) for name, each in rows.items()} for table, rows in self.tables.items()}
        return replace(self, rules={name: own(each) for name, each in self.rules.items()}, tables=tables)


def requirement_id(table: str, item: Item) -> str:
    return item.id if table == "checklist" else f"{table}.{item.id}"


def _requirements(tables: Mapping[str, Mapping[str, Item]]) -> dict[str, Item]:
    asked = ((table, item) for table, rows in tables.items() for item in rows.values() if not item.traits.get("extra"))
    return {requirement_id(table, item): item for table, item in asked}


Tables = dict[str, dict[str, Any]]  # the traits of each line, by table and id


@lru_cache(maxsize=8)
def read_pack(files: tuple[bytes, ...]) -> Pack:
    return pack_of(*read_tables(files))


def read_tables(files: Iterable[bytes]) -> tuple[int, Tables]:
    version = 0
    tables: Tables = {}
    for content in files:
        parsed = tomllib.loads(content.decode("utf-8"), parse_float=Decimal)
        version = parsed.pop("version", version)
        for name, table in parsed.items():
            tables.setdefault(name, {}).update(table)
    return version, tables


def pack_of(version: int, tables: Tables) -> Pack:
    rules = {name: Rule(name, traits, _figures(traits)) for name, traits in tables["rule"].items()}
    lists = {table: rows for table, rows in tables.items() if table != "rule"}
    items = {table: {name: Item(name, traits) for name, traits in rows.items()} for table, rows in lists.items()}
    Listed.titles.update({f"{table}{name}": e.traits["title"] for name, e in rules.items() for table in ("", "rule.")})
    Listed.titles.update({f"{table}.{e.id}": e.traits["title"] for table, rows in items.items() for e in rows.values()})
    Listed.titles.update({f"requirement.{name}": e.traits["title"] for name, e in _requirements(items).items()})
    return Pack(version, rules, items)


def _figures(traits: Mapping[str, Any]) -> dict[str, Figure]:
    outside = traits.get("outside", "").split()
    return {
        name: Figure(Decimal(value) if type(value) is int else value, sort, name in outside)
        for sort in SORTS
        for name, value in traits.get(sort, {}).items()
    }


def shipped_files() -> dict[str, bytes]:
    """The pack that comes with this release, the same bytes on every system."""
    paths = sorted(data_folder("checklists").glob("*.toml"), key=lambda path: path.name)
    return {path.name: path.read_bytes().replace(b"\r\n", b"\n") for path in paths}


def shipped_pack() -> Pack:
    return read_pack(tuple(shipped_files().values()))


@cache
def shipped_version() -> int:
    return int(tomllib.loads(shipped_files()["general.toml"].decode("utf-8"))["version"])

"""Writes docs/reference from the commands, the records and the rule pack."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import UTC
from enum import EnumType
from typing import get_args

from typer.models import ArgumentInfo

from fieldlog.cli.common import app, options
from fieldlog.i18n import speaking
from fieldlog.records import KINDS, Record
from fieldlog.records.specs import Listed
from fieldlog.resources import PACKAGE
from fieldlog.rules.explain import MARKS, expected
from fieldlog.rules.judge import rules_on
from fieldlog.rules.pack import Item, Rule, shipped_pack

FOLDER = PACKAGE.parent / "docs" / "reference"

_FAMILIES = {"pspc.": "Coating", "frp.material.": "Raw material tests", "frp.": "Laminating", "built.": "As built"}
_FAMILIES |= {"steel.": "Steel", "": "Any ship"}
_LISTS = {
    "checklist": "What `status` asks for",
    "document": "Documents",
    "confirmation": "Confirmations",
    "attendance": "Attendance points",
}


def _table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ([cell.replace("|", "\\|") for cell in row] for row in (titles, ["---"] * len(titles), *rows))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _parameters(function: Callable[..., object]) -> Iterator[tuple[str, str]]:
    for name, parameter in inspect.signature(function).parameters.items():
        sort, info = get_args(parameter.annotation)
        if info.hidden:
            continue
        if isinstance(info, ArgumentInfo):
            yield str(info.metavar), info.help or ""
            continue
        flags = [each for each in (info.default, *(info.param_decls or ())) if isinstance(each, str)]
        said = [info.help, *(f"One of {', '.join(each)}." for each in get_args(sort) if isinstance(each, EnumType))]
        said += (
            [f"Default: {parameter.default}."] if parameter.default not in (None, False, "", parameter.empty) else []
        )
        yield ", ".join(flags) or f"--{name.replace('_', '-')}", " ".join(filter(None, said))


def commands() -> Iterator[str]:
    for name, function in {"": options, **{each.name: each.callback for each in app.registered_commands}}.items():
        assert function
        parameters = list(_parameters(function))
        yield f"## {' '.join(filter(None, ('fieldlog', name, *(word for word, _h in parameters if word[0] != '-'))))}"
        yield inspect.cleandoc(function.__doc__ or "")
        yield _table(("", "meaning"), ((f"`{word}`", said) for word, said in parameters))


def _field(kind: type[Record], name: str) -> tuple[str, ...]:
    spec = kind.specs()[name]
    takes = "an id from [the rules](rules.md)" if isinstance(spec, Listed) else expected(spec, shipped_pack())
    default = kind.defaults().get(name)
    notes = ["Required." * kind.needs(name), "Filled in by fieldlog." * spec.auto, spec.help]
    notes.append("" if default is None else f"Default: {spec.typed(default, UTC)}.")
    return f"`{name}`", spec.label, takes, " ".join(filter(None, notes))


def records() -> Iterator[str]:
    titles = ("field", "label", "takes", "notes")
    yield "## Every entry"
    yield _table(titles, (_field(Record, name) for name in Record.specs()))
    for name, kind in KINDS.items():
        yield f"## {name}"
        yield inspect.cleandoc(kind.__doc__ or kind.heading)
        if own := [field for field in kind.specs() if field not in Record.specs()]:
            yield _table(titles, (_field(kind, field) for field in own))


def _rule(rule: Rule, kinds: list[str]) -> tuple[str, ...]:
    said = [rule.text, f"In {unit}." if (unit := rule.traits.get("unit")) else ""]
    said.append("A miss warns." * (rule.traits.get("miss") == "warn"))
    said.append(f"**Our reading:** {rule.reading}" * bool(rule.reading))
    reads = ", ".join(rule.words("asks")) if "formula" in rule.traits or "asks" in rule.traits else ", ".join(kinds)
    limits = ", ".join(f"{name} = {figure}" for name, figure in rule.figures.items() if figure.sort != "fixed")
    return f"`{rule.id}`<br>{rule.title}", " ".join(filter(None, said)), rule.clause, reads, limits


def _item(item: Item) -> tuple[str, ...]:
    traits = item.traits
    when = [
        traits.get("material", "any ship"),
        *(f"{word} {traits[word]}" for word in ("when", "per") if word in traits),
    ]
    when += ["recommended"] * bool(traits.get("recommended")) + ["not required"] * bool(traits.get("extra"))
    return f"`{item.id}`", item.title, item.clause, ", ".join(when)


def rules() -> Iterator[str]:
    pack = shipped_pack()
    yield f"Rule pack {pack.version}. {MARKS}"
    yield "A [`limit` entry](../surveyor.md#yard-limits) changes a figure in the last column."
    on = {name: set(rules_on(kind, pack)) for name, kind in KINDS.items()}
    families: dict[str, list[tuple[str, ...]]] = {title: [] for title in _FAMILIES.values()}
    for rule in pack.rules.values():
        kinds = [name for name, own in on.items() if rule in own]
        title = next(title for prefix, title in _FAMILIES.items() if rule.id.startswith(prefix))
        families[title].append(_rule(rule, ["any entry"] if len(kinds) == len(KINDS) else kinds))
    for title, rows in families.items():
        yield f"## {title}"
        yield _table(("rule", "requirement", "clause", "judges, or asks for", "limits"), rows)
    for table, title in _LISTS.items():
        yield f"## {title}"
        yield _table(("id", "item", "clause", "applies"), map(_item, pack.tables[table].values()))


def pages() -> dict[str, str]:
    notice = "Generated from the code by `make docs`."
    with speaking("en"):
        return {
            f"{page.__name__}.md": "\n\n".join([f"# {page.__name__.title()}", notice, *page()]) + "\n"
            for page in (commands, records, rules)
        }


if __name__ == "__main__":
    for name, text in pages().items():
        (FOLDER / name).write_text(text, "utf-8", newline="\n")

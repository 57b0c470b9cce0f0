"""Commands that write and read entries."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fieldlog.cli.common import Block, Day, Fields, File, Id, Json, Space, command, pairs, reading, writing
from fieldlog.errors import InputError
from fieldlog.files import make_folder, safe_name, unused_name, whole_file
from fieldlog.i18n import _

if TYPE_CHECKING:
    from fieldlog.logbook import AppLogbook
    from fieldlog.records import AnyEntry

Attach = Annotated[list[Path] | None, typer.Option("--attach", help="A photo or document; may be repeated.")]
Reason = Annotated[str, typer.Option(help="Why; required. reason=... does as well.")]


def _typed(fields: list[str] | None, attach: list[Path] | None) -> dict[str, Any]:
    typed = pairs(fields)
    if attach:
        typed["attachments"] = [*attach, *filter(None, [typed.get("attachments")])]
    return typed


def _report(logbook: "AppLogbook", entry: "AnyEntry", as_json: bool) -> None:
    from fieldlog.cli.output import entry_data, headline, print_findings, print_json, say

    findings, view = logbook.findings(entry.id), logbook.view()
    queries = [f"{name}: {text}" for name, text in view.of(entry).doubts]
    owed = view.of(entry).owed
    if as_json:
        print_json(entry_data(entry, findings) | {"queries": queries, "owed": [*owed.here, *owed.elsewhere]})
        return
    say(_("Saved"), " ", headline(entry, view.zone))
    print_findings(findings)
    for query in queries:
        say("  ! ", query)
    if cure := view.of(entry).cure:
        say("  → ", cure)
    for line, _blocker in owed.lines():
        say("  → ", line)


@command("add")
def add(
    file: File,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="`fieldlog kinds` lists them.")],
    fields: Fields = None,
    attach: Attach = None,
    as_json: Json = False,
) -> None:
    """Add an entry and show its verdicts. One that fails is saved too."""
    typed = _typed(fields, attach)
    with writing(file, typed.get("by")) as logbook:
        _report(logbook, logbook.add(kind, **typed), as_json)


@command("correct")
def correct(
    file: File, entry: Id, fields: Fields = None, reason: Reason = "", attach: Attach = None, as_json: Json = False
) -> None:
    """Write a new version of an entry. FIELD= empties a field; the ID `ship` is the particulars."""
    typed = {"reason": reason} | _typed(fields, attach)
    with writing(file) as logbook:
        _report(logbook, logbook.correct(logbook.ship.id if entry == "ship" else entry, **typed), as_json)


def _reason(fields: list[str] | None, reason: str) -> str:
    typed = {"reason": reason} | pairs(fields)
    if others := typed.keys() - {"reason"}:
        raise InputError(fields=dict.fromkeys(others, _("only a reason can be given here")))
    return str(typed["reason"])


@command("void")
def void(file: File, entry: Id, fields: Fields = None, reason: Reason = "", as_json: Json = False) -> None:
    """Take an entry, or a whole import, out of the judgement. It stays in the reports."""
    with writing(file) as logbook:
        _report(logbook, logbook.void(entry, reason=_reason(fields, reason)), as_json)


@command("resolve")
def resolve(file: File, entry: Id, fields: Fields = None, reason: Reason = "", as_json: Json = False) -> None:
    """End a conflict between tablets in favour of this version."""
    with writing(file) as logbook:
        _report(logbook, logbook.resolve(entry, reason=_reason(fields, reason)), as_json)


class Shown(StrEnum):
    PASS = "pass"
    WARN = "warn"
    OPEN = "open"
    FAIL = "fail"


@command("list")
def list_entries(
    file: File,
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="Only this kind.")] = None,
    find: Annotated[str, typer.Option(help="Words that an entry must hold or show.")] = "",
    space: Space = None,
    block: Block = None,
    day: Day = None,
    verdict: Annotated[Shown | None, typer.Option(help="Only entries whose worst finding is this.")] = None,
    corrections: Annotated[bool, typer.Option("--corrections", help="Only corrections and voidings.")] = False,
    superseded: Annotated[bool, typer.Option("--all", help="Corrected and voided entries too.")] = False,
    limit: Annotated[int | None, typer.Option(min=0, help="The newest so many; 0 for all. 50, or all as JSON.")] = None,
    as_json: Json = False,
) -> None:
    """List entries with their verdicts, oldest first."""
    from fieldlog.cli.output import badge, entry_data, print_json, say, table
    from fieldlog.logbook.reading.searching import Search
    from fieldlog.logbook.views import Verdict, verdict_of
    from fieldlog.records import kind_named, summary

    limit = (0 if as_json else 50) if limit is None else limit
    with reading(file) as logbook:
        view = logbook.view()
        kinds = [kind_named(kind).kind] if kind else []
        wanted = Search(kinds, find, space, block, day, Verdict(verdict) if verdict else None, corrections, superseded)
        found = view.search(wanted, limit + 1 if limit else None)
        entries = found[: limit or None][::-1]
        findings = {
            each: view.of(each).findings for each in entries if not wanted.takes_superseded or view.of(each).stands
        }
    if as_json:
        print_json([entry_data(each, findings.get(each, [])) for each in entries])
        return
    if len(found) > len(entries):
        say(_("The newest {count}; --limit 0 lists all.", count=limit))
    rows = [
        (
            each.short,
            view.time(each.at),
            _(each.record.heading),
            badge(verdict_of(findings[each])) if each in findings else _("superseded"),
            summary(each.record, view.zone) or each.reason or "",
        )
        for each in entries
    ]
    table(rows)
    if not rows:
        say(_("No entries."))


def _save(content: bytes, path: Path) -> None:
    make_folder(path.parent)
    if not (path.is_file() and path.read_bytes() == content):
        with whole_file(unused_name(path), overwrite=False) as scratch:
            scratch.write_bytes(content)


@command("show")
def show(
    file: File,
    entry: Id,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Save its attachments there.")] = None,
    as_json: Json = False,
) -> None:
    """Show an entry with its findings and its history. The ID `ship` is the particulars."""
    from fieldlog.cli.output import entry_data, headline, print_findings, print_json, say, table
    from fieldlog.logbook.reading.history import changes
    from fieldlog.records import shown

    with reading(file) as logbook:
        found = logbook.ship if entry == "ship" else logbook.get(entry)
        findings, history, view = logbook.findings(found.id), logbook.history(found.id), logbook.view()
        for each in found.attachments if save else ():
            _save(logbook.attachment(each), Path(save or ".") / safe_name(each.name))
        if as_json:
            print_json(entry_data(found, findings) | {"history": list(map(entry_data, history))})
            return
        say(headline(found, view.zone))
        rows = [(name, shown(found.record, name, view.zone)) for name in found.fields]
        table([("id", found.id), *rows, *((_("Attachment"), each.name) for each in found.attachments)], indent=2)
        print_findings(findings)
        for line in view.of(found).related:
            say(line.text)
        for doubt in (each for each in logbook.clock_doubts() if each.entry == found):
            say("! ", doubt.text)
        if len(history) > 1:
            say(_("History"))
            rows_of = (
                (e.short, view.time(e.recorded), e.writer, changes(history, e, view.zone), e.reason or "")
                for e in history
            )
            table(rows_of, indent=2)


@command("kinds")
def kinds(
    kind: Annotated[str | None, typer.Argument(metavar="[KIND]", help="List this kind's fields.")] = None,
    as_json: Json = False,
) -> None:
    """List the kinds of entry, or the fields of one."""
    from fieldlog.cli.output import print_json, table
    from fieldlog.logbook.views import expected, shipped_pack
    from fieldlog.records import KINDS, kind_named

    rows: list[dict[str, Any]]
    if kind:
        record = kind_named(kind)
        rows = [
            {
                "field": name,
                "required": record.needs(name),
                "label": _(spec.label),
                "takes": expected(spec, shipped_pack()),
            }
            for name, spec in record.specs().items()
            if not spec.auto
        ]
    else:
        rows = [{"kind": name, "heading": _(each.heading)} for name, each in KINDS.items() if not each.internal]
    if as_json:
        print_json(rows)
    else:
        table(
            [(_("required") if cell else "") if isinstance(cell, bool) else cell for cell in r.values()] for r in rows
        )

"""Commands for many copies of one logbook, and for trusting them."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fieldlog import settings
from fieldlog.cli.common import Block, Day, File, Json, Space, back_up, command, known_user, reading, writing
from fieldlog.errors import InputError
from fieldlog.i18n import _

if TYPE_CHECKING:
    from fieldlog.logbook import AppLogbook
    from fieldlog.logbook.exchange.merging import Exchange


def _report(logbook: "AppLogbook", exchange: "Exchange", as_json: bool) -> None:
    from fieldlog.cli.output import headline, print_json, say

    view = logbook.view()
    disputes, doubts, newer = view.conflicts(), logbook.clock_doubts(), logbook.newer_entries()
    if as_json:
        ids = [[each.id for each in versions] for versions in disputes]
        flagged = {"conflicts": ids, "clocks": [each.entry.id for each in doubts], "newer": [each.id for each in newer]}
        print_json({"received": exchange.received, **vars(exchange), **flagged})
        return
    say(exchange.summary)
    for versions in disputes:
        say(_("Conflict; choose one with `fieldlog resolve`:"), *(f"\n  {headline(e, view.zone)}" for e in versions))
    if doubts:
        say("! ", _("Entries that a wrong clock wrote: {count}.", count=len(doubts)), " → fieldlog clocks")
    if newer:
        say("! ", _("Entries written by a newer fieldlog: {count}. Upgrade this one.", count=len(newer)))


@command("merge")
def merge(
    file: File,
    others: Annotated[list[Path], typer.Argument(metavar="OTHER...", help="Other copies; only read.", readable=False)],
    salvage: Annotated[bool, typer.Option("--salvage", help="Take what is sound from a damaged copy.")] = False,
    as_json: Json = False,
) -> None:
    """Take in all that other copies of the logbook hold."""
    from fieldlog.cli.output import progress_bar, say
    from fieldlog.errors import DamagedFileError

    with reading(file) as logbook:
        try:
            with progress_bar(_("Merging")) as progress:
                exchange = logbook.merge_from(others, progress, salvage=salvage)
        except DamagedFileError as error:
            raise InputError(f"{error}\n{_('To take what is sound in it, add --salvage.')}") from None
        _report(logbook, exchange, as_json)
        if salvage and not exchange.lost and not as_json:
            say(_("Nothing is lost."))
        back_up(logbook)


@command("restore")
def restore(
    file: File,
    backup: Annotated[
        Path | None,
        typer.Argument(metavar="[BACKUP]", help="Or another copy; else the newest sound one in FILE.backups."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Set the file aside, put a backup in its place, and merge back all that is sound in the old file."""
    from fieldlog.cli.output import print_json, progress_bar, say
    from fieldlog.logbook.exchange import salvaging

    with progress_bar(_("Restoring")) as progress:
        done = salvaging.restore(file, backup, known_user(), progress)
    if as_json:
        back = done.exchange
        print_json({"backup": done.backup, "set_aside": done.set_aside, "received": back.received, "lost": back.lost})
    else:
        say(done.summary)


@command("clocks")
def clocks(
    file: File,
    entries: Annotated[list[str] | None, typer.Argument(metavar="[ID]...", help="Accept only these.")] = None,
    accept: Annotated[str | None, typer.Option(metavar="REASON", help="Let their times stand, and say why.")] = None,
    as_json: Json = False,
) -> None:
    """List the entries that a wrong clock wrote. Each blocks delivery until it is corrected, voided or accepted."""
    from fieldlog.cli.output import headline, print_json, say

    with reading(file, quiet=True) if accept is None else writing(file) as logbook:
        saved = None if accept is None else logbook.accept_times(entries or (), accept)
        doubts, zone = logbook.clock_doubts(), logbook.view().zone
    if as_json:
        listed = [{"entry_id": e.entry.id, "message": e.text, "acceptable": e.acceptable} for e in doubts]
        print_json({"id": saved and saved.id, "doubts": listed})
        return
    if saved:
        say(_("Saved"), " ", headline(saved, zone))
    for each in doubts:
        say(headline(each.entry, zone), "\n  ", each.text)
    if not doubts:
        say(_("No time is in doubt."))


@command("sync")
def sync(
    file: File,
    url: Annotated[str | None, typer.Argument(metavar="[URL]", help="postgresql://…; else the last one used.")] = None,
    hull: Annotated[str | None, typer.Option(help="The ship to fetch, if FILE is new and named otherwise.")] = None,
    as_json: Json = False,
) -> None:
    """Exchange what is missing with the yard's hub. If FILE does not exist, fetch the ship into it."""
    from fieldlog.cli.output import progress_bar
    from fieldlog.logbook.exchange.merging import clone

    with progress_bar(_("Syncing")) as progress:
        if url and not file.exists():
            exchange = clone(file, url, hull, progress)
        else:
            with reading(file, quiet=True) as logbook:
                if not (url := url or logbook.hub()[0]):
                    raise InputError(_("Give the hub's address, postgresql://…"))
                exchange = logbook.sync_with(url, progress)
    with reading(file) as logbook:
        _report(logbook, exchange, as_json)
        back_up(logbook)


@command("backup")
def backup(
    file: File,
    to: Annotated[
        Path | None, typer.Argument(metavar="[TO]", help="A new file or a folder; else FILE.backups.")
    ] = None,
    out: Annotated[Path | None, typer.Option("--out", "-o", help="The same as TO.")] = None,
    as_json: Json = False,
) -> None:
    """Write a whole copy, even while others are working, and check it. Exits with 1 if it is damaged."""
    from fieldlog.cli.output import print_json, say

    with reading(file, quiet=True) as logbook:
        path, damage = logbook.backup_checked(to or out)
    if as_json:
        print_json({"file": path, "damage": damage})
    else:
        say(_("Wrote {path}", path=path), f"\n! {damage}" if damage else "")
    raise typer.Exit(bool(damage))


@command("verify")
def verify(
    file: File,
    fingerprint: Annotated[str | None, typer.Option(help="As printed on a report.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="PDF", help="Take it from this report.")] = None,
    as_json: Json = False,
) -> None:
    """Check every hash and signature. Exits with 1 if anything was altered, removed or forged."""
    from fieldlog.cli.output import print_json, progress_bar, say
    from fieldlog.errors import DamagedFileError
    from fieldlog.logbook.exchange.verifying import Verification
    from fieldlog.records.names import key
    from fieldlog.reports import checking

    if report and fingerprint:
        raise InputError(_("Give either a report or its fingerprint."))
    fingerprint, since, said = checking.fingerprint_in(report) if report else fingerprint, None, []
    try:
        with reading(file, quiet=True) as logbook, progress_bar(_("Verifying")) as progress:
            found, now = logbook.audit(fingerprint, progress), logbook.fingerprint
            if found.intact and fingerprint:
                since = checking.since(logbook, key(fingerprint).replace("-", ""))
                said = list(checking.in_words(logbook, since))
            said += logbook.view().outdated_signatures() if found.intact else []
    except DamagedFileError as error:
        found, now = Verification(0, [str(error)]), None
    if as_json:
        later = {"added": since.added, "amended": [each.id for each in since.amendments]} if since else {}
        print_json(
            {"intact": found.intact, "entries": found.entries, "problems": found.problems, "fingerprint": now} | later
        )
    else:
        say(found.summary)
        if found.intact:
            say(_("It holds all that the report was made from.") if fingerprint else f"{_('Fingerprint')}: {now}")
        for line in said:
            say(line)
    raise typer.Exit(not found.intact)


class Scope(StrEnum):
    DAILY_LOG = "daily-log"
    INSPECTION = "inspection"
    DELIVERY = "delivery"


@command("sign")
def sign(
    file: File,
    scope: Annotated[Scope, typer.Argument(metavar="WHAT", help=", ".join(Scope))],
    entry: Annotated[str | None, typer.Argument(metavar="[ID]", help="The inspection record.")] = None,
    day: Day = None,
    space: Space = None,
    block: Block = None,
    meaning: Annotated[str | None, typer.Option(help="What your signature states.")] = None,
    key: Annotated[Path | None, typer.Option(help="Your key file. Else your own, made on first use.")] = None,
    as_json: Json = False,
) -> None:
    """Sign a daily log, an inspection record or the delivery. The passphrase is asked, or FIELDLOG_PASSPHRASE."""
    from fieldlog.cli.output import entry_data, print_findings, print_json, say
    from fieldlog.logbook.writing.signing import key_opened_by, new_key

    with writing(file) as logbook:
        own = [] if key else settings.keys_of(logbook.by or "")
        key = key or settings.key_path(logbook.by or "")
        if is_new := not key.exists():
            typer.echo(_("Making a new key: {path}", path=key), err=True)
        passphrase = os.environ.get("FIELDLOG_PASSPHRASE") or _ask_passphrase(twice=is_new)
        if is_new:
            new_key(key, passphrase)
        elif len(own) > 1:
            key = key_opened_by(own, passphrase)
        covered: dict[str, Any] = {"entry": entry, "day": day, "space": space, "block": block}
        signed = logbook.sign(scope.value, key=key, passphrase=passphrase, meaning=meaning, **covered)
        findings = logbook.findings(signed.id)
    if as_json:
        print_json(entry_data(signed, findings))
    else:
        say(signed.short, "  ", signed.fields["meaning"])
        print_findings(findings)


def _ask_passphrase(*, twice: bool) -> str:
    try:
        return str(typer.prompt(_("Passphrase"), hide_input=True, confirmation_prompt=twice, err=True))
    except typer.Abort:
        raise InputError(fields={"passphrase": _("is required")}) from None

"""What can be done with a file: file it, import it, merge it, or take a sister boat's lots from it."""

from collections.abc import Sized
from functools import partial
from inspect import iscoroutine
from pathlib import Path

from fieldlog.errors import DamagedFileError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.exchange.merging import Exchange
from fieldlog.tui.choices import addable_kinds
from fieldlog.tui.dialogs import Pick, Tell
from fieldlog.tui.flows.signing import keep_key
from fieldlog.tui.host import Host, Route
from fieldlog.tui.widgets import Handler


async def use_file(host: Host, path: Path) -> None:
    uses: dict[str, Handler] = {
        _("File it as a document"): partial(host.open_form, "document", attach=path),
        _("Import its readings or its list"): partial(import_file, host, path),
        _("Merge it: it is a copy of this logbook"): partial(merge_file, host, path),
    }
    if host.logbook.view().ship.material == "frp":
        uses[_("Take over a sister boat's lots and readings")] = partial(take_from_sister, host, path)
    if path.suffix == ".pem":
        uses = {_("Keep it as my signing key"): partial(keep_key, host, path)}
    if (use := await host.ask(Pick(path.name, uses.items()))) and iscoroutine(result := use()):
        await result


async def import_file(host: Host, path: Path | None = None) -> None:
    from fieldlog.importers import Options, read_source

    if path := path or await host.ask_file(_("Import a file")):
        source = read_source(path)
        if kind := await host.ask(Pick(_("What do its rows hold?"), addable_kinds(host.logbook))):
            host.go(Route.IMPORT, source, Options(kind))


def outcome_of(logbook: AppLogbook, exchange: Exchange) -> str:
    flagged: dict[str, Sized] = {
        _("Conflicts to resolve: {count}."): logbook.view().conflicts(),
        _("Entries that a wrong clock wrote: {count}."): logbook.clock_doubts(),
        _("Entries written by a newer fieldlog: {count}. Upgrade this one."): logbook.newer_entries(),
    }
    return "\n".join([exchange.summary, *(text.format(count=len(found)) for text, found in flagged.items() if found)])


async def merge_file(host: Host, path: Path, *, salvage: bool = False) -> None:
    try:
        said = await host.in_background(
            lambda logbook, report: outcome_of(logbook, logbook.merge_from([path], report, salvage=salvage))
        )
    except DamagedFileError as error:
        ways = [(_("Take what is sound in it"), True)]
        if await host.ask(Pick(_("Not done"), ways, note=str(error))):
            await merge_file(host, path, salvage=True)
        return
    await host.ask(Tell(_("Merged"), said))


async def take_from_sister(host: Host, path: Path | None = None) -> None:
    from fieldlog.importers.sister import take_over

    title = _("Take over a sister boat's lots and readings")
    if not (sister := path or await host.ask_file(title)):
        return

    def take(logbook: AppLogbook, _progress: object) -> str:
        with AppLogbook.open_as_it_is(sister) as other:
            return take_over(logbook, other).summary

    await host.ask(Tell(title, await host.in_background(take)))

"""Merging, syncing, backing up, verifying and signing, from the app."""

import secrets
from collections.abc import Sized
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich.text import Text

from fieldlog import settings
from fieldlog.errors import InputError
from fieldlog.files import safe_name
from fieldlog.i18n import _
from fieldlog.logbook import Desk
from fieldlog.logbook.merging import Exchange
from fieldlog.logbook.signing import MEANINGS, new_key
from fieldlog.rules.integrity import conflicts
from fieldlog.store.file import DamagedFileError
from fieldlog.tui.dialogs import Ask, Pick, Tell
from fieldlog.tui.page import Page
from fieldlog.tui.screens.entry import entry_row
from fieldlog.tui.screens.exporting import pick_day
from fieldlog.tui.widgets import Deed, Row, heading

if TYPE_CHECKING:
    from fieldlog.tui.app import FieldlogApp


class Copies(Page[None]):
    def load(self) -> None:
        self.title_text, ledger, (url, unsent) = _("Copies and signing"), self.desk.ledger(), self.desk.hub()
        deeds: dict[str, Deed] = {
            _("Merge another tablet's copy"): self._merge,
            _("Sync with the hub") + (f" ({url})" if url else ""): self._sync,
            _("Back up"): self._back_up,
            _("Verify"): self._verify,
            _("Sign a daily log"): self._sign_day,
            _("Sign the delivery"): partial(sign, self.host, "delivery"),
        }
        if ledger.ship.material == "frp":
            deeds[_("Take over a sister boat's lots and readings")] = partial(take_from_sister, self.host)
        rows = [Row(Text(_("Entries not yet on the hub: {count}.", count=unsent) + "\n"))]
        rows += (Row(Text(label), deed) for label, deed in deeds.items())
        for versions in conflicts(ledger):
            rows.append(heading(_("Conflict: open the version to keep")))
            rows += (entry_row(self, ledger, each) for each in versions)
        self.rows.show(rows)

    async def _merge(self) -> None:
        if path := await self.host.ask_file(_("Merge another tablet's copy")):
            await merge_file(self.host, path)

    async def _sync(self) -> None:
        url = self.desk.hub()[0]
        if not self.host.visit:
            url = await self.host.ask(
                Ask(_("Sync with the hub"), _("Give the hub's address, postgresql://…"), url or "")
            )
        elif not url:  # a browser must not choose where this computer connects to
            raise InputError(_("Sync once on the computer that serves this logbook, to set the hub's address."))
        if url:
            said = await self.host.toil(lambda desk, progress: _outcome(desk, desk.sync_with(url.strip(), progress)))
            await self.host.ask(Tell(_("Sync with the hub"), said))

    async def _back_up(self) -> None:
        folder = self.host.out_folder() if self.host.visit else None
        path, damage = await self.host.toil(lambda desk, _progress: desk.backup_checked(folder))
        self.host.hand_over(path)
        if damage:
            await self.host.ask(Tell(_("Damage to the logbook"), damage))

    async def _verify(self) -> None:
        found = await self.host.toil(lambda desk, progress: desk.audit(None, progress))
        await self.host.ask(Tell(_("Verify"), f"{found.summary}\n\n{_('Fingerprint')}: {self.desk.fingerprint}"))

    async def _sign_day(self) -> None:
        if day := await pick_day(self.host):
            await sign(self.host, "daily-log", day=day)


def _outcome(desk: Desk, exchange: Exchange) -> str:
    flagged: dict[str, Sized] = {
        _("Conflicts to resolve: {count}."): conflicts(desk.ledger()),
        _("Entries that a wrong clock wrote: {count}."): desk.clock_doubts(),
        _("Entries written by a newer fieldlog: {count}. Upgrade this one."): desk.newer_entries(),
    }
    return "\n".join([exchange.summary, *(text.format(count=len(found)) for text, found in flagged.items() if found)])


async def merge_file(host: "FieldlogApp", path: Path, *, salvage: bool = False) -> None:
    try:
        said = await host.toil(lambda desk, report: _outcome(desk, desk.merge_from([path], report, salvage=salvage)))
    except DamagedFileError as error:
        ways = [(_("Take what is sound in it"), True)]
        if await host.ask(Pick(_("Not done"), ways, note=str(error))):
            await merge_file(host, path, salvage=True)
        return
    await host.ask(Tell(_("Merged"), said))


async def take_from_sister(host: "FieldlogApp", path: Path | None = None) -> None:
    from fieldlog.importers.sister import take_over

    title = _("Take over a sister boat's lots and readings")
    if not (sister := path or await host.ask_file(title)):
        return

    def take(desk: Desk, _progress: object) -> str:
        with Desk.open_as_it_is(sister) as other:
            return take_over(desk, other).summary

    await host.ask(Tell(title, await host.toil(take)))


async def sign(host: "FieldlogApp", scope: str, **covered: Any) -> None:
    if not (meaning := await host.ask(Ask(_("Sign"), _("What your signature states:"), _(MEANINGS[scope])))):
        return
    if not (key := await _key_file(host)):
        return
    is_new = not key.exists()
    note = _("Choose a passphrase for your new key.") if is_new else _("The passphrase of your key:")
    if not (passphrase := await host.ask(Ask(_("Passphrase"), note, secret=True))):
        return
    if is_new:
        if await host.ask(Ask(_("Passphrase"), _("Once more:"), secret=True)) != passphrase:
            raise InputError(_("The two passphrases differ."))
        new_key(key, passphrase)
        host.hand_over(key)
    entry = await host.write(lambda desk: desk.sign(scope, key=key, passphrase=passphrase, meaning=meaning, **covered))
    host.open_entry(entry.id)


async def _key_file(host: "FieldlogApp") -> Path | None:
    """In a browser the key stays with its owner, who uploads it."""
    if not host.visit:
        return settings.key_path(host.by or "")
    ways = [(_("Upload my key file"), "upload"), (_("Make a new key, and download it"), "new")]
    if (way := await host.ask(Pick(_("Sign"), ways))) == "upload":
        return await host.ask_file(_("Upload my key file"))
    return host.out_folder() / f"{safe_name(host.by or '')}-{secrets.token_hex(2)}.pem" if way else None
